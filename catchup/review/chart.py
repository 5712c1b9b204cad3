"""The chart of calls and levels over time. Positions are percentages, for both the page and the PDF."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from catchup.review.figures import duration_text
from dispatchfallback.core import clock

MAX_BARS, MAX_LABELS = 48, 8
STEPS = [timedelta(minutes=each) for each in (5, 15, 30, 60, 120, 360, 720, 1440)]


class Bar(NamedTuple):
    label: str
    is_labeled: bool
    calls: int
    left: float
    width: float
    height: float


class Band(NamedTuple):
    """A horizontal strip that shows when a level was in effect."""

    label: str
    left: float
    width: float


class Chart(NamedTuple):
    title: str
    tallest: int
    bars: list[Bar]
    bands: list[Band]


def chart_of(
    received: Sequence[datetime], levels: Sequence[tuple[str, datetime, datetime]], fallback: datetime
) -> Chart:
    """Return the chart. `fallback` is the time to show if there are no calls and no levels."""
    times = [*received, *(time for _, *ends in levels for time in ends)] or [fallback]
    first, span = min(times), max(times) - min(times)
    step = next(
        (each for each in STEPS if span / each < MAX_BARS - 1),
        timedelta(days=span.days // (MAX_BARS - 2) + 1),
    )
    local = timezone.localtime(first)
    start = first - timedelta(hours=local.hour, minutes=local.minute, seconds=local.second) % step
    bar_count = (max(times) - start) // step + 1
    counts = Counter((time - start) // step for time in received)
    tallest, label_every = max(counts.values(), default=1), -(-bar_count // MAX_LABELS)
    bars = [
        Bar(
            _bar_label(start + index * step, span),
            index % label_every == 0 and (bar_count - index) * 2 * MAX_LABELS > bar_count * 1.5,
            counts[index],
            100 * index / bar_count,
            88 / bar_count,
            100 * counts[index] / tallest,
        )
        for index in range(bar_count)
    ]
    one_percent = step * bar_count / 100
    bands = [
        Band(name, (began - start) / one_percent, max(0.3, (ended - began) / one_percent))
        for name, began, ended in levels
    ]
    return Chart(f"Calls received per {duration_text(step)}", tallest, bars, bands)


def _bar_label(start: datetime, span: timedelta) -> str:
    """Return a bar's time, date or both, depending on the `span` that the whole chart covers."""
    if span.days >= 60:
        return clock.day_text(start)
    time = f"{timezone.localtime(start):%H:%M}"
    return f"{clock.short_day_text(start)} {time}" if span.days else time
