"""Keeps the cards of one outage from sharing a short number, over New Year or a change of prefix."""

from django.db.models import QuerySet

from cards.models import Card, Series
from dispatchfallback.core import prepared
from outages.models import Outage


@prepared.query
def _all_series() -> QuerySet[Series, tuple[str, int]]:
    return Series.objects.values_list("name", "last")


@prepared.query
def _is_in(number: str, outage: int) -> QuerySet[Card, tuple[int]]:
    return Card.objects.filter(number=number, outage=outage).values_list("pk")


def next_count(series: Series, outage: Outage) -> int:
    """Only the count is said on the radio, so it passes over any that the outage has in another series."""
    count = series.last + 1
    rivals = [f"{name}-{count:04}" for name, last in _all_series() if last >= count]
    if any(_is_in(number, outage.number) for number in rivals):
        numbers = outage.cards.values_list("number", flat=True)
        taken = {int(number.rpartition("-")[2]) for number in numbers}
        while count in taken:
            count += 1
    return count
