"""Reads how long someone expects a failure to last, from the words that they typed."""

import re
from datetime import timedelta

# Answers are at most this long. Anything after it is not read.
MAX_LENGTH = 500

_UNITS = {
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), timedelta(minutes=1)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), timedelta(hours=1)),
    **dict.fromkeys(("d", "day", "days"), timedelta(days=1)),
    **dict.fromkeys(("week", "weeks"), timedelta(weeks=1)),
}
_WORDS_FROM_TWO = ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
_NUMBERS = {
    "half an?": 0.5,
    "(?:a )?couple(?: of)?": 2,
    "(?:a )?few|several": 3,
    "an?|one": 1,
    **{word: number for number, word in enumerate(_WORDS_FROM_TWO, 2)},
}
# A number with four digits or a leading zero is a time of day, as in "until 1430 hours".
_AMOUNT = re.compile(
    rf"(?<![\d.:/])((?:0|[1-9]\d{{0,2}})(?:\.\d+)?|\.\d+)\+?[ -]?({'|'.join(_UNITS)})(?![a-z])"
)
_LONG = re.compile(r"\b(?:all day|all night|overnight|tomorrow|indefinite(?:ly)?|days|weeks)\b")
_AT_LEAST = re.compile(r"\b(?:over|more than|longer than|at least|or more|or longer|plus|and a half)\b|[+>]")
_AT_MOST = re.compile(r"\b(?:no|not) (?:over|more than|longer than)\b")


def expected_length(text: str) -> timedelta | None:
    """Return the length of time that the text gives, or None if it gives none.

    A range such as "1 to 3 hours" is read as its longer end, and "over 2 hours" as a minute more than that.
    """
    text = " ".join(text[:MAX_LENGTH].casefold().split())
    for words, number in _NUMBERS.items():
        text = re.sub(rf"\b(?:{words})(?=[ -])", str(number), text)
    longest, total, last_unit = None, timedelta(), timedelta()
    for amount, name in _AMOUNT.findall(text):
        unit = _UNITS[name]
        # A smaller unit after a larger one continues the same length, as in "2h 30m".
        total = (total if unit < last_unit else timedelta()) + float(amount) * unit
        longest, last_unit = max(longest or total, total), unit
    if longest is None:
        return timedelta(hours=12) if _LONG.search(text) else None
    is_minimum = _AT_LEAST.search(text) and not _AT_MOST.search(text)
    return longest + timedelta(minutes=1 if is_minimum else 0)
