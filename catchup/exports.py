"""Everything that can be exported, for the command and for the buttons alike."""

from collections.abc import Callable
from dataclasses import dataclass

from cards import formats, queries
from catchup import batch, stack
from dispatchfallback.core.models import Agency
from outages.models import Outage


@dataclass(frozen=True)
class Export:
    content_type: str
    make: Callable[[Agency, Outage | None], bytes]


# The first format of each is its default.
EXPORTS = {
    "cards": {
        "json": Export("application/json", lambda _, outage: formats.json_file(queries.stack(outage))),
        "csv": Export("text/csv; charset=utf-8", lambda _, outage: formats.csv_file(queries.stack(outage))),
    },
    "catchup": {"txt": Export("text/plain; charset=utf-8", batch.text_file)},
    "stack": {"pdf": Export("application/pdf", stack.pdf_file)},
}
