"""Pre-numbered blank cards, two to a page, with their boxes in the order of the form that enters them."""

from collections.abc import Iterable, Sequence

from cards.vocabulary import STAMPS, STATUSES
from catchup.models import Blank
from dispatchfallback.core.fonts import LABEL_FONT
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets

HEADING, GAP = 32.0, 14.0
# The heading over each of a unit's times. A transport may end at a jail as well as at a hospital.
TIME_COLUMNS = STAMPS | {"at_hospital": STATUSES["at_hospital"].label}
_UNIT = [("", 1.0)] * (1 + len(STAMPS))
# Each row is its share of the height, then its boxes, each with its share of the width.
ROWS: Sequence[tuple[float, Sequence[tuple[str, float]]]] = (
    (1.2, [("Date", 1), ("Time received", 1), ("Location", 5)]),
    (1.2, [("Call type", 2), ("Priority", 1), ("Caller", 2), ("Phone", 2)]),
    (3, [("What happened (go on overleaf)", 1)]),
    (1.2, [("Taken by", 2), ("Handed to", 2), ("Time relayed", 1.5), ("Time delivered", 1.5)]),
    (1.2, [("Unit", 1), *((label, 1) for label in TIME_COLUMNS.values())]),
    *[(0.9, _UNIT)] * 3,
    (1.2, [("Disposition", 3), ("Report number", 2), ("Time closed", 1), ("Typed in by", 1)]),
)


def pdf_file(agency: Agency, blanks: Iterable[Blank]) -> bytes:
    sheets = Sheets(agency, "Blank cards")
    height = (sheets.top - sheets.bottom - GAP) / 2 - 1
    for blank in blanks:
        sheets.make_room(height)
        _card(sheets, blank, height)
        sheets.y -= GAP
    return sheets.finish()


def _card(sheets: Sheets, blank: Blank, height: float) -> None:
    canvas, width = sheets.canvas, sheets.right - sheets.left
    canvas.setLineWidth(1)
    canvas.rect(sheets.left, sheets.y, width, -height)
    sheets.text(sheets.left + 8, sheets.y - 22, blank.number, 16, LABEL_FONT)
    sheets.barcode(sheets.left + 140, sheets.y - 6, blank.number)
    sheets.text(sheets.right - 190, sheets.y - 20, "24-hour clock. Keep this card, even if spoiled.", 8)
    sheets.y -= HEADING
    canvas.setLineWidth(0.4)
    for share, boxes in ROWS:
        x, tall = sheets.left, (height - HEADING) * share / sum(each for each, _ in ROWS)
        for label, part in boxes:
            wide = width * part / sum(each for _, each in boxes)
            canvas.rect(x, sheets.y, wide, -tall)
            sheets.text(x + 3, sheets.y - 8, label, 6.5, LABEL_FONT)
            x += wide
        sheets.y -= tall
