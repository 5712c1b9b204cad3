"""Database queries for cards, shared by the board, the actions and the exports."""

import uuid
from collections.abc import Callable, Collection, Iterator
from typing import Any

from django.db.models import Prefetch, QuerySet

from cards.models import Assignment, Card, Note, Series, Signal
from dispatchfallback.core import prepared
from outages.models import Outage

# Up to this many cards or units are faster to read one at a time, with prepared queries, than together.
MAX_SINGLE_READS = 8


def _cards() -> QuerySet[Card]:
    return Card.objects.select_related("attached_to", "outage", "handoff__relay")


def whole_cards() -> QuerySet[Card]:
    """Returns cards with their units and notes, in received order, using a fixed number of queries."""
    units = Prefetch("assignments", Assignment.objects.select_related("unit"))
    return _cards().prefetch_related(units, "notes", "attached", "linked")


@prepared.query
def _numbered(number: str) -> QuerySet[Card]:
    return _cards().filter(number=number)


@prepared.query
def _opened_by(action_id: uuid.UUID) -> QuerySet[Card]:
    return _cards().filter(opened_by=action_id)


_RELATED_ROWS: dict[str, Callable[[int], list[Any]]] = {
    "assignments": prepared.query(lambda pk: Assignment.objects.filter(card=pk).select_related("unit")),
    "notes": prepared.query(lambda pk: Note.objects.filter(card=pk)),
    "attached": prepared.query(lambda pk: Card.objects.filter(attached_to=pk)),
    "linked": prepared.query(lambda pk: Card.objects.filter(linked=pk)),
}


def _with_related_rows(card: Card) -> Card:
    """Loads the same related rows as `whole_cards` for one card, using prepared queries."""
    for name, read in _RELATED_ROWS.items():
        rows = read(card.pk)
        for row in rows if name in ("assignments", "notes") else ():
            row.card = card
        prepared.attach(card, name, rows)
    return card


def on_the_board(outage: int | None, numbers: Collection[str] | None) -> list[Card]:
    """Returns the outage's open cards or, if `numbers` is given, those cards whether open or closed."""
    if numbers is None:
        # The subquery makes SQLite use the index of open cards, which it would skip in order to sort by
        # received time.
        return list(whole_cards().filter(pk__in=Card.objects.filter(outage=outage, closed=None).values("pk")))
    if len(numbers) > MAX_SINGLE_READS:
        return [card for card in whole_cards().filter(number__in=numbers) if card.outage_id == outage]
    return [
        _with_related_rows(card)
        for number in numbers
        for card in _numbered(number)
        if card.outage_id == outage
    ]


def cards_of_outage(outage: Outage | None) -> Iterator[Card]:
    """Returns every card of an outage, in received order."""
    return whole_cards().filter(outage=outage).iterator(chunk_size=500)


def find(reference: str) -> Card | None:
    """Returns a card by its number, or by the id of the action that opened it."""
    try:
        matches = _opened_by(uuid.UUID(reference))
    except ValueError:
        matches = _numbered(reference.strip().upper().replace("\x00", ""))
    return _with_related_rows(matches[0]) if matches else None


def by_short_number(number: str, outage: int | None) -> Card | None:
    """Returns the card for a short number, such as `42` for M26-0042.

    If several cards share the number, an open card is preferred, and then the latest.
    """
    cards = with_short_number(number, outage)
    return max(cards, key=lambda card: (not card.closed, card.received, card.pk), default=None)


def with_short_number(number: str, outage: int | None) -> list[Card]:
    """Returns the cards with this short number.

    There can be several only in an outage that ran past New Year's under version 0.1.
    """
    return on_the_board(outage, [f"{series}-{number.lstrip('0').zfill(4)}" for (series,) in _series()])


@prepared.query
def _series() -> QuerySet[Series, tuple[str]]:
    return Series.objects.values_list("name")


def unfinished_assignments() -> QuerySet[Assignment]:
    """Returns the assignments that keep a unit busy, in the order in which they were entered."""
    return Assignment.objects.filter(cleared=None, card__closed=None).select_related("card").order_by("pk")


def describe_active_work(outage: Outage) -> str:
    """Returns a sentence about open cards or a closed channel, or an empty string if there are none."""
    count = outage.cards.filter(closed=None, in_cad=False).count()
    closed_channel = Signal.objects.filter(card__outage=outage, lifted=None).first()
    return (
        f"Cards still open: {count}."
        if count
        else f"{closed_channel} has not been lifted."
        if closed_channel
        else ""
    )
