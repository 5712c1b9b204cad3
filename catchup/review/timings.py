"""Times every call of an outage, reading only the columns that the figures need.

Building each whole `Call` gives the same answers, but takes over ten times as long.
"""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from cards.models import Assignment, Card
from cards.statuses import STAMPS
from cards.vocabulary import SELF_ASSIGNED, VOID
from catchup.review.figures import Response, Timing, timing
from dispatchfallback.core.bulk_reading import collector_paused, rows_of
from outages.models import Outage


class _Card(NamedTuple):
    id: int
    received: datetime
    priority: str
    origin: str
    primary: int | None
    attached_to: int | None
    number: str
    call_type: str
    closed: datetime | None
    disposition: str
    in_cad: bool


class _Assignment(NamedTuple):
    id: int
    card: int
    dispatched: datetime | None
    arrived: datetime | None
    found_as: str


class CallFacts(NamedTuple):
    """A call's timing, and how its main card stands."""

    timing: Timing
    number: str
    call_type: str
    closed: datetime | None
    disposition: str
    in_cad: bool
    has_unit: bool


def of_outage(outage: Outage) -> list[Timing]:
    return [call.timing for call in calls_of(outage)]


@collector_paused()
def calls_of(outage: Outage) -> list[CallFacts]:
    """Return the facts of each call. Attached cards count as one call, and a void card is not a call."""
    is_void = Q(closed__isnull=False, disposition=VOID, attached_to=None)
    rows = rows_of(Card.objects.filter(outage=outage).exclude(is_void), *_Card._fields)
    by_main: defaultdict[int | None, list[_Card]] = defaultdict(list)
    for card in map(_Card._make, rows):
        by_main[card.attached_to].append(card)
    assignments = Assignment.objects.filter(card__outage=outage)
    by_card = defaultdict(list)
    for assignment in map(_Assignment._make, rows_of(assignments.order_by("id"), *_Assignment._fields)):
        by_card[assignment.card].append(assignment)
    self_assigned = rows_of(assignments.filter(found_as=SELF_ASSIGNED, dispatched=None), "id", *STAMPS)
    joined = {pk: min(filter(None, times), default=None) for pk, *times in self_assigned}
    return [_facts([main, *by_main.get(main.id, ())], by_card, joined) for main in by_main[None]]


def _facts(
    cards: list[_Card], by_card: dict[int, list[_Assignment]], joined: dict[int, datetime | None]
) -> CallFacts:
    """Time a main card together with the cards attached to it."""
    assignments = [(each, card) for card in cards for each in by_card.get(card.id, ())]
    if len(assignments) > 1:
        # This is the order of `call_of`, as far as it decides which dispatched unit leads.
        assignments.sort(
            key=lambda pair: (
                pair[0].id != cards[0].primary,
                not (pair[0].dispatched or pair[0].found_as),
                pair[0].dispatched or pair[1].received,
            )
        )
    timed = timing(
        min(card.received for card in cards),
        next((card.priority for card in cards if card.priority), ""),
        [
            Response(each.dispatched, each.arrived, each.id in joined, joined.get(each.id))
            for each, _ in assignments
        ],
        is_in_cad=any(card.origin == Card.Origin.CAD for card in cards),
    )
    main = cards[0]
    call_type = main.call_type or next((card.call_type for card in cards if card.call_type), "")
    return CallFacts(
        timed, main.number, call_type, main.closed, main.disposition, main.in_cad, bool(assignments)
    )
