"""Calculates response times and formats durations. This module does not use the database."""

import math
import statistics
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from catchup.cad.lines import Call, start_time


class Spread(NamedTuple):
    """How many calls were timed and how many could not be, with the median and 90th percentile in seconds."""

    calls: int
    untimed: int
    median: float | None
    ninetieth: float | None


def spread(intervals: Iterable[float | None]) -> Spread:
    """Summarize intervals in seconds, where None is a call that could not be timed.

    The 90th percentile is by nearest rank, so it is a time that some call really took.
    """
    all_intervals = list(intervals)
    known = sorted(each for each in all_intervals if each is not None)
    if not known:
        return Spread(0, len(all_intervals), None, None)
    return Spread(
        len(known),
        len(all_intervals) - len(known),
        statistics.median(known),
        known[math.ceil(len(known) * 9 / 10) - 1],
    )


def first_time(call: Call, stamp: str) -> str | None:
    """Return the earliest time at which any unit on the call reached a status."""
    return min(
        (assignment["times"][stamp] for assignment in call["turns"] if stamp in assignment["times"]),
        default=None,
    )


def to_dispatch(call: Call) -> float | None:
    """Return the seconds from received to the first dispatch, or None if the call cannot be timed."""
    return _between(call["received"], first_time(call, "dispatched")) if _was_sent_from_here(call) else None


def to_arrival(call: Call) -> float | None:
    """Return the seconds from the first dispatch to the first arrival, or None if they are unknown."""
    return (
        _between(first_time(call, "dispatched"), first_time(call, "arrived"))
        if _was_sent_from_here(call)
        else None
    )


def _was_sent_from_here(call: Call) -> bool:
    """Return whether this console has the call's true received time and first dispatch.

    It does not if the call began in CAD or with an officer. If a unit put itself on the call first, a later
    dispatch is only for backup, and does not measure the response.
    """
    first_dispatch = first_time(call, "dispatched") or ""
    if any(
        assignment.get("is_self_assigned") and "" < start_time(assignment) < first_dispatch
        for assignment in call["turns"]
    ):
        return False
    others = [assignment for assignment in call["turns"] if not assignment.get("is_self_assigned")]
    return not call["is_in_cad"] and all("dispatched" in assignment["times"] for assignment in others[:1])


def _between(start: str | None, end: str | None) -> float | None:
    if start is None or end is None or end < start:
        return None
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()


def response_time_text(seconds: float | None) -> str:
    """Return a response time such as `45s` or `4m 7s`. A median can end in a half, such as `4m 7.5s`."""
    if seconds is None:
        return ""
    return _with_units((seconds // 3600, "h"), (seconds // 60 % 60, "m"), (seconds % 60, "s")) or "0s"


def duration_text(span: timedelta) -> str:
    """Return a duration to the nearest minute, such as `15m`, `2h 14m` or `1d 3h`."""
    minutes = round(span.total_seconds() / 60)
    parts = ((minutes // 1440, "d"), (minutes // 60 % 24, "h"), (minutes % 60, "m"))
    return _with_units(*parts) if minutes > 0 else "under a minute"


def _with_units(*parts: tuple[float, str]) -> str:
    return " ".join(f"{count:g}{unit}" for count, unit in parts if count)
