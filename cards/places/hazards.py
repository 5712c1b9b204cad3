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
    """The agency's hazards, indexed by hundred block, by a street's first letter, and by a place's name."""

    def __init__(self, hazards: Iterable[tuple[str, str]]) -> None:
        self._by_block_or_initial: dict[int | str, list[tuple[Place, Caution]]] = defaultdict(list)
        self._by_name: dict[tuple[str, ...], list[Caution]] = defaultdict(list)
        for address, text in hazards:
            place, caution = place_of(address), Caution(address, text)
            for key in _blocks(place) or _initials(place):
                self._by_block_or_initial[key].append((place, caution))
            # "Acme Chemical, 70 Dock Rd" is also indexed by its name. Only the first two words are used,
            # because a caller may not say the whole name.
            name = words_of(address.split(",")[0])
            if (
                len(name) > 1
                and not any(word.isdecimal() or word in STREET_TYPES for word in name)
                and "/" not in address
            ):
                self._by_name[tuple(name[:2])].append(caution)

    def at(self, location: str) -> list[Caution]:
        here = place_of(location)
        keys = [*_blocks(here), *_initials(here)]
        matches = [
            caution
            for key in keys
            for place, caution in self._by_block_or_initial.get(key, ())
            if here.is_at(place)
        ]
        if self._by_name:
            matches += [
                caution for pair in pairwise(words_of(location)) for caution in self._by_name.get(pair, ())
            ]
        return list(dict.fromkeys(matches))


def _blocks(place: Place) -> list[int | str]:
    return list(range(place.numbers[0] // 100, place.numbers[-1] // 100 + 1)) if place.numbers else []


def _initials(place: Place) -> list[int | str]:
    return [street.core[:1] for street in place.streets]
