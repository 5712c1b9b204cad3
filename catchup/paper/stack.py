"""The printed card stack: cards in the order received, each with its number as a barcode."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice, zip_longest

from cards import flags, formats, involved, relations
from cards.fields import DETAILS, FIELDS
from cards.models import Card
from cards.provenance import marks, printing
from cards.provenance.events import Event
from cards.provenance.facts import trails_of
from cards.reference import Reference
from cards.statuses import STAMPS
from catchup.moves import moves_of
from catchup.paper.card_record import CardRecord
from dispatchfallback.core import clock
from dispatchfallback.core.fonts import LABEL_FONT, TEXT_FONT, wrap
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import TABLE_SIZE, Sheets
from outages.models import Outage

SIZE, LABEL_SIZE, LEADING = 9.5, 7.5, 13.0
PADDING, HEADING, GAP = 8.0, 28.0, 10.0
LABEL_WIDTH, WHO_WIDTH = 72.0, 110.0
RECORD_SIZE, WHO_SIZE = 8.0, 7.0
GRID_KEY = "Under a unit's time is who entered it. A time with a star has a mark in the card's record."


@dataclass(frozen=True)
class Line:
    """One printed line. Each piece is its offset from the card's left edge, its text, and whether it is a
    label.
    """

    pieces: list[tuple[float, str, bool]]
    rule_above: bool = False
    column_names: "Line | None" = None
    """If this line is in the time grid, the grid's heading, which is repeated at the top of a new page."""
    size: float = SIZE


def pdf_file(
    agency: Agency, outage: Outage | None, cards: Iterable[Card], filter_description: str = ""
) -> bytes:
    """Return the stack as a PDF. `filter_description` is for cards that are not the whole outage."""
    title = f"Card stack, {str(outage or 'no outage').lower()}"
    if filter_description:
        title += f". Filtered by: {filter_description[:200]}"
    sheets = Sheets(agency, title, is_drill=bool(outage and outage.is_drill))
    count = _draw_cards(sheets, cards)
    sheets.paragraph(f"End of the stack. Total cards: {count}.")
    return sheets.finish()


def one_card(agency: Agency, card: Card) -> bytes:
    sheets = Sheets(agency, f"One card, {str(card.outage).lower()}", is_drill=card.outage.is_drill)
    _draw_cards(sheets, [card])
    return sheets.finish()


def _draw_cards(sheets: Sheets, cards: Iterable[Card]) -> int:
    """Draw the cards and then the key to their marks, and return how many cards there were."""
    count, reference, marker, used_marks = 0, Reference(), marks.Marker(), set()
    width, remaining = sheets.right - sheets.left - 2 * PADDING, iter(cards)
    while chunk := list(islice(remaining, 500)):
        trails = trails_of([card.number for card in chunk])
        for card in chunk:
            record = CardRecord(card, trails[card.number], marker)
            notes, events = list(record.notes()), record.events()
            used_marks |= printing.marks_in([*notes, *events])
            _draw_card(sheets, card, deque(_lines(record, notes, events, reference, width)))
        count += len(chunk)
    if count:
        sheets.paragraph(GRID_KEY, size=TABLE_SIZE)
    printing.draw_key(sheets, used_marks)
    return count


