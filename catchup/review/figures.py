"""Calculates response times and formats durations. This module does not use the database."""

import math
import statistics
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from catchup.cad.lines import Call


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


class Response(NamedTuple):
    """What the figures need from one unit's assignment to a call."""

    dispatched: datetime | None
    arrived: datetime | None
    is_self_assigned: bool = False
    """Whether the unit put itself on the call, and was not dispatched later."""
    joined: datetime | None = None
    """For a self-assigned unit, its earliest time."""


class Timing(NamedTuple):
    """One call's part in the figures. Each interval is in seconds, or None if it cannot be timed."""

    received: datetime
    priority: str
    to_dispatch: float | None
    """From received to the first dispatch."""
    to_arrival: float | None
    """From the first dispatch to the first arrival."""


def timing(received: datetime, priority: str, responses: Sequence[Response], *, is_in_cad: bool) -> Timing:
    """Time a call from its responses, which have the primary unit's first.

    The console does not have the true times of a call that began in CAD or with an officer. If a unit put
    itself on the call first, a later dispatch is only for backup, and does not measure the response.
    """
    dispatched = min((each.dispatched for each in responses if each.dispatched), default=None)
    lead = next((each for each in responses if not each.is_self_assigned), None)
    if (
        is_in_cad
        or not (dispatched and lead and lead.dispatched)
        or any(each.joined and each.joined < dispatched for each in responses)
    ):
        return Timing(received, priority, None, None)
    arrived = min((each.arrived for each in responses if each.arrived), default=None)
    return Timing(received, priority, _between(received, dispatched), _between(dispatched, arrived))


def timing_of(call: Call) -> Timing:
    """Time one whole call. `timings.of_outage` gives the same answers far sooner for many."""
    responses = []
    for assignment in call["turns"]:
        times = {stamp: datetime.fromisoformat(text) for stamp, text in assignment["times"].items()}
        is_self_assigned = bool(assignment.get("is_self_assigned"))
        joined = min(times.values(), default=None) if is_self_assigned else None
        responses.append(Response(times.get("dispatched"), times.get("arrived"), is_self_assigned, joined))
    received = datetime.fromisoformat(call["received"])
    return timing(received, call["fields"]["priority"], responses, is_in_cad=call["is_in_cad"])


def to_dispatch(call: Call) -> float | None:
    return timing_of(call).to_dispatch


def to_arrival(call: Call) -> float | None:
    return timing_of(call).to_arrival


def _between(start: datetime, end: datetime | None) -> float | None:
    return None if end is None or end < start else (end - start).total_seconds()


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


def length_text(span: timedelta) -> str:
    """Return how long something lasted. Under an hour that is to the second, such as `41s` or `4m 7s`."""
    return (
        response_time_text(max(0, span.total_seconds())) if span < timedelta(hours=1) else duration_text(span)
    )


def _with_units(*parts: tuple[float, str]) -> str:
    return " ".join(f"{count:g}{unit}" for count, unit in parts if count)
