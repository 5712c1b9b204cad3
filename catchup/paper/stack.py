"""The printable stack: cards in received order, each with its number as a barcode."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import zip_longest

from cards import flags, formats, involved, relations
from cards.fields import DETAILS, FIELDS
from cards.models import Card
from cards.reference import Reference
from cards.statuses import STAMPS
from catchup.moves import moves_of
from dispatchfallback.core import clock
from dispatchfallback.core.fonts import LABEL_FONT, TEXT_FONT, wrap
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from outages.models import Outage

SIZE, LABEL_SIZE, LEADING = 9.5, 7.5, 13.0
PADDING, HEADING, GAP = 8.0, 28.0, 10.0
LABEL_WIDTH = 72.0


@dataclass(frozen=True)
class Line:
    """Pieces of text as (offset from the card's left, text, whether it is a label)."""

    pieces: list[tuple[float, str, bool]]
    rule_above: bool = False
    column_names: "Line | None" = None
    """For a line of the time grid: the grid's heading, to repeat at the top of a page."""


def pdf_file(agency: Agency, outage: Outage | None, cards: Iterable[Card], only: str = "") -> bytes:
    """`only` says how the cards were chosen, if they are not the whole outage."""
    title = f"Card stack, {str(outage or 'no outage').lower()}{f'. Only: {only[:200]}' if only else ''}"
    sheets = Sheets(agency, title, is_drill=bool(outage and outage.is_drill))
    count, reference = 0, Reference()
    for count, card in enumerate(cards, start=1):  # noqa: B007
        _print(sheets, card, reference)
    sheets.paragraph(f"End of the stack. Cards: {count}.")
    return sheets.finish()


def one_card(agency: Agency, card: Card) -> bytes:
    sheets = Sheets(agency, f"One card, {str(card.outage).lower()}", is_drill=card.outage.is_drill)
    _print(sheets, card, Reference())
    return sheets.finish()


def _print(sheets: Sheets, card: Card, reference: Reference) -> None:
    """A card is split only when it is longer than a whole page."""
    lines = deque(_lines(card, reference, sheets.right - sheets.left - 2 * PADDING))
    if sheets.y < sheets.top and sheets.y - _height(len(lines)) < sheets.bottom:
        sheets.new_page()
    title = card.number
    while True:
        room = int((sheets.y - sheets.bottom - _height(0)) // LEADING)
        _box(sheets, card, title, [lines.popleft() for _ in range(min(room, len(lines)))])
        if not any(line.pieces for line in lines):
            return
        sheets.new_page()
        title = f"{card.number} (continued)"
        if lines[0].column_names:
            lines.appendleft(lines[0].column_names)


def _height(lines: int) -> float:
    return HEADING + lines * LEADING + PADDING / 2


def _box(sheets: Sheets, card: Card, title: str, lines: list[Line]) -> None:
    canvas, left, top = sheets.canvas, sheets.left + PADDING, sheets.y
    canvas.setLineWidth(1)
    canvas.rect(sheets.left, top, sheets.right - sheets.left, -_height(len(lines)))
    canvas.setLineWidth(0.25)
    sheets.text(left, top - 19, title, 14, LABEL_FONT)
    sheets.barcode(left + 168, top - 4, card.number)
    canvas.setFont(LABEL_FONT, 9)
    canvas.drawRightString(sheets.right - PADDING, top - 12, f"Received {clock.full_text(card.received)}")
    canvas.drawRightString(sheets.right - PADDING, top - 23, _state(card))
    y = top - HEADING
    for index, line in enumerate(lines):
        if line.rule_above or index == 0:
            canvas.line(sheets.left, y, sheets.right, y)
        y -= LEADING
        for x, text, is_label in line.pieces:
            sheets.text(
                left + x, y + 3.2, text, *((LABEL_SIZE, LABEL_FONT) if is_label else (SIZE, TEXT_FONT))
            )
    sheets.y = top - _height(len(lines)) - GAP


def _state(card: Card) -> str:
    if card.closed or card.off_board:
        return "CLOSED" if card.closed else "HANDED TO CAD"
    marks = {"STILL OPEN": True, "IN CAD": card.in_cad, "ON HOLD": card.incomplete}
    return ", ".join(mark for mark, is_so in marks.items() if is_so)


def _about_units(card: Card) -> Iterator[tuple[str, str]]:
    moves = moves_of(card)
    for turn in card.units:
        if formats.is_undispatched(turn):
            yield "Self-assigned", f"{turn} put itself on the call, and was not dispatched"
        for at, place in moves.get(turn.pk, ()):
            yield (
                "Change of place",
                f"{turn}{f' at {clock.text_beside(at, card.received)}' if at else ''}, {place}",
            )
        if transport := formats.transport_text(turn.details):
            yield "Transport", f"{turn} {transport}"


def _lines(card: Card, reference: Reference, width: float) -> Iterator[Line]:
    def field(label: str, text: str, x: float = 0, span: float = width) -> list[Line]:
        first, *rest = wrap(text, span - LABEL_WIDTH, SIZE)
        pieces = [
            [(x, label, True), (x + LABEL_WIDTH, first, False)],
            *([(x + LABEL_WIDTH, line, False)] for line in rest),
        ]
        return [Line(each) for each in pieces]

    def pair(one: tuple[str, str], other: tuple[str, str]) -> list[Line]:
        """Side by side where each fits on one line."""
        split = width * 0.58
        left, right = field(*one, span=split - PADDING), field(*other, x=split, span=width - split)
        return (
            [Line(left[0].pieces + right[0].pieces)]
            if len(left + right) == 2
            else field(*one) + field(*other)
        )

    text = {name: (spec.label, getattr(card, name)) for name, spec in FIELDS.items()}
    yield from field(*text["location"])
    yield from pair(text["call_type"], text["priority"])
    details = [text[detail.name] for detail in DETAILS]
    for left, right in zip_longest(details[::2], details[1::2]):
        yield from pair(left, right) if right else field(*left)
    yield from field(*text["narrative"])
    if card.incomplete:
        yield from field("Incomplete", "It was put on hold before the call was fully taken.")
    for entry in card.involved:
        words = involved.line_of(entry) if "role" in entry else involved.text_of(entry)
        yield from field(entry["kind"].capitalize(), words)
    yield from _grid(card, width)
    about_units = [line for each in _about_units(card) for line in field(*each)]
    yield from (Line(line.pieces, rule_above=not index) for index, line in enumerate(about_units))
    first, *rest = pair(text["disposition"], ("Closed", clock.full_text(card.closed) if card.closed else ""))
    yield from (Line(first.pieces, rule_above=True), *rest)
    yield from pair(text["report_number"], ("Entered", clock.full_text(card.entered)))
    for label, value in (
        text["cad_number"],
        ("Source", card.external_id),
        *relations.described(card),
    ):
        if value:
            yield from field(label, value)
    for note in card.notes.all():
        label = "STRUCK note" if note.struck else "Note"
        yield from field(label, f"{clock.text_beside(note.at, card.received)} {note.username}: {note.text}")
    for flag in flags.flags_of(card, reference):
        yield from field("CHECK", flag.text)
    yield Line([])  # Room to write.


def _grid(card: Card, width: float) -> Iterator[Line]:
    column = (width - LABEL_WIDTH) / len(STAMPS)
    offsets = [0, *(LABEL_WIDTH + column * index for index in range(len(STAMPS)))]
    labels = ["Unit", *formats.stamp_labels(turn.details for turn in card.units).values()]
    names = Line([(x, label, True) for x, label in zip(offsets, labels, strict=True)], True)
    yield names
    for unit in card.units:
        cells = [wrap(unit.call_sign or "(no unit)", LABEL_WIDTH - 4, SIZE)]
        cells += [_time(time, card) if time else [] for time in unit.times.values()]
        for row in range(max(map(len, cells))):
            pieces = [
                (x, cell[row], False) for x, cell in zip(offsets, cells, strict=True) if row < len(cell)
            ]
            yield Line(pieces, rule_above=row == 0, column_names=names)
    if not card.closed:
        yield Line([], rule_above=True)  # For a unit sent after the printing.


def _time(time: datetime, card: Card) -> list[str]:
    """The time, and its day where that is not the day on which the call was received."""
    return [clock.time_text(time), *([] if clock.same_day(time, card.received) else [clock.day_text(time)])]
