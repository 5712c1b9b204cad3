import uuid
from collections.abc import Iterator

from django.db.models import Prefetch, Q, QuerySet

from cards.models import Assignment, Card, Signal
from outages.models import Outage


def whole_cards() -> QuerySet[Card]:
    """Cards with their units and notes, in received order, in a few queries however many there are."""
    units = Prefetch("assignments", Assignment.objects.select_related("unit"))
    return Card.objects.select_related("attached_to", "outage", "handoff__relay").prefetch_related(
        units, "notes", "attached", "linked"
    )


def stack(outage: Outage | None) -> Iterator[Card]:
    """Every card of an outage, in received order."""
    return whole_cards().filter(outage=outage).iterator(chunk_size=500)


def find(reference: str) -> Card | None:
    """A card by its number, or by the id of the action that opened it."""
    try:
        match = Q(opened_by=uuid.UUID(reference))
    except ValueError:
        match = Q(number=reference.strip().upper().replace("\x00", ""))
    return whole_cards().filter(match).first()


def by_short_number(number: str, outage: int | None) -> Card | None:
    """`42` for M26-0042. Over New Year two cards can share it: an open one is meant first, then the later."""
    cards = whole_cards().filter(outage=outage, number__endswith=f"-{number.lstrip('0').zfill(4)}")
    return cards.filter(closed=None).last() or cards.last()


def unfinished_assignments() -> QuerySet[Assignment]:
    """Those that keep a unit busy, in the order in which they were entered."""
    return Assignment.objects.filter(cleared=None, card__closed=None).select_related("card").order_by("pk")


def still_live(outage: Outage) -> str:
    count = outage.cards.filter(closed=None, in_cad=False).count()
    closed_channel = Signal.objects.filter(card__outage=outage, lifted=None).first()
    return (
        f"Cards still open: {count}."
        if count
        else f"{closed_channel} has not been lifted."
        if closed_channel
        else ""
    )
