"""Parses a written date or time into its parts, without deciding which instant it means."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

# CAD lines and card numbers have two-digit years, so only one century of years is accepted.
YEARS = range(1970, 2070)

_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_FIRST_OR_SECOND = re.compile(r" \(?(first|1st|second|2nd)\)?$")
_MONTH = r"(?P<name>[a-z]{3,9})\.?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
# Two digits are a year only when they do not begin the time, as they do in "3 Feb 14:32".
_YEAR = r"(?P<year>(?:19|20)\d\d|\d\d(?![:.]\d))"
_DATES = [
    re.compile(pattern + r"(?:$|,? (?:at |- )?|t|:)")
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<one>\d{1,2})(?P<mark>[-/.]) ?(?P<two>\d{1,2})(?P=mark) ?(?P<year>\d{4}|\d\d)",
        r"(?P<one>\d{1,2})/(?P<two>\d{1,2})",
        rf"{_DAY}\.?[-/ ]?{_MONTH}(?:[-/, ]*{_YEAR})?",
        rf"{_MONTH}[-/ ]{_DAY}(?:[-/, ]+{_YEAR})?",
    )
]
_TIME = re.compile(
    r"(?:(?P<digits>\d{3,6})|(?P<hour>\d{1,2})(?:[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?)?)"
    r" ?(?:(?P<half>[ap])\.?(?: ?m\.?)?|hrs|h)?"
    r" ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<off_hour>[01]\d)(?::?(?P<off_minute>[0-5]\d))?)?"
)
_SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)


class UnreadableTime(ValueError):
    """The message quotes the text and says how to correct it."""


@dataclass(frozen=True)
class WrittenDate:
    year: int | None
    month: int
    day: int
    either_order: bool = False
    """True for a date like 02/03, whose `month` and `day` swap when days come first."""

    def on_calendar(self, date_order: str, year: int) -> date:
        """Return the date. `year` is used only if no year was written."""
        swap = self.either_order and date_order == "dmy"
        month, day = (self.day, self.month) if swap else (self.month, self.day)
        year = year if self.year is None else self.year
        if year not in YEARS:
            raise UnreadableTime(f"The year {year} is not from {YEARS[0]} to {YEARS[-1]}.")
        try:
            return date(year, month, day)
        except ValueError:
            raise UnreadableTime(f"There is no day {day} of month {month} in {year}.") from None

    @property
    def order_shown(self) -> str | None:
        """The date order that this date must be in, or None if the date does not settle it."""
        if not self.either_order or (self.month > 12) == (self.day > 12):
            return None
        return "dmy" if self.month > 12 else "mdy"


@dataclass(frozen=True)
class Written:
    """The parts of a date or time that were written. A part that was left out is None."""

    day: WrittenDate | None = None
    clock: time | None = None
    offset: timedelta | None = None
    fold: int | None = None
    """0 or 1 if the text says which pass through a repeated hour it means, as in `0130 second`."""


def parse(text: str) -> Written:
    rest = _WEEKDAY.sub("", " ".join(text.lower().split()))
    fold = None
    if which := _FIRST_OR_SECOND.search(rest):
        rest, fold = rest[: which.start()], int(which[1] in ("second", "2nd"))
    try:
        return replace(_parse_number(rest) or _parse_parts(rest), fold=fold)
    except ValueError:
        raise UnreadableTime(
            f"“{text.strip()[:60]}” is not a time. Write it like 1432, 14:32:05, 2:32 pm or 2026-03-02 14:32."
        ) from None


def parse_date(text: str) -> Written:
    """Parse a cell in a date column, where five digits are a spreadsheet's day number and not a time."""
    with suppress(UnreadableTime):
        written = parse(f"{text}.0" if re.fullmatch(r"\d{5}", text) else text)
        if written.day:
            return written
    raise UnreadableTime(f"“{text[:60]}” is not a date. Write it like 2026-03-02.")


def _parse_number(text: str) -> Written | None:
    if re.fullmatch(r"(\d{5}\.\d+|0\.\d{3,})", text):
        # This is a spreadsheet cell that lost its date format. It counts days since the spreadsheet's epoch.
        moment = _SPREADSHEET_DAY_ZERO + timedelta(seconds=round(float(text) * 86400))
        day = None if text.startswith("0.") else WrittenDate(moment.year, moment.month, moment.day)
        return Written(day, moment.time())
    if re.fullmatch(r"\d{14}", text):
        return _parse_parts(f"{text[:8]} {text[8:]}")
    return None


def _parse_parts(text: str) -> Written:
    for pattern in _DATES:
        match = pattern.match(text)
        # Some times match a date pattern: "14.32.05" looks like a date, and "2 pm" like a day and a month.
        if match and not re.fullmatch(r"\d\d?\.\d\d\.\d\d( ?[ap]m)?", text) and (day := _date(match)):
            rest = text[match.end() :]
            return replace(_time(rest), day=day) if rest else Written(day)
    return _time(text)


def _date(match: re.Match[str]) -> WrittenDate | None:
    parts = match.groupdict()
    year = int(parts["year"]) if parts.get("year") else None
    if year is not None and len(parts["year"]) == 2:
        year += 2000 if year + 2000 in YEARS else 1900
    if "one" in parts:
        return WrittenDate(year, int(parts["one"]), int(parts["two"]), either_order=True)
    if "month" in parts:
        return WrittenDate(year, int(parts["month"]), int(parts["day"]))
    for month, name in enumerate(_MONTHS.split(), start=1):
        if name.startswith(parts["name"]):
            return WrittenDate(year, month, int(parts["day"]))
    return None


def _time(text: str) -> Written:
    match = _TIME.fullmatch(text)
    if not match or not (match["digits"] or match["minute"] or match["half"]):
        raise ValueError(text)
    if digits := match["digits"]:
        digits = digits.zfill(4 if len(digits) <= 4 else 6)
        hour, minute, second = int(digits[:2]), int(digits[2:4]), int(digits[4:] or 0)
    else:
        hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if match["half"] == "p" and 1 <= hour < 12:
        hour += 12
    elif match["half"] == "a" and hour == 12:
        hour = 0
    elif (match["half"] == "a" and hour > 12) or (match["half"] == "p" and hour == 0):
        raise ValueError(text)
    offset = timedelta() if match["utc"] else None
    if match["sign"]:
        offset = timedelta(hours=int(match["off_hour"]), minutes=int(match["off_minute"] or 0))
        offset = -offset if match["sign"] == "-" else offset
    return Written(clock=time(hour, minute, second), offset=offset)
