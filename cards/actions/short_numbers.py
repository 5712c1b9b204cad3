"""Keeps short numbers unique within an outage, even if the year or the prefix changes during it."""

from django.db.models import QuerySet

from cards.models import Card, Series
from dispatchfallback.core import prepared
from outages.models import Outage


@prepared.query
def _all_series() -> QuerySet[Series, tuple[str, int]]:
    return Series.objects.values_list("name", "last")


@prepared.query
def _card_in_outage(number: str, outage: int) -> QuerySet[Card, tuple[int]]:
    return Card.objects.filter(number=number, outage=outage).values_list("pk")


def next_count(series: Series, outage: Outage) -> int:
    """Return the series' next count, skipping any that the outage has used in another series.

    Only the count is said on the radio, so two cards with the same count would be confused.
    """
    count = series.last + 1
    possible_duplicates = [f"{name}-{count:04}" for name, last in _all_series() if last >= count]
    if any(_card_in_outage(number, outage.number) for number in possible_duplicates):
        numbers = outage.cards.values_list("number", flat=True)
        taken = {int(number.rpartition("-")[2]) for number in numbers}
        while count in taken:
            count += 1
    return count
