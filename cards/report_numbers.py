"""Parses, formats and increments report numbers in the agency's pattern, without using the database."""

import re
from collections.abc import Collection, Iterator

_LAST_DIGITS = r"(?P<before>.*?)(?P<count>[0-9]+)(?P<after>[^0-9]*)"


class BadNumber(ValueError):
    """A report number or pattern is not valid. The message is written for the user."""


def check_pattern(pattern: str) -> None:
    if pattern and (
        len(re.findall("#+", pattern)) != 1 or re.search(r"[{}]", re.sub(r"\{(yy){1,2}\}", "", pattern))
    ):
        raise BadNumber("Enter one group of # signs for the count, and {yy} or {yyyy} for any year.")


def write(pattern: str, year: int, count: int) -> str:
    dated = pattern.replace("{yyyy}", str(year)).replace("{yy}", f"{year % 100:02}")
    return re.sub("#+", lambda run: str(count).zfill(len(run[0])), dated).upper()


def read(typed: str, pattern: str, years: Collection[int]) -> str:
    """Parses a number copied from CAD, whole or just its count. It may be from any of the `years`."""
    typed = typed.upper()
    if not pattern:
        if not re.fullmatch(_LAST_DIGITS, typed):
            raise BadNumber(f"“{typed}” has no digits. Enter a number that includes a count.")
        return typed
    for year in sorted(years):
        if (count := _count(typed, pattern, year)) is not None:
            return write(pattern, year, count)
    if re.fullmatch(f"[0-9]{{1,{pattern.count('#')}}}", typed):
        return write(pattern, min(years), int(typed))
    example = write(pattern, max(years), 123)
    raise BadNumber(f"“{typed}” is not one of this year's report numbers. They look like {example}.")


def as_of(number: str, pattern: str, year: int) -> str:
    """Returns the number to use in `year`. If the pattern has the year, the count restarts each January."""
    is_last_years = _count(number, pattern, year) is None and _count(number, pattern, year - 1) is not None
    return write(pattern, year, 1) if is_last_years else number


def following(number: str, pattern: str = "", year: int = 0) -> str:
    if (count := _count(number, pattern, year)) is not None:
        return write(pattern, year, count + 1)
    before, digits, after = _split(number)
    return f"{before}{str(int(digits) + 1).zfill(len(digits))}{after}"


def counting_down(first: str, last: str) -> Iterator[str]:
    """Yields the numbers of a block from its last to its first."""
    (before, low, after), (_, high, _) = _split(first), _split(last)
    return (f"{before}{str(count).zfill(len(low))}{after}" for count in range(int(high), int(low) - 1, -1))


def is_within(number: str, first: str, last: str) -> bool:
    low, this, high = map(_split, (first, number, last))
    return low[::2] == this[::2] == high[::2] and int(low[1]) <= int(this[1]) <= int(high[1])


def _split(number: str) -> tuple[str, str, str]:
    match = re.fullmatch(_LAST_DIGITS, number)
    if not match:
        raise BadNumber(f"“{number}” has no digits. Enter a number that includes a count.")
    return match["before"], match["count"], match["after"]


def _count(number: str, pattern: str, year: int) -> int | None:
    if not pattern:
        return None
    before, after = (re.escape(write(part, year, 0)) for part in re.split("#+", pattern))
    # When nothing separates the year from the count, only the full width distinguishes 26123 from a count
    # alone.
    min_digits = pattern.count("#") if re.search(r"[}0-9]#|#[{0-9]", pattern) else 1
    match = re.fullmatch(f"{before}([0-9]{{{min_digits},}}){after}", number)
    return int(match[1]) if match else None
