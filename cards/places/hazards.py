"""Finds the hazards that are noted for a place."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from cards.places.locations import Place, place_of


class Caution(NamedTuple):
    address: str
    text: str


class HazardIndex:
    def __init__(self, hazards: Iterable[tuple[str, str]]) -> None:
        self._filed: dict[int | str, list[tuple[Place, Caution]]] = defaultdict(list)
        for address, text in hazards:
            place = place_of(address)
            keys: Iterable[int | str] = place.numbers or [street.core[0] for street in place.streets]
            for key in keys:
                self._filed[key].append((place, Caution(address, text)))

    def at(self, location: str) -> list[Caution]:
        here = place_of(location)
        keys: list[int | str] = [*here.numbers, *(street.core[0] for street in here.streets)]
        found = (caution for key in keys for place, caution in self._filed.get(key, ()) if here.is_at(place))
        return list(dict.fromkeys(found))
