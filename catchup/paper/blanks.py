"""Pre-numbered blank cards, two to a page, with their boxes in the order of the form that enters them."""

from collections.abc import Iterable, Sequence

from catchup.models import Blank
from catchup.paper import card_layout
from dispatchfallback.core.fonts import LABEL_FONT
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets

HEADING, GAP = 32.0, 14.0


def _printed(boxes: Iterable[card_layout.PaperBox]) -> list[tuple[str, float]]:
    return [(box.label, box.width) for box in boxes]


# Each row has its share of the height and its boxes. Each box has its label and its share of the width.
ROWS: Sequence[tuple[float, Sequence[tuple[str, float]]]] = (
    (1.2, _printed(card_layout.RECEIVED)),
    *((1.2, _printed(row)) for row in card_layout.CALL_ROWS),
    (3, [(f"{card_layout.NARRATIVE.label} (continue on the back)", 1)]),
    (1.2, [("Taken by", 3), *_printed(card_layout.HANDOFF)]),
    (1.2, _printed(card_layout.UNIT)),
    *[(0.9, [("", 1.0)] * len(card_layout.UNIT))] * 3,
    (1.2, [*_printed(card_layout.CLOSING), ("Typed in by", 1)]),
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
