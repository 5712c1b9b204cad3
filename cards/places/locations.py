"""Parses a location as a house number on a street, or as an intersection."""

import functools
import re
from dataclasses import dataclass

from cards.places.names import DIRECTIONS, STREET_TYPES, StreetName, street_name, words_of

_PIECE = re.compile(
    r"(?<! 1)/|[&@,;:()]|\s(?:and|at|x)\s|\s(?=#|(?:apt|unit|suite|ste|flat|rm)\b)", re.IGNORECASE
)
_INTERSECTION = re.compile(r"[/&@]|and|at|x", re.IGNORECASE)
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
    """The house numbers: a single number, a range such as a hundred block, or none."""
    streets: tuple[StreetName, ...]

    @property
    def key(self) -> str:
        """A key that is the same for every common spelling of one address."""
        number = [str(self.numbers[0])] if self.numbers else []
        return " ".join([*number, *sorted(street.core for street in self.streets)])[:200]

    def is_at(self, other: "Place") -> bool:
        """Whether this place is at the other. If the other is a whole street, any place on it counts."""
        if not other.numbers:
            return bool(other.streets) and all(self._is_on(street) for street in other.streets)
        return self._overlaps(other, 0) and self._is_on(other.streets[0])

    def is_near(self, other: "Place") -> bool:
        """Whether callers at the two places could be reporting one incident. This place may be half typed."""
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
    pieces, separators = _PIECE.split(location), [separator.strip() for separator in _PIECE.findall(location)]
    for piece in pieces:
        numbers, start = _house_numbers(piece)
        if numbers:
            return Place(numbers, (_street(piece[start:]),))
    for index, separator in enumerate(separators):
        if _INTERSECTION.fullmatch(separator):
            pieces = pieces[index : index + 2]
            break
    else:
        pieces = pieces[:1]
    return Place(range(0), tuple(street for piece in pieces if (street := _street(piece)).core))


def street_being_typed(location: str) -> tuple[str, str]:
    """Splits a location into the text to keep and the street name that is being typed after it."""
    *_, last = _PIECE.split(location)
    name = last[_house_numbers(last)[1] :].lstrip()
    return location[: len(location) - len(name)], name


def _house_numbers(piece: str) -> tuple[range, int]:
    """Returns the house numbers, and the index at which the street's name starts."""
    match = _NUMBER.match(piece)
    rest = words_of(piece[match.end() :]) if match else []
    # "5 Av" and "8 Av S" are streets. "12 St John" is a house.
    if not match or not rest or (rest[0] in STREET_TYPES and all(word in DIRECTIONS for word in rest[1:])):
        return range(0), 0
    if not match["first"]:
        return range(0), match.end()
    first = int(match["first"]) * (100 if match["xs"] else 1)
    last = first + 99 if match["xs"] or match["block"] else int(match["last"] or first)
    return range(first, (last if 0 <= last - first <= LONGEST_RANGE else first) + 1), match.end()


def _street(text: str) -> StreetName:
    """Returns the street's name without the words after it, such as "rear door" in `Oak St rear door`."""
    words = words_of(text)
    for index, word in enumerate(words):
        following = words[index + 1] if index + 1 < len(words) else ""
        is_title = word == "ST" and index == 1 and words[0] in DIRECTIONS and following
        if index and word in STREET_TYPES and following not in STREET_TYPES and not is_title:
            return street_name(words[: index + 1 + (following in DIRECTIONS)])
    return street_name(words)
