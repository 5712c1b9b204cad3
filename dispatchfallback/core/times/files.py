"""Reads the times in a file's row, using the neighboring times to fill in a missing date or UTC offset."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from dispatchfallback.core.times.parsing import Written
from dispatchfallback.core.times.readings import Reading, TimeFlag, readings_on

# A time with no date is assumed to follow the previous time, unless that would put it more than this later.
MAX_STEP = timedelta(hours=20)

Stamp = tuple[date | None, Written]
"""A time, with its date if the file has one."""


def read_in_order(stamps: Sequence[Stamp], zone: ZoneInfo) -> list[Reading]:
    """Read one row's times, given in the order in which they should happen. The first needs a date."""
    options: list[list[Reading]] = []
    chosen: list[Reading] = []
    for day, written in stamps:
        previous = chosen[-1].instant if chosen else None
        if day is None:
            assert previous is not None
            day = _day_following(previous, written, zone)
        readings = readings_on(day, written, zone)
        in_order = [reading for reading in readings if previous is None or reading.instant >= previous]
        options.append(in_order or readings)
        chosen.append(options[-1][0])

    # A time in a repeated hour has two readings, and the loop above chose the earliest that fit. Working
    # backward, flag each such time unless exactly one of its readings comes before the times that follow.
    limit: datetime | None = None
    for index in reversed(range(len(chosen))):
        fitting = [option.instant for option in options[index] if limit is None or option.instant <= limit]
        if len(options[index]) == 2 and len(fitting) != 1:
            chosen[index] = Reading(chosen[index].instant, TimeFlag.REPEATED)
        limit = max(fitting, default=chosen[index].instant)
    return chosen


def _day_following(previous: datetime, written: Written, zone: ZoneInfo) -> date:
    day = previous.astimezone(zone).date() - timedelta(days=1)
    while True:
        later = [
            reading.instant for reading in readings_on(day, written, zone) if reading.instant >= previous
        ]
        if later:
            return day if later[0] - previous <= MAX_STEP else day - timedelta(days=1)
        day += timedelta(days=1)
