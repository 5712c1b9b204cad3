"""The chart of calls and levels over time. Positions are percentages, for both the page and the PDF."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import count
from typing import NamedTuple

from django.utils import timezone

from catchup.review.figures import length_text
from dispatchfallback.core import clock

MIN_BARS, MAX_BARS, MAX_LABELS, MAX_COUNT_STEPS = 6, 48, 8, 5
STEPS = [
    *(timedelta(seconds=each) for each in (5, 15)),
    *(timedelta(minutes=each) for each in (1, 5, 15, 30, 60, 120, 360, 720, 1440)),
]
"""The lengths of time that one bar can cover."""
_LABEL_STEPS = [
    *(timedelta(seconds=each) for each in (5, 10, 15, 30)),
    *(timedelta(minutes=each) for each in (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)),
]
_THINNEST_BAND = 0.4


class Bar(NamedTuple):
    label: str
    is_labeled: bool
    """Whether the time axis has a label at the bar's left edge."""
    calls: int
    left: float
    width: float
    height: float


class Band(NamedTuple):
    """A horizontal strip that shows when a level was in effect."""

    label: str
    left: float
    width: float


class Tick(NamedTuple):
    """A label on an axis. `position` is from the left or from the bottom."""

    position: float
    label: str
    day: str = ""
    """A second line, for the first time of each day."""


class Chart(NamedTuple):
    title: str
    tallest: int
    bars: list[Bar]
    bands: list[Band]
    times: Sequence[Tick] = ()
    counts: Sequence[Tick] = ()
    time_label: str = ""
    count_label: str = ""
    note: str = ""

    @property
    def has_calls(self) -> bool:
        return any(bar.calls for bar in self.bars)

    @property
    def lanes(self) -> list[tuple[str, list[Band]]]:
        """Each level with its bands, in the order in which the levels first began."""
        lanes: dict[str, list[Band]] = {}
        for band in sorted(self.bands, key=lambda band: band.left):
            lanes.setdefault(band.label, []).append(band)
        return list(lanes.items())


def chart_of(
    received: Sequence[datetime], levels: Sequence[tuple[str, datetime, datetime]], fallback: datetime
) -> Chart:
    """Return the chart. `fallback` is the time to show if there are no calls and no levels."""
    times = [*received, *(time for _, *ends in levels for time in ends)] or [fallback]
    first, last = min(times), max(times)
    step = next(
        (each for each in STEPS if (last - first) / each < MAX_BARS - 1),
        timedelta(days=(last - first).days // (MAX_BARS - 2) + 1),
    )
    start = first - _since_midnight(first) % step
    bar_count = max(MIN_BARS, (last - start) // step + 1)
    calls = Counter((time - start) // step for time in received)
    tallest = max(calls.values(), default=1)
    counts = _count_ticks(tallest)
    ticks = _time_ticks(start, step, bar_count)
    bars = [
        Bar(
            clock.full_text(start + index * step),
            index in ticks,
            calls[index],
            100 * index / bar_count,
            88 / bar_count,
            100 * calls[index] / int(counts[-1].label),
        )
        for index in range(bar_count)
    ]
    one_percent, bands = step * bar_count / 100, []
    for name, began, ended in levels:
        width = max(_THINNEST_BAND, (ended - began) / one_percent)
        bands.append(Band(name, min((began - start) / one_percent, 100 - width), width))
    return Chart(
        "Calls and levels over time",
        tallest,
        bars,
        bands,
        list(ticks.values()),
        counts,
        f"{'Date' if step.days else 'Time of day'} ({timezone.get_current_timezone_name()})",
        f"Calls received per {length_text(step)}",
    )


def _since_midnight(moment: datetime) -> timedelta:
    local = timezone.localtime(moment)
    return timedelta(hours=local.hour, minutes=local.minute, seconds=local.second)


def _count_ticks(tallest: int) -> list[Tick]:
    """Return round numbers of calls, from zero to the first that is at least `tallest`."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(each for each in steps if each * MAX_COUNT_STEPS >= tallest)
    top = -(-tallest // step) * step
    return [Tick(100 * calls / top, str(calls)) for calls in range(0, top + 1, step)]


def _time_ticks(start: datetime, step: timedelta, bar_count: int) -> dict[int, Tick]:
    """Return labels at round times, by the index of the bar that begins there."""
    interval = next(
        (each for each in _LABEL_STEPS if not each % step and step * bar_count / each <= MAX_LABELS),
        step * -(-bar_count // MAX_LABELS),
    )
    ticks, previous_day = {}, ""
    first = -_since_midnight(start) % min(interval, timedelta(days=1)) // step
    for index in range(first, bar_count + 1, interval // step):
        moment, position = start + index * step, 100 * index / bar_count
        if step.days:
            # Bars are all equally long, so after the clocks change, each begins an hour from midnight.
            ticks[index] = Tick(position, clock.day_text(moment + timedelta(hours=2)))
            continue
        time, day = clock.time_text(moment), clock.short_day_text(moment)
        if interval >= timedelta(minutes=1):
            time = time[:5] + time[8:]
        ticks[index] = Tick(position, time, day if day != previous_day else "")
        previous_day = day
    return ticks
