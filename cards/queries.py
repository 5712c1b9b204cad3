import uuid
from collections.abc import Iterator

from django.db.models import Prefetch, Q, QuerySet

from cards.models import Assignment, Card
from outages.models import Outage


def whole_cards() -> QuerySet[Card]:
    """Cards with their units and notes, in received order, in three queries however many there are."""
    units = Prefetch("assignments", Assignment.objects.select_related("unit"))
    return Card.objects.prefetch_related(units, "notes")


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


def unfinished_assignments() -> QuerySet[Assignment]:
    """Those that keep a unit busy, in the order in which they were entered."""
    return Assignment.objects.filter(cleared=None, card__closed=None).select_related("card").order_by("pk")
