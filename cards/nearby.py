"""What else is known about a location: calls that may be the same one, and earlier calls there."""

from datetime import timedelta

from django.db.models import Q

from cards.models import Card
from cards.places.locations import place_of
from dispatchfallback.core import clock
from outages.queries import on_screen

JUST_CLOSED = timedelta(minutes=15)
MOST_SHOWN = 4


def possible_duplicates(location: str) -> list[Card]:
    """Calls on the board, or only just off it, at or near this place. The same address comes first."""
    here = place_of(location)
    outage = on_screen()
    # Apart, and with the outage checked here, so that each is found by its index and no closed card is read.
    current = (Q(closed=None), Q(closed__gte=clock.now() - JUST_CLOSED))
    rows = (
        Card.objects.filter(each).order_by().values_list("pk", "location", "outage", "attached_to")
        for each in current
    )
    places = sorted(
        (pk, text)
        for each in rows
        for pk, text, number, main in each
        if outage and number == outage.number and not main
    )
    near = Card.objects.filter(pk__in=[pk for pk, text in places if here.is_near(place_of(text))][-200:])

    def distance(card: Card) -> tuple[bool, ...]:
        return card.place != here.key, shares_only_a_street(location, card), bool(card.closed)

    return sorted(near.reverse(), key=distance)[:MOST_SHOWN]


def shares_only_a_street(location: str, card: Card) -> bool:
    """With a house number in only one of them, they may be next door or a mile apart."""
    return bool(place_of(card.location).numbers) != bool(place_of(location).numbers)


def earlier_calls(location: str, *, before: Card | None = None) -> list[Card]:
    """Calls at this very address, in any outage, latest first."""
    here = place_of(location)
    cards = Card.objects.filter(place=here.key, attached_to=None).exclude(place="").reverse()
    # A drill's calls are history only to that drill.
    outage = before.outage if before else on_screen()
    cards = cards.filter(Q(outage__is_drill=False) | Q(outage=outage))
    if before:
        cards = cards.filter(received__lte=before.received).exclude(pk=before.pk)
    return [card for card in cards[: 5 * MOST_SHOWN] if here.is_at(place_of(card.location))][:MOST_SHOWN]
