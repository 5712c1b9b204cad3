"""Prenumbered blank cards, two to a page. Their boxes are in the same order as on the form for typing them
in.
"""

from collections.abc import Iterable, Sequence

from catchup.models import Blank
from catchup.paper import card_layout
from dispatchfallback.core.fonts import LABEL_FONT
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets

HEADING, GAP = 32.0, 14.0


def _labels_and_widths(boxes: Iterable[card_layout.PaperBox]) -> list[tuple[str, float]]:
    return [(box.label, box.width) for box in boxes]


# Each row is its share of the card's height and a list of boxes. Each box is its label and its share of the
# row's width.
ROWS: Sequence[tuple[float, Sequence[tuple[str, float]]]] = (
    (1.2, _labels_and_widths(card_layout.RECEIVED)),
    *((1.2, _labels_and_widths(row)) for row in card_layout.CALL_ROWS),
    (3, [(f"{card_layout.NARRATIVE.label} (continue on the back)", 1)]),
    (1.2, [("Taken by", 3), *_labels_and_widths(card_layout.HANDOFF)]),
    (1.2, _labels_and_widths(card_layout.UNIT)),
    *[(0.9, [("", 1.0)] * len(card_layout.UNIT))] * 3,
    (1.2, [*_labels_and_widths(card_layout.CLOSING), ("Typed in by", 1)]),
)


def pdf_file(agency: Agency, blanks: Iterable[Blank]) -> bytes:
    sheets = Sheets(agency, "Blank cards")
    for blank in blanks:
        draw_card(sheets, blank.number)
    return sheets.finish()


def draw_card(sheets: Sheets, number: str) -> None:
    """Draw one card on half a page. With no number, it has a line to write one on."""
    height = (sheets.top - sheets.bottom - GAP) / 2 - 1
    sheets.make_room(height)
    canvas, width = sheets.canvas, sheets.right - sheets.left
    canvas.setLineWidth(1)
    canvas.rect(sheets.left, sheets.y, width, -height)
    if number:
        sheets.text(sheets.left + 8, sheets.y - 22, number, 16, LABEL_FONT)
        sheets.barcode(sheets.left + 140, sheets.y - 6, number)
    else:
        sheets.text(sheets.left + 8, sheets.y - 24, f"Card number {'_' * 24}", 10, LABEL_FONT)
    sheets.text(
        sheets.right - 208, sheets.y - 20, "Use 24-hour time. Keep this card, even if it is spoiled.", 8
    )
    sheets.y -= HEADING
    canvas.setLineWidth(0.4)
    for row_share, boxes in ROWS:
        x, row_height = sheets.left, (height - HEADING) * row_share / sum(each for each, _ in ROWS)
        for label, box_share in boxes:
            box_width = width * box_share / sum(each for _, each in boxes)
            canvas.rect(x, sheets.y, box_width, -row_height)
            sheets.text(x + 3, sheets.y - 8, label, 6.5, LABEL_FONT)
            x += box_width
        sheets.y -= row_height
    sheets.y -= GAP