def _draw_card(sheets: Sheets, card: Card, lines: deque[Line]) -> None:
    """Draw a card. It is split across pages only if it is longer than a whole page."""
    if sheets.y < sheets.top and sheets.y - _height(len(lines)) < sheets.bottom:
        sheets.new_page()
    title = card.number
    while True:
        room = int((sheets.y - sheets.bottom - _height(0)) // LEADING)
        _draw_box(sheets, card, title, [lines.popleft() for _ in range(min(room, len(lines)))])
        if not any(line.pieces for line in lines):
            return
        sheets.new_page()
        title = f"{card.number} (continued)"
        if lines[0].column_names:
            lines.appendleft(lines[0].column_names)


def _height(lines: int) -> float:
    return HEADING + lines * LEADING + PADDING / 2


def _draw_box(sheets: Sheets, card: Card, title: str, lines: list[Line]) -> None:
    canvas, left, top = sheets.canvas, sheets.left + PADDING, sheets.y
    canvas.setLineWidth(1)
    canvas.rect(sheets.left, top, sheets.right - sheets.left, -_height(len(lines)))
    canvas.setLineWidth(0.25)
    sheets.text(left, top - 19, title, 14, LABEL_FONT)
    sheets.barcode(left + 168, top - 4, card.number)
    canvas.setFont(LABEL_FONT, 9)
    canvas.drawRightString(sheets.right - PADDING, top - 12, f"Received {clock.full_text(card.received)}")
    canvas.drawRightString(sheets.right - PADDING, top - 23, _status_text(card))
    y = top - HEADING
    for index, line in enumerate(lines):
        if line.rule_above or index == 0:
            canvas.line(sheets.left, y, sheets.right, y)
        y -= LEADING
        for x, text, is_label in line.pieces:
            sheets.text(
                left + x, y + 3.2, text, *((LABEL_SIZE, LABEL_FONT) if is_label else (line.size, TEXT_FONT))
            )
    sheets.y = top - _height(len(lines)) - GAP


def _status_text(card: Card) -> str:
    if card.closed or card.off_board:
        return "CLOSED" if card.closed else "HANDED TO CAD"
    states = {"STILL OPEN": True, "IN CAD": card.in_cad, "ON HOLD": card.incomplete}
    return ", ".join(state for state, applies in states.items() if applies)


def _unit_details(card: Card) -> Iterator[tuple[str, str]]:
    moves = moves_of(card)
    for assignment in card.units:
        if formats.is_undispatched(assignment):
            yield "Self-assigned", f"{assignment} put itself on the call and was not dispatched"
        for at, place in moves.get(assignment.pk, ()):
            yield (
                "Change of place",
                f"{assignment}{f' at {clock.text_beside(at, card.received)}' if at else ''}, {place}",
            )
        if transport := formats.transport_text(assignment.details):
            yield "Transport", f"{assignment} {transport}"


def _lines(
    record: CardRecord, notes: list[Event], events: list[Event], reference: Reference, width: float
) -> Iterator[Line]:
    card = record.card

    def field(label: str, text: str, x: float = 0, span: float = width) -> list[Line]:
        first, *rest = wrap(text, span - LABEL_WIDTH, SIZE)
        pieces = [
            [(x, label, True), (x + LABEL_WIDTH, first, False)],
            *([(x + LABEL_WIDTH, line, False)] for line in rest),
        ]
        return [Line(each) for each in pieces]

    def pair(one: tuple[str, str], other: tuple[str, str]) -> list[Line]:
        """Lay out two fields side by side, or one above the other if either needs more than one line."""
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
        yield from field("Incomplete", "The call was put on hold before all of its details were taken.")
    for entry in card.involved:
        words = involved.line_of(entry) if "role" in entry else involved.text_of(entry)
        yield from field(entry["kind"].capitalize(), words)
    yield from _time_grid(record, width)
    unit_lines = [line for each in _unit_details(card) for line in field(*each)]
    yield from (Line(line.pieces, rule_above=not index) for index, line in enumerate(unit_lines))
    first, *rest = pair(text["disposition"], ("Closed", clock.full_text(card.closed) if card.closed else ""))
    yield from (Line(first.pieces, rule_above=True), *rest)
    yield from pair(text["report_number"], ("Card created", clock.full_text(card.entered)))
    for label, value in (
        text["cad_number"],
        ("Source", card.external_id),
        *relations.described(card),
    ):
        if value:
            yield from field(label, value)
    for note, event in zip(card.notes.all(), notes, strict=True):
        yield from field(
            "STRUCK note" if note.struck else "Note", "\n".join([event.text, *map(str, event.marks)])
        )
    for flag in flags.flags_of(card, reference):
        yield from field("CHECK", flag.text)
    yield from _record_lines(record, events, width)
    yield Line([])  # This leaves room to write.


def _record_lines(record: CardRecord, events: list[Event], width: float) -> Iterator[Line]:
    offsets = (0, LABEL_WIDTH, width - WHO_WIDTH)
    names = Line(
        [(x, name, True) for x, name in zip(offsets, ("Time", "Record", printing.WHO), strict=True)], True
    )
    yield names
    for event in events:
        cells = (
            _time_cell(event.at, record),
            wrap(event.marked_text, width - LABEL_WIDTH - WHO_WIDTH - 6, RECORD_SIZE),
            wrap(marks.who(event.source), WHO_WIDTH, RECORD_SIZE),
        )
        yield from (Line(pieces, column_names=names, size=RECORD_SIZE) for pieces in _rows(offsets, cells))


def _rows(offsets: Sequence[float], cells: Sequence[list[str]]) -> Iterator[list[tuple[float, str, bool]]]:
    """Yield the pieces of each line of one row of wrapped cells."""
    for texts in zip_longest(*cells):
        yield [(x, text, False) for x, text in zip(offsets, texts, strict=True) if text]


def _time_grid(record: CardRecord, width: float) -> Iterator[Line]:
    card = record.card
    column = (width - LABEL_WIDTH) / len(STAMPS)
    offsets = [0, *(LABEL_WIDTH + column * index for index in range(len(STAMPS)))]
    labels = ["Unit", *formats.stamp_labels(assignment.details for assignment in card.units).values()]
    names = Line([(x, label, True) for x, label in zip(offsets, labels, strict=True)], True)
    yield names
    for assignment in card.units:
        cells = [wrap(assignment.call_sign or "(no unit)", LABEL_WIDTH - 4, SIZE)]
        authors: list[list[str]] = [[]]
        for name, time in assignment.times.items():
            fact = record.trail.get(name, assignment.pk)
            cells.append(_time_cell(time, record, "*" if record.marks_of(fact, time) else "") if time else [])
            has_author = time and fact and not fact.source.is_copy
            authors.append(wrap(fact.source.author, column - 3, WHO_SIZE) if fact and has_author else [])
        for row, pieces in enumerate(_rows(offsets, cells)):
            yield Line(pieces, rule_above=row == 0, column_names=names)
        yield from (Line(pieces, column_names=names, size=WHO_SIZE) for pieces in _rows(offsets, authors))
    if not card.closed:
        yield Line([], rule_above=True)  # This leaves a row for a unit that is sent after printing.


def _time_cell(time: datetime, record: CardRecord, star: str = "") -> list[str]:
    """Return the time, followed by its date if that is not the date on which the call was received."""
    times = record.marker.clock
    day = times.day_text(time)
    return [times.time_text(time) + star, *([] if day == times.day_text(record.card.received) else [day])]
