"""Reads a time that someone types at the console."""

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from dispatchfallback.core.times.parsing import UnreadableTime, parse
from dispatchfallback.core.times.readings import Reading, TimeFlag, readings_on

# A typed time may be this far in the future, because the user's watch may be ahead of the server's clock.
FUTURE_TOLERANCE = timedelta(minutes=2)


def read_typed(
    text: str,
    *,
    now: datetime,
    zone: ZoneInfo,
    date_order: str,
    after: datetime | None = None,
    before: datetime | None = None,
) -> Reading:
    """Return the most recent moment that the text can mean.

    `after` and `before` are the neighboring times on the card. They decide between the two readings of a time
    in a repeated hour.
    """
    if ago := re.fullmatch(r"- ?(\d{1,4})", text.strip()):
        return Reading(now - timedelta(minutes=int(ago[1])))
    written = parse(text)
    if written.clock is None:
        raise UnreadableTime(f"“{text.strip()}” is a date with no time. Add the time, such as 1432.")
    latest = now + FUTURE_TOLERANCE
    today = latest.astimezone(zone).date()
    if written.day is None:
        days = [today - timedelta(days=back) for back in range(3)]
    else:
        days = [written.day.on_calendar(date_order, today.year)]
        # 12/31 typed in January means last year. A date in the near future is more likely to be a typo.
        if written.day.year is None and days[0] - today > timedelta(days=182):
            days = [written.day.on_calendar(date_order, today.year - 1)]
    for day in days:
        past = [reading for reading in readings_on(day, written, zone) if reading.instant <= latest]
        in_order = [
            option for option in past if (after or option.instant) <= option.instant <= (before or latest)
        ]
        for choices in (past, in_order):
            if len(choices) == 1:
                return choices[0]
        if past:
            return Reading(past[0].instant, TimeFlag.REPEATED)
    raise UnreadableTime(f"“{text.strip()}” is in the future. Check the date and the time.")
