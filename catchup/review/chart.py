"""Calls and levels over time, in percentages of the chart, for the page and the paper alike."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from catchup.review.figures import span_text

MOST_BARS, MOST_LABELS = 48, 8
STEPS = [timedelta(minutes=each) for each in (5, 15, 30, 60, 120, 360, 720, 1440)]


class Bar(NamedTuple):
    label: str
    is_labelled: bool
    calls: int
    left: float
    width: float
    height: float


class Band(NamedTuple):
    label: str
    left: float
    width: float


class Chart(NamedTuple):
    title: str
    most: int
    bars: list[Bar]
    bands: list[Band]


def chart_of(
    received: Sequence[datetime], levels: Sequence[tuple[str, datetime, datetime]], fallback: datetime
) -> Chart:
    times = [*received, *(time for _, *ends in levels for time in ends)] or [fallback]
    first, span = min(times), max(times) - min(times)
    step = next(
        (each for each in STEPS if span / each < MOST_BARS - 1),
        timedelta(days=span.days // (MOST_BARS - 2) + 1),
    )
    local = timezone.localtime(first)
    start = first - timedelta(hours=local.hour, minutes=local.minute, seconds=local.second) % step
    total = (max(times) - start) // step + 1
    counts = Counter((time - start) // step for time in received)
    most, every = max(counts.values(), default=1), -(-total // MOST_LABELS)
    pattern = "%H:%M" if span < timedelta(days=1) else "%d %b %H:%M" if span.days < 60 else "%d %b %Y"
    bars = [
        Bar(
            timezone.localtime(start + index * step).strftime(pattern),
            index % every == 0 and (total - index) * 2 * MOST_LABELS > total * 1.5,
            counts[index],
            100 * index / total,
            88 / total,
            100 * counts[index] / most,
        )
        for index in range(total)
    ]
    whole = step * total / 100
    bands = [
        Band(name, (began - start) / whole, max(0.3, (ended - began) / whole))
        for name, began, ended in levels
    ]
    return Chart(f"Calls received per {span_text(step)}", most, bars, bands)
