"""Finds what else is known about a call: possible duplicates, earlier calls there, and matching plates."""

import re
from datetime import timedelta

from django.db.models import Q

from cards import search
from cards.models import Bolo, Card
from cards.places.locations import place_of
from dispatchfallback.core import clock
from outages.queries import on_screen

JUST_CLOSED = timedelta(minutes=15)
MAX_SHOWN = 4


def possible_duplicates(location: str) -> list[Card]:
    """Returns open or just-closed calls at or near this location, with the same address first."""
    here = place_of(location)
    outage = on_screen()
    # Open and just-closed cards are queried separately, and the outage is checked in Python. That lets each
    # query use its index, so older closed cards are never read.
    current = (Q(closed=None), Q(closed__gte=clock.now() - JUST_CLOSED))
    rows = (
        Card.objects.filter(condition).order_by().values_list("pk", "location", "outage", "attached_to")
        for condition in current
    )
    places = sorted(
        (pk, text)
        for query_rows in rows
        for pk, text, number, main in query_rows
        if outage and number == outage.number and not main
    )
    near = Card.objects.filter(pk__in=[pk for pk, text in places if here.is_near(place_of(text))][-200:])

    def distance(card: Card) -> tuple[bool, ...]:
        return card.place != here.key, shares_only_a_street(location, card), bool(card.closed)

    return sorted(near.reverse(), key=distance)[:MAX_SHOWN]


def shares_only_a_street(location: str, card: Card) -> bool:
    """Whether only one of the locations has a house number, so they may be next door or a mile apart."""
    return bool(place_of(card.location).numbers) != bool(place_of(location).numbers)


def plate_matches(card: Card) -> list[str]:
    """Returns a line for each other card in the outage, and each active BOLO, that has this card's plate."""
    lines = []
    for plate in sorted(_plates(card))[:MAX_SHOWN]:
        others = search.matching(Card.objects.filter(outage=card.outage_id).exclude(pk=card.pk), plate)
        matches = [other for other in others.reverse()[: 5 * MAX_SHOWN] if plate in _plates(other)]
        lines += [
            f"Plate {plate} is also on {other.short_number}: {other.call_type} {other.location}."
            for other in matches[:MAX_SHOWN]
        ]
        bolos = Bolo.objects.filter(Q(outage__is_drill=False) | Q(outage=card.outage_id), cancelled=False)
        lines += [f"Plate {plate} is in a BOLO: {bolo.text}" for bolo in bolos if plate in _words(bolo.text)]
    return lines


def _plates(card: Card) -> set[str]:
    """Returns the card's plates without their states. The longest word is taken to be the plate."""
    return {max(words, key=len) for entry in card.involved if (words := _words(entry.get("plate", "")))}


def _words(text: str) -> list[str]:
    return re.findall(r"\w{4,}", text.upper().replace("-", ""))


def earlier_calls(location: str, *, before: Card | None = None) -> list[Card]:
    """Returns the calls at this exact address in any outage, latest first."""
    here = place_of(location)
    cards = Card.objects.filter(place=here.key, attached_to=None).exclude(place="").reverse()
    cards = cards.select_related("outage")
    # A drill's calls count as earlier calls only within that drill.
    outage = before.outage if before else on_screen()
    cards = cards.filter(Q(outage__is_drill=False) | Q(outage=outage))
    if before:
        cards = cards.filter(received__lte=before.received).exclude(pk=before.pk)
    return [card for card in cards[: 5 * MAX_SHOWN] if here.is_at(place_of(card.location))][:MAX_SHOWN]
