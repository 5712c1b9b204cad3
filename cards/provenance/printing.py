"""Prints events as a table, and the key to their marks."""

from collections.abc import Iterable

from cards.provenance import marks
from cards.provenance.events import Event
from dispatchfallback.core.printing import TABLE_SIZE, Sheets

WHO = "Who (position)"


def marks_in(events: Iterable[Event]) -> set[str]:
    return {mark.name for event in events for mark in event.marks}


def draw_key(sheets: Sheets, names: Iterable[str]) -> None:
    """Explain the marks that a printout uses, if it uses any."""
    if lines := marks.key_lines(names):
        sheets.make_room(20 + 12 * len(lines))
        sheets.y -= 4
        sheets.paragraph("Key to the marks", size=TABLE_SIZE, bold=True)
        for line in lines:
            sheets.paragraph(line, size=TABLE_SIZE, indent=12)
