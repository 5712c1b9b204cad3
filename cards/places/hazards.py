"""Finds the hazards that are noted for a place."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from cards.places.locations import Place, place_of
from cards.places.names import STREET_TYPES, words_of


class Caution(NamedTuple):
    address: str
    text: str


class HazardIndex:
    def __init__(self, hazards: Iterable[tuple[str, str]]) -> None:
        self._filed: dict[int | str, list[tuple[Place, Caution]]] = defaultdict(list)
        self._named: dict[tuple[str, ...], list[Caution]] = defaultdict(list)
        for address, text in hazards:
            place, caution = place_of(address), Caution(address, text)
            for key in _blocks(place) or _initials(place):
                self._filed[key].append((place, caution))
            # "Acme Chemical, 70 Dock Rd" is also known by its name, and a caller may give only the start of
            # that.
            name = words_of(address.split(",")[0])
            if (
                len(name) > 1
                and not any(word.isdecimal() or word in STREET_TYPES for word in name)
                and "/" not in address
            ):
                self._named[tuple(name[:2])].append(caution)

    def at(self, location: str) -> list[Caution]:
        here = place_of(location)
        keys = [*_blocks(here), *_initials(here)]
        found = [caution for key in keys for place, caution in self._filed.get(key, ()) if here.is_at(place)]
        if self._named:
            found += [
                caution for pair in pairwise(words_of(location)) for caution in self._named.get(pair, ())
            ]
        return list(dict.fromkeys(found))


def _blocks(place: Place) -> list[int | str]:
    return list(range(place.numbers[0] // 100, place.numbers[-1] // 100 + 1)) if place.numbers else []


def _initials(place: Place) -> list[int | str]:
    return [street.core[:1] for street in place.streets]
