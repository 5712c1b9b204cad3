"""Prints a relay's call log as a PDF."""

from collections.abc import Iterator
from datetime import datetime

from cards import formats, involved, queries
from cards.models import Card, Handoff, Relay
from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets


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
    for handoff in handoffs:
        card = cards[handoff.card_id]
        sheets.entry(f"{card}  {clock.full_text(handoff.relayed)}", list(_lines(card, handoff)))
    sheets.entry(f"End of the log. Calls: {len(handoffs)}.", [])
    return sheets.finish()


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
