"""The instants that a wall-clock time can mean."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timezone
from enum import StrEnum
from zoneinfo import ZoneInfo

from dispatchfallback.core.times.spelling import Written


class Doubt(StrEnum):
    """Why a time needs a second look. These values are stored."""

    REPEATED = "repeated"
    SKIPPED = "skipped"
    FUTURE = "future"
    UNKNOWN = "unknown"
    STACKED = "stacked"
    UNREAD = "unread"


@dataclass(frozen=True)
class Reading:
    instant: datetime
    doubt: Doubt | None = None


def readings_on(day: date, written: Written, zone: ZoneInfo) -> list[Reading]:
    """One reading, or two in a repeated hour, earliest first.

    A time in a skipped hour is read as from a clock that nobody put forward.
    """
    assert written.clock is not None
    wall = datetime.combine(day, written.clock)
    if written.offset is not None:
        return [Reading(wall.replace(tzinfo=timezone(written.offset)).astimezone(UTC))]
    first, second = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first == second:
        return [Reading(first)]
    if first > second:
        return [Reading(first, Doubt.SKIPPED)]
    both = [Reading(first), Reading(second)]
    return both if written.fold is None else [both[written.fold]]
