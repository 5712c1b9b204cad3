"""How a card stands to CAD and to other cards, in words for paper and the batch."""

from collections.abc import Iterator

from cards.models import Card


def described(card: Card) -> Iterator[tuple[str, str]]:
    if card.origin:
        yield "Origin", card.get_origin_display()
    same = [*filter(None, [card.attached_to]), *card.attached.all()]
    for label, others in (("Same call as", same), ("Linked to", card.linked.all())):
        if others:
            yield label, ", ".join(other.number for other in others)
