"""The table of exports, which both the `export` command and the download buttons use."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import QuerySet

from cards import formats, queries
from cards.filters import CardFilter
from cards.models import Card
from catchup import bundles
from catchup.models import Batch, BatchFile
from catchup.paper import binder, board, radio_log, report, stack, worksheet
from dispatchfallback.core.actions import Invalid
from dispatchfallback.core.models import Agency
from dispatchfallback.core.roles import Permission
from outages.models import Outage

CONTENT_TYPES = {
    "txt": "text/plain; charset=utf-8",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "pdf": "application/pdf",
}


@dataclass(frozen=True)
class ExportRequest:
    """A request for an export: the outage, the card filter and the batch number, if any."""

    agency: Agency
    outage: Outage | None
    card_filter: CardFilter
    batch: str = ""

    def cards(self) -> QuerySet[Card]:
        return self.card_filter.apply(queries.whole_cards().filter(outage=self.outage))


ExportWriter = Callable[[ExportRequest], bytes]


@dataclass(frozen=True)
class Export:
    formats: dict[str, ExportWriter]
    """The function that writes each file format. The first format is the default."""
    permission: Permission = Permission.EXPORT
    takes: str = ""
    """The option that narrows this export: `filters`, `batch`, or empty for neither."""


_BUNDLE_FILES: dict[str, Callable[[Agency, bundles.Bundle], bytes]] = {
    "txt": lambda _, content: bundles.text_file(content),
    "csv": lambda _, content: bundles.csv_file(content),
    "json": lambda _, content: bundles.json_file(content),
    "pdf": worksheet.pdf_file,
}


def _catch_up(file_format: str) -> ExportWriter:
    """Return the writer for one catch-up format. A batch's file is saved when it is first downloaded."""
    write = _BUNDLE_FILES[file_format]

    def make(order: ExportRequest) -> bytes:
        if not order.batch:
            return write(order.agency, bundles.current_bundle(order.agency, order.outage))
        batches = {
            str(each.number): each for each in Batch.objects.filter(outage=order.outage).defer("content")
        }
        if order.batch not in batches:
            raise Invalid(
                {
                    "batch": [
                        f"There is no batch {order.batch}. Batches so far: {', '.join(batches) or 'none'}."
                    ]
                }
            )
        batch = batches[order.batch]
        saved_file = batch.files.filter(file_format=file_format).first()
        if saved_file is None:
            defaults = {"content": write(order.agency, batch.content)}
            saved_file = BatchFile.objects.get_or_create(
                batch=batch, file_format=file_format, defaults=defaults
            )[0]
        return bytes(saved_file.content)

    return make


EXPORTS = {
    "cards": Export(
        {
            "json": lambda order: formats.json_file(order.cards().iterator(500)),
            "csv": lambda order: formats.csv_file(order.cards().iterator(500)),
        },
        takes="filters",
    ),
    "catchup": Export({name: _catch_up(name) for name in _BUNDLE_FILES}, takes="batch"),
    "stack": Export(
        {
            "pdf": lambda order: stack.pdf_file(
                order.agency, order.outage, order.cards().iterator(500), order.card_filter.described()
            )
        },
        takes="filters",
    ),
    "board": Export({"pdf": lambda order: board.pdf_file(order.agency, order.outage)}),
    "radio-log": Export(
        {
            "pdf": lambda order: radio_log.pdf_file(order.agency, order.outage),
            "csv": lambda order: radio_log.csv_file(order.outage),
        }
    ),
    "binder": Export({"pdf": lambda order: binder.pdf_file(order.agency)}, Permission.READ_LISTS),
    "after-action": Export(
        {"pdf": lambda order: report.pdf_file(order.agency, order.outage)}, Permission.REVIEW
    ),
}
