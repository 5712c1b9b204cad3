"""Times in a file, where each is read in the light of those around it."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from dispatchfallback.core.times.readings import Doubt, Reading, readings_on
from dispatchfallback.core.times.spelling import Written

LONGEST_STEP = timedelta(hours=20)

Stamp = tuple[date | None, Written]
"""A time with its calendar day, if the file gives one."""


def read_in_order(stamps: Sequence[Stamp], zone: ZoneInfo) -> list[Reading]:
    """Read one row's times, given in the order in which they should happen. The first must have a day."""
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

    # Each took its earliest reading. It is in doubt if the later one would also leave room for the rest.
    limit: datetime | None = None
    for index in reversed(range(len(chosen))):
        fitting = [each.instant for each in options[index] if limit is None or each.instant <= limit]
        if len(options[index]) == 2 and len(fitting) != 1:
            chosen[index] = Reading(chosen[index].instant, Doubt.REPEATED)
        limit = max(fitting, default=chosen[index].instant)
    return chosen


def _day_following(previous: datetime, written: Written, zone: ZoneInfo) -> date:
    day = previous.astimezone(zone).date() - timedelta(days=1)
    while True:
        later = [each.instant for each in readings_on(day, written, zone) if each.instant >= previous]
        if later:
            return day if later[0] - previous <= LONGEST_STEP else day - timedelta(days=1)
        day += timedelta(days=1)
