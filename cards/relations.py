"""How a card stands to CAD and to other cards, in words for paper and the batch."""

from collections.abc import Iterator

from cards.models import Card
from dispatchfallback.core import clock


def described(card: Card) -> Iterator[tuple[str, str]]:
    if card.origin:
        yield "Origin", card.get_origin_display()
    if card.diverted:
        yield "Origin", "A diverted 911 call"
    for each in card.handoffs.all() if card.handoff else ():
        received = (
            f"received {clock.text_beside(each.received, card.received)}"
            if each.received
            else "not acknowledged"
        )
        yield "Handed to", f"{each}: relayed {clock.text_beside(each.relayed, card.received)}, {received}"
    same = [*filter(None, [card.attached_to]), *card.attached.all()]
    for label, others in (("Same call as", same), ("Linked to", card.linked.all())):
        if others:
            yield label, ", ".join(other.number for other in others)
