"""Finds the instants that a local clock time can mean, including when daylight saving time starts or ends."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timezone
from enum import StrEnum
from zoneinfo import ZoneInfo

from dispatchfallback.core.times.parsing import Written


class TimeFlag(StrEnum):
    """Why a time is flagged for checking. These values are stored, so they must not change."""

    REPEATED = "repeated"
    SKIPPED = "skipped"
    FUTURE = "future"
    UNKNOWN = "unknown"
    STACKED = "stacked"
    UNREAD = "unread"


@dataclass(frozen=True)
class Reading:
    """One interpretation of a written time, with its flag if it needs checking."""

    instant: datetime
    doubt: TimeFlag | None = None


def readings_on(day: date, written: Written, zone: ZoneInfo) -> list[Reading]:
    """Return the time's one reading on this day, or its two readings in a repeated hour, earliest first.

    A time in the hour that daylight saving time skips is read as if the clock had not been set forward.
    """
    assert written.clock is not None
    wall = datetime.combine(day, written.clock)
    if written.offset is not None:
        return [Reading(wall.replace(tzinfo=timezone(written.offset)).astimezone(UTC))]
    first, second = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first == second:
        return [Reading(first)]
    if first > second:
        return [Reading(first, TimeFlag.SKIPPED)]
    both = [Reading(first), Reading(second)]
    return both if written.fold is None else [both[written.fold]]
