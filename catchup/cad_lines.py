"""The commands that put a call into CAD: CU and CH for a closed card, MR and CH for an open one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

SEPARATOR = ", "


@dataclass(frozen=True)
class UnitTimes:
    unit: str = ""
    dispatched: datetime | None = None
    en_route: datetime | None = None
    arrived: datetime | None = None
    cleared: datetime | None = None


def lines_for(
    *,
    received: datetime,
    closed: datetime | None,
    disposition: str,
    units: Sequence[UnitTimes],
    zone: ZoneInfo,
    in_cad: bool = False,
) -> list[str]:
    """One card's commands. The first of `units` is the primary. `in_cad`: CAD has the incident already."""
    start = received.astimezone(zone)

    def slots(unit: UnitTimes) -> list[str]:
        times = (unit.dispatched, unit.en_route, unit.arrived, unit.cleared)
        local = (time.astimezone(zone) if time else None for time in times)
        return [
            time.strftime("%H%M%S" if time.date() == start.date() else "%y%m%d%H%M%S") if time else ""
            for time in local
        ]

    primary, *backing = units or [UnitTimes(cleared=closed)]
    # RT is never left out: CAD would silently put the current hour in its place.
    times = [f"{start:%y%m%d%H%M%S}", *slots(primary)]
    first = (
        ["CU", _slot(primary.unit), *times, _slot(disposition)] if closed and not in_cad else ["MR", *times]
    )
    return [
        SEPARATOR.join(line)
        for line in (first, *(["CH", _slot(unit.unit), *slots(unit)] for unit in backing))
    ]


def one_line(text: str) -> str:
    """The text with nothing in it that a terminal would take as Enter, Tab or any other key."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())


def _slot(text: str) -> str:
    """No text on a card may add a field or a line to a command."""
    return one_line(text.replace(",", " "))
