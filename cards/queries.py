import uuid
from collections.abc import Callable, Collection, Iterator
from typing import Any

from django.db.models import Prefetch, QuerySet

from cards.models import Assignment, Card, Note, Series, Signal
from dispatchfallback.core import prepared
from outages.models import Outage

# Up to this many cards or units are quicker read one by one, with prepared queries, than together.
FEW = 8


def _cards() -> QuerySet[Card]:
    return Card.objects.select_related("attached_to", "outage", "handoff__relay")


def whole_cards() -> QuerySet[Card]:
    """Cards with their units and notes, in received order, in a few queries however many there are."""
    units = Prefetch("assignments", Assignment.objects.select_related("unit"))
    return _cards().prefetch_related(units, "notes", "attached", "linked")


@prepared.query
def _numbered(number: str) -> QuerySet[Card]:
    return _cards().filter(number=number)


@prepared.query
def _opened_by(action_id: uuid.UUID) -> QuerySet[Card]:
    return _cards().filter(opened_by=action_id)


_PARTS: dict[str, Callable[[int], list[Any]]] = {
    "assignments": prepared.query(lambda pk: Assignment.objects.filter(card=pk).select_related("unit")),
    "notes": prepared.query(lambda pk: Note.objects.filter(card=pk)),
    "attached": prepared.query(lambda pk: Card.objects.filter(attached_to=pk)),
    "linked": prepared.query(lambda pk: Card.objects.filter(linked=pk)),
}


def _made_whole(card: Card) -> Card:
    for name, read in _PARTS.items():
        rows = read(card.pk)
        for row in rows if name in ("assignments", "notes") else ():
            row.card = card
        prepared.attach(card, name, rows)
    return card


def on_the_board(outage: int | None, numbers: Collection[str] | None) -> list[Card]:
    """Its open cards; or those of its cards that have these numbers, open or not."""
    if numbers is None:
        # Found first by the index of open cards, which sorting by received time would otherwise pass over.
        return list(whole_cards().filter(pk__in=Card.objects.filter(outage=outage, closed=None).values("pk")))
    if len(numbers) > FEW:
        return [card for card in whole_cards().filter(number__in=numbers) if card.outage_id == outage]
    return [_made_whole(card) for number in numbers for card in _numbered(number) if card.outage_id == outage]


def stack(outage: Outage | None) -> Iterator[Card]:
    """Every card of an outage, in received order."""
    return whole_cards().filter(outage=outage).iterator(chunk_size=500)


def find(reference: str) -> Card | None:
    """A card by its number, or by the id of the action that opened it."""
    try:
        found = _opened_by(uuid.UUID(reference))
    except ValueError:
        found = _numbered(reference.strip().upper().replace("\x00", ""))
    return _made_whole(found[0]) if found else None


def by_short_number(number: str, outage: int | None) -> Card | None:
    """`42` for M26-0042. Where cards share it, an open one is meant first, then the later."""
    cards = with_short_number(number, outage)
    return max(cards, key=lambda card: (not card.closed, card.received, card.pk), default=None)


def with_short_number(number: str, outage: int | None) -> list[Card]:
    """There is more than one only in an outage that version 0.1 carried over New Year."""
    return on_the_board(outage, [f"{series}-{number.lstrip('0').zfill(4)}" for (series,) in _series()])


@prepared.query
def _series() -> QuerySet[Series, tuple[str]]:
    return Series.objects.values_list("name")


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
