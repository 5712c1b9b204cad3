"""Prints a relay's call log as a PDF."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial
from itertools import groupby
from operator import attrgetter

from cards import formats, involved, queries
from cards.models import Card, Handoff, Relay
from cards.provenance import marks, printing
from cards.provenance.events import CardRows, Event
from cards.provenance.facts import trails_of
from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets

COLUMNS = (("Time", 1.2), ("Unit", 0.95), ("Event", 6.35), (printing.WHO, 1.9))


def pdf_file(agency: Agency, relay: Relay) -> bytes:
    sheets = Sheets(
        agency, f"Relay log, {relay}, {str(relay.outage).lower()}", is_drill=relay.outage.is_drill
    )
    sheets.heading(f"Relay log: {relay}")
    sheets.paragraph(f"Callback number: {relay.callback or 'not recorded'}")
    for post in relay.outage.posts.filter(name=relay.position_name):
        until = f" to {clock.text_beside(post.until, post.since)}" if post.until else ""
        sheets.paragraph(f"Staffed by {post.holder} from {clock.full_text(post.since)}{until}")
    cards = queries.whole_cards().filter(handoffs__relay=relay).distinct().in_bulk()
    handoffs = list(relay.handoffs.order_by("relayed", "id"))
    marker, used_marks = marks.Marker(), set()
    events = _events_by_card(relay, marker)
    for handoff in handoffs:
        card = cards[handoff.card_id]
        sheets.entry(f"{card}  {clock.full_text(handoff.relayed)}", list(_lines(card, handoff)))
        # A card that came to the relay more than once has its record only the first time.
        if record := events.pop(card.number, None):
            used_marks |= printing.marks_in(record)
            time_of = partial(marker.clock.text_beside, other=handoff.relayed)
            rows = (
                (time_of(each.at), each.unit, each.marked_text, marks.who(each.source)) for each in record
            )
            sheets.table(COLUMNS, rows, continued=f"{card} (continued)")
            sheets.y -= 8
    sheets.entry(f"End of the log. Calls: {len(handoffs)}.", [])
    printing.draw_key(sheets, used_marks)
    sheets.write_in("Relay's signature", "Received by", "Date")
    return sheets.finish()


def _events_by_card(relay: Relay, marker: marks.Marker) -> dict[str, list[Event]]:
    cards = Card.objects.filter(pk__in=relay.handoffs.values("card"))
    events = CardRows(cards).events(trails_of(cards.values_list("number", flat=True)).__getitem__, marker)
    by_card = groupby(events, attrgetter("card"))
    return {number: sorted(group, key=attrgetter("at")) for number, group in by_card}


def _lines(card: Card, handoff: Handoff) -> Iterator[str]:
    def time(moment: datetime) -> str:
        return clock.text_beside(moment, handoff.relayed)

    yield " · ".join(
        filter(None, (card.call_type, card.priority and f"priority {card.priority}", card.location))
    )
    acknowledged = f"acknowledged {time(handoff.received)}" if handoff.received else "NOT ACKNOWLEDGED"
    yield f"Received {time(card.received)}, relayed {time(handoff.relayed)}, {acknowledged}"
    if card.incomplete:
        yield "INCOMPLETE: the call was put on hold before it was fully taken"
    yield from filter(None, [card.narrative, card.details_text])
    yield from involved.lines_of(card.involved)
    labels = formats.stamp_labels(assignment.details for assignment in card.units)
    for assignment in card.units:
        transport = formats.transport_text(assignment.details)
        parts = (
            "self-assigned" if formats.is_undispatched(assignment) else "",
            *(f"{labels[name].lower()} {time(at)}" for name, at in assignment.times.items() if at),
            transport and f"transport {transport}",
            assignment.place and f"last reported at {assignment.place}",
        )
        yield f"{assignment}: {', '.join(filter(None, parts))}"
    yield f"Closed {time(card.closed)} {card.disposition}" if card.closed else "STILL OPEN"
