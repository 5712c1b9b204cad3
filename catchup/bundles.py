"""Writes catch-up exports as text, CSV and JSON, from a frozen batch or from the cards as they are now.

Agencies' programs read these files, so their wording and date format must not change.
"""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import TypedDict

from cards import queries
from cards.reference import Reference
from catchup.cad.calls import call_of
from catchup.cad.lines import one_line
from catchup.cad.sheets import KINDS, NARRATIVE, Sheet, kind_of, sheet_of
from catchup.models import StoredProfile
from dispatchfallback.core import clock
from dispatchfallback.core.journal import digest_of
from dispatchfallback.core.models import Agency
from dispatchfallback.core.tables import csv_files
from outages.models import Outage

CSV_COLUMNS = (
    "card",
    "kind",
    "received",
    "cad_number",
    "report_number",
    "label",
    "text",
    "is_command",
    "flags",
    "batch",
    "checksum",
    "warning",
)


class Bundle(TypedDict):
    """The content of one export. It is also the JSON file, and what a frozen batch stores."""

    agency: str
    timezone: str
    outage: int | None
    is_drill: bool
    warning: str
    batch: int | None
    checksum: str
    entries: list[Sheet]


def bundle(agency: Agency, outage: Outage | None, sheets: list[Sheet], *, batch: int | None = None) -> Bundle:
    is_drill = bool(outage and outage.is_drill)
    label = "DRILL: not real calls." if is_drill else "DEMONSTRATION: made-up data." if agency.is_demo else ""
    return Bundle(
        agency=agency.name,
        timezone=agency.timezone,
        outage=outage.number if outage else None,
        is_drill=is_drill,
        warning=label and f"{label} Do not enter it into a real CAD.",
        batch=batch,
        checksum=digest_of(sheets),
        entries=sheets,
    )


def current_bundle(agency: Agency, outage: Outage | None) -> Bundle:
    """Return a bundle with every card in full, whether or not it has been entered into CAD."""
    reference, profile, sheets = Reference(), StoredProfile.current(), []
    for card in queries.cards_of_outage(outage):
        call = call_of(card, reference)
        is_skipped = card.attached_to or (card.is_void and not card.attached.all())
        sheets.append(
            sheet_of(call, profile, agency.zone, kind="skipped" if is_skipped else kind_of(call, None))
        )
    return bundle(agency, outage, sheets)


def title(content: Bundle) -> str:
    which = f"Catch-up batch {content['batch']}" if content["batch"] else "Catch-up, every card"
    return (
        f"{which}, {'drill' if content['is_drill'] else 'outage'} {content['outage']}"
        if content["outage"]
        else which
    )


def summary(content: Bundle) -> Iterator[str]:
    yield from filter(None, [content["warning"]])
    yield f"Entries, in received order: {len(content['entries'])}. Times are {content['timezone']}."
    if content["batch"]:
        yield f"Checksum: {content['checksum']}"
    else:
        yield "This is not a numbered batch. It includes any card that is in CAD already."


def headline(sheet: Sheet) -> str:
    source = f" ({sheet['source']})" if sheet["source"] else ""
    received = clock.full_text(datetime.fromisoformat(sheet["received"]))
    return f"{sheet['card']}{source}, received {received}, {KINDS[sheet['kind']].lower()}"


def remarks(sheet: Sheet) -> Iterator[tuple[str, str]]:
    """Yield the label and text of each flag, difference and step. These are read, not typed into CAD."""
    yield from (("CHECK", text) for text in sheet["flags"])
    for difference in sheet["differences"]:
        yield (
            f"CHANGED {difference['what']}",
            f"{difference['now'] or '(empty)'} (was {difference['was'] or 'empty'})",
        )
    yield from (("Step", text) for text in sheet["steps"])


@clock.for_export()
def text_file(content: Bundle) -> bytes:
    heading = [*summary(content)]
    # A drill or demonstration warning comes first, above the title.
    heading.insert(bool(content["warning"]), f"{title(content)}: {content['agency']}")
    blocks = [[f"# {one_line(line)}" for line in heading], *map(_text_of, content["entries"])]
    return ("\n\n".join("\n".join(block) for block in blocks) + "\n").encode()


def _text_of(sheet: Sheet) -> list[str]:
    lines = [f"# {one_line(headline(sheet))}"]
    for label, text in [*map(tuple, sheet["details"]), *remarks(sheet)]:
        first, *rest = text.splitlines() or [""]
        lines += [f"# {one_line(label)}: {one_line(first)}", *(f"#   {one_line(line)}" for line in rest)]
    for piece in sheet["pieces"]:
        if piece["label"] not in ("Address", NARRATIVE) or piece["is_command"]:
            lines.append(piece["text"] if piece["is_command"] else f"# > {piece['label']}: {piece['text']}")
    return lines


def json_file(content: Bundle) -> bytes:
    return (json.dumps(content, indent=1, sort_keys=True) + "\n").encode()


def csv_file(content: Bundle) -> bytes:
    """Return a CSV file with one row for each piece to enter and one for each difference."""

    def rows(sheet: Sheet) -> Iterator[list[str]]:
        leading_cells = [
            sheet["card"],
            sheet["kind"],
            sheet["received"],
            sheet["cad_number"],
            sheet["report_number"],
        ]
        trailing_cells = [
            " ".join(sheet["flags"]),
            str(content["batch"] or ""),
            content["checksum"],
            content["warning"],
        ]
        cells = [
            [each["label"], each["text"], "yes" if each["is_command"] else "no"] for each in sheet["pieces"]
        ]
        cells += [[label, text, "no"] for label, text in remarks(sheet) if label.startswith("CHANGED")]
        return ([*leading_cells, *each, *trailing_cells] for each in cells or [["", "", "no"]])

    return csv_files.write(CSV_COLUMNS, (row for sheet in content["entries"] for row in rows(sheet)))
