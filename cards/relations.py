"""Describes a card's origin, handoffs and related cards, for printouts and catch-up batches.

These texts are stored in catch-up entries and appear in exports, so they must not be reworded.
"""

from collections.abc import Iterator

from cards.models import Card
from dispatchfallback.core import clock


def described(card: Card) -> Iterator[tuple[str, str]]:
    """Yields a label and a text for each fact."""
    if card.origin:
        yield "Origin", card.get_origin_display()
    if card.diverted:
        yield "Origin", "A diverted 911 call"
    for handoff in card.handoffs.all() if card.handoff else ():
        received = (
            f"received {clock.text_beside(handoff.received, card.received)}"
            if handoff.received
            else "not acknowledged"
        )
        yield (
            "Handed to",
            f"{handoff}: relayed {clock.text_beside(handoff.relayed, card.received)}, {received}",
        )
    same = [*filter(None, [card.attached_to]), *card.attached.all()]
    for label, others in (("Same call as", same), ("Linked to", card.linked.all())):
        if others:
            yield label, ", ".join(other.number for other in others)
