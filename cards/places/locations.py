"""A location as a house number on a street, or as the streets that cross there."""

import functools
import re
from dataclasses import dataclass

from cards.places.names import DIRECTIONS, STREET_TYPES, StreetName, street_name, words_of

_PIECE = re.compile(
    r"(?<! 1)/|[&@,;:()]|\s(?:and|at|x)\s|\s(?=#|(?:apt|unit|suite|ste|flat|rm)\b)", re.IGNORECASE
)
_CROSSING = re.compile(r"[/&@]|and|at|x", re.IGNORECASE)
_NUMBER = re.compile(
    r"(?:.*?\b(?:of|near|outside|opposite|behind)\s+)??\s*"
    r"(?:(?P<first>[0-9]{1,6})(?:(?P<xs>xx)|[a-z]|-(?P<last>[0-9]{1,6})|\s1/2)?\s+|(?=bl(?:oc)?k\s))"
    r"(?P<block>bl(?:oc)?k\.?\s+(?:of\s+)?)?",
    re.IGNORECASE,
)
LONGEST_RANGE = 10_000


@dataclass(frozen=True)
class Place:
    numbers: range
    """The house numbers: one, a block's hundred, or none."""
    streets: tuple[StreetName, ...]

    @property
    def key(self) -> str:
        """The same for every usual spelling of one address."""
        number = [str(self.numbers[0])] if self.numbers else []
        return " ".join([*number, *sorted(street.core for street in self.streets)])[:200]

    def is_at(self, other: "Place") -> bool:
        """Whether this is the other place, or lies on it where that is a whole street."""
        if not other.numbers:
            return bool(other.streets) and all(self._is_on(street) for street in other.streets)
        return self._overlaps(other, 0) and self._is_on(other.streets[0])

    def is_near(self, other: "Place") -> bool:
        """Whether two callers could be reporting one thing. This place may be only half typed."""
        shared = [
            mine for mine in self.streets if any(mine.could_be(s, unfinished=True) for s in other.streets)
        ]
        if self.numbers and other.numbers:
            return bool(shared) and self._overlaps(other, 99)
        return bool(shared) and len(shared) >= min(len(self.streets), len(other.streets))

    def _is_on(self, street: StreetName) -> bool:
        return any(mine.could_be(street) for mine in self.streets)

    def _overlaps(self, other: "Place", margin: int) -> bool:
        mine, theirs = self.numbers, other.numbers
        return bool(mine) and mine[0] - margin <= theirs[-1] and theirs[0] <= mine[-1] + margin


@functools.lru_cache(maxsize=4096)
def place_of(location: str) -> Place:
    pieces, marks = _PIECE.split(location), [mark.strip() for mark in _PIECE.findall(location)]
    for piece in pieces:
        numbers, start = _house_numbers(piece)
        if numbers:
            return Place(numbers, (_street(piece[start:]),))
    for index, mark in enumerate(marks):
        if _CROSSING.fullmatch(mark):
            pieces = pieces[index : index + 2]
            break
    else:
        pieces = pieces[:1]
    return Place(range(0), tuple(street for piece in pieces if (street := _street(piece)).core))


def street_being_typed(location: str) -> tuple[str, str]:
    """The text that is to stay as it is, and the street name that follows it."""
    *_, last = _PIECE.split(location)
    name = last[_house_numbers(last)[1] :].lstrip()
    return location[: len(location) - len(name)], name


def _house_numbers(piece: str) -> tuple[range, int]:
    """The numbers, and where the street's name starts."""
    found = _NUMBER.match(piece)
    rest = words_of(piece[found.end() :]) if found else []
    # "5 Av" and "8 Av S" are streets. "12 St John" is a house.
    if not found or not rest or (rest[0] in STREET_TYPES and all(word in DIRECTIONS for word in rest[1:])):
        return range(0), 0
    if not found["first"]:
        return range(0), found.end()
    first = int(found["first"]) * (100 if found["xs"] else 1)
    last = first + 99 if found["xs"] or found["block"] else int(found["last"] or first)
    return range(first, (last if 0 <= last - first <= LONGEST_RANGE else first) + 1), found.end()


def _street(text: str) -> StreetName:
    """The name, without any words that follow it, as in `Oak St rear door`."""
    words = words_of(text)
    for index, word in enumerate(words):
        following = words[index + 1] if index + 1 < len(words) else ""
        is_title = word == "ST" and index == 1 and words[0] in DIRECTIONS and following
        if index and word in STREET_TYPES and following not in STREET_TYPES and not is_title:
            return street_name(words[: index + 1 + (following in DIRECTIONS)])
    return street_name(words)
