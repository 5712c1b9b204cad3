"""Response times. Pure."""

import math
import statistics
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from catchup.cad.lines import Call, began


class Spread(NamedTuple):
    """In seconds."""

    calls: int
    lacking: int
    median: float | None
    ninetieth: float | None


def spread(intervals: Iterable[float | None]) -> Spread:
    """The 90th percentile is by nearest rank, so it is a time that some call really took."""
    given = list(intervals)
    known = sorted(each for each in given if each is not None)
    if not known:
        return Spread(0, len(given), None, None)
    return Spread(
        len(known),
        len(given) - len(known),
        statistics.median(known),
        known[math.ceil(len(known) * 9 / 10) - 1],
    )


def first(call: Call, stamp: str) -> str | None:
    return min((turn["times"][stamp] for turn in call["turns"] if stamp in turn["times"]), default=None)


def to_dispatch(call: Call) -> float | None:
    """A call that was not taken here has its true received time, or its first dispatch, somewhere else."""
    return _between(call["received"], first(call, "dispatched")) if _was_sent_from_here(call) else None


def to_arrival(call: Call) -> float | None:
    return _between(first(call, "dispatched"), first(call, "arrived")) if _was_sent_from_here(call) else None


def _was_sent_from_here(call: Call) -> bool:
    """If a unit had put itself on the call first, a later dispatch is only backup, and times nothing."""
    sent = first(call, "dispatched") or ""
    if any(turn.get("is_self_assigned") and "" < began(turn) < sent for turn in call["turns"]):
        return False
    others = [turn for turn in call["turns"] if not turn.get("is_self_assigned")]
    return not call["is_in_cad"] and all("dispatched" in turn["times"] for turn in others[:1])


def _between(start: str | None, end: str | None) -> float | None:
    if start is None or end is None or end < start:
        return None
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()


def minutes_text(seconds: float | None) -> str:
    """`4:07`, or `4:07.5` for a median that falls between two."""
    if seconds is None:
        return ""
    return f"{int(seconds // 60)}:{int(seconds % 60):02}{'.5' if seconds % 1 else ''}"


def span_text(span: timedelta) -> str:
    minutes = round(span.total_seconds() / 60)
    parts = ((minutes // 1440, "d"), (minutes // 60 % 24, "h"), (minutes % 60, "min"))
    return " ".join(f"{count} {unit}" for count, unit in parts if count) if minutes > 0 else "under a minute"
