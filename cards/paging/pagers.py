"""Finds the addresses at which a unit is paged: its own, and its station's."""

from dataclasses import dataclass, field
from typing import NamedTuple

from cards.models import StationPager
from cards.reference import Reference
from cards.vocabulary import station_key
from dispatchfallback.core.sending import addresses


class Pager(NamedTuple):
    address: str
    station: str = ""
    """The station's name, unless the address is the unit's own."""


@dataclass
class Listing:
    """A unit or a station that has addresses."""

    name: str
    list_name: str
    key: str
    addresses: list[str]
    units: list[str] = field(default_factory=list)
    """The units of a station."""


def of_unit(call_sign: str, reference: Reference) -> list[Pager]:
    unit = reference.roster.get(call_sign)
    if unit is None:
        return []
    pagers = [Pager(address) for address in addresses.split(unit.pager)]
    if station := reference.station_pagers.get(station_key(unit.station)):
        pagers += [Pager(address, _name_of(station)) for address in addresses.split(station.pager)]
    distinct: dict[str, Pager] = {}
    for pager in pagers:
        distinct.setdefault(address_key(pager.address), pager)
    return list(distinct.values())


def address_key(address: str) -> str:
    """Return a key that is the same for two spellings of one address. A recipient's case can matter."""
    service, colon, recipient = address.partition(":")
    return f"{service.lower()}{colon}{recipient}"


def listings(reference: Reference) -> list[Listing]:
    """Return every station and then every unit that has an address."""
    roster = reference.roster.values()
    stations = [
        Listing(
            _name_of(station),
            "station-pagers",
            station.key,
            addresses.split(station.pager),
            [unit.call_sign for unit in roster if station_key(unit.station) == key],
        )
        for key, station in reference.station_pagers.items()
    ]
    units = [Listing(unit.call_sign, "units", unit.key, addresses.split(unit.pager)) for unit in roster]
    return [listing for listing in (*stations, *units) if listing.addresses]


def _name_of(station: StationPager) -> str:
    return f"Station {station.name}" if station.name[:1].isdigit() else station.name
