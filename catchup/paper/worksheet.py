"""The printed worksheet: the steps for each call, and each piece to enter as both text and a barcode."""

from catchup import bundles
from catchup.cad.lines import Piece
from catchup.cad.sheets import Sheet
from catchup.wording import plain_step
from dispatchfallback.core import barcodes
from dispatchfallback.core.fonts import wrap
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import BODY_SIZE, LEADING, Sheets

LINE = BODY_SIZE * LEADING
# This space keeps a scanner that is aimed at one barcode from reading the next one.
GAP = 7.0


def pdf_file(agency: Agency, content: bundles.Bundle) -> bytes:
    sheets = Sheets(agency, bundles.title(content), is_drill=content["is_drill"])
    sheets.heading(bundles.title(content))
    for line in bundles.summary(content):
        sheets.paragraph(line)
    for sheet in content["entries"]:
        _draw_entry(sheets, sheet)
    sheets.entry(f"End of the worksheet. Total entries: {len(content['entries'])}.", [])
    return sheets.finish()


def _draw_entry(sheets: Sheets, sheet: Sheet) -> None:
    summary_labels = (
        "Call type",
        "Priority",
        "Same call as",
        "CHECK",
        *(("Location",) if sheet["kind"] != "closed" else ()),
    )
    summary = " · ".join(f"{label}: {text}" for label, text in sheet["details"] if label in summary_labels)
    notes = [f"{label}: {text}" for label, text in bundles.remarks(sheet) if label != "Step"]
    lines = list(filter(None, [summary, *notes, " ".join(map(plain_step, sheet["steps"]))]))
    parts = [
        Piece(label=piece["label"], text=text, is_command=piece["is_command"])
        for piece in sheet["pieces"]
        for text in barcodes.in_parts(piece["text"])
    ]
    height = (
        45 + sum(_height(sheets, text) for text in lines) + sum(_room_for(sheets, part) for part in parts)
    )
    sheets.make_room(height if height < sheets.top - sheets.bottom else 150)
    sheets.y -= 6
    sheets.rule(1.5)
    sheets.y -= 2
    sheets.paragraph(bundles.headline(sheet), size=11.5)
    for text in lines:
        sheets.paragraph(text)
    for part in parts:
        if sheets.y - _room_for(sheets, part) < sheets.bottom:
            sheets.new_page()
            sheets.paragraph(f"{sheet['card']} (continued)", size=11.5)
        sheets.paragraph(_caption(part))
        sheets.barcode(sheets.left, sheets.y, part["text"])
        sheets.y -= sheets.barcode_size(part["text"])[1] + GAP
    if parts:
        sheets.y -= 4
        sheets.paragraph(
            f"CAD number for {sheet['card']}: {sheet['cad_number'] or '_' * 26}     Entered by: {'_' * 20}"
        )


def _caption(piece: Piece) -> str:
    return piece["text"] if piece["is_command"] else f"{piece['label']}: {piece['text']}"


def _height(sheets: Sheets, text: str) -> float:
    return LINE * len(wrap(text, sheets.right - sheets.left, BODY_SIZE))


def _room_for(sheets: Sheets, piece: Piece) -> float:
    return _height(sheets, _caption(piece)) + sheets.barcode_size(piece["text"])[1] + GAP
