"""Cached lookups in the agency's lists. A process reads a list again only when the list has changed."""

import re
import uuid
from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import QuerySet

from cards.fields import FIELDS
from cards.models import (
    Alias,
    CallType,
    Disposition,
    Hazard,
    Page,
    Priority,
    RosterUnit,
    StationPager,
    StatusTimer,
    Street,
)
from cards.places.hazards import HazardIndex
from cards.places.locations import place_of
from cards.places.streets import StreetIndex
from cards.vocabulary import STOP_TYPES, code, natural_order, sign_key, station_key
from dispatchfallback.core import prepared
from dispatchfallback.core.lists.columns import JOINER
from dispatchfallback.core.models import ListVersion
from outages.procedures import library
from outages.procedures.definitions import Procedure

ANY_PRIORITY = "*"
# The minutes in each status before a unit is overdue, where the agency's list has no row for it.
DEFAULT_TIMERS = {
    "dispatched": 3,
    "en_route": 15,
    "arrived": 30,
    "traffic_stop": 5,
    "transporting": 30,
    "at_hospital": 45,
    "busy": 45,
    "out": None,
    "available": None,
}
# With more groups than this, their headings would push units off the screen.
MAX_UNIT_GROUPS = 6
Built = TypeVar("Built")
Coded = TypeVar("Coded", CallType, Disposition)
_built: dict[str, tuple[uuid.UUID | None, Any]] = {}


@prepared.query
def _versions() -> QuerySet[ListVersion, tuple[str, uuid.UUID]]:
    return ListVersion.objects.values_list("name", "version")


class Reference:
    """The agency's lists. Create one for each request or action; doing so costs one query."""

    def __init__(self) -> None:
        self._versions = dict(_versions())

    def _list(self, name: str, build: Callable[[], Built], form: str = "") -> Built:
        """Returns a cached value built from a list. `form` distinguishes values built from the same list."""
        version, entry = self._versions.get(name), _built.get(name + form)
        if entry is None or entry[0] != version:
            entry = _built[name + form] = version, build()
        built: Built = entry[1]
        return built

    @property
    def roster(self) -> dict[str, RosterUnit]:
        return self._list("units", lambda: {unit.call_sign: unit for unit in RosterUnit.objects.all()})

    @property
    def roster_keys(self) -> dict[str, str]:
        return self._list("units", lambda: {sign_key(name): name for name in self.roster}, " by key")

    @property
    def station_pagers(self) -> dict[str, StationPager]:
        if "station-pagers" not in self._versions:
            return {}
        return self._list(
            "station-pagers", lambda: {station_key(row.name): row for row in StationPager.objects.all()}
        )

    @property
    def uses_paging(self) -> bool:
        """Whether anyone has a pager address, or had been paged when the last address was removed."""
        has_pagers = self._list("units", lambda: any(unit.pager for unit in self.roster.values()), " pagers")
        return bool(has_pagers or self.station_pagers) or any(
            self._list(name, Page.objects.exists, " paged")
            for name in ("units", "station-pagers")
            if name in self._versions
        )

    @property
    def unit_grouping(self) -> tuple[str, ...]:
        """The details to group the unit list by: as many as possible without making too many groups."""

        def choose() -> tuple[str, ...]:
            for names in (("discipline", "district"), ("discipline",)):
                groups = {tuple(code(getattr(unit, name)) for name in names) for unit in self.roster.values()}
                if len(groups) <= MAX_UNIT_GROUPS:
                    return names
            return ()

        return self._list("units", choose, " grouped")

    @property
    def status_minutes(self) -> dict[str, int | None]:
        return self._list(
            "timers", lambda: DEFAULT_TIMERS | dict(StatusTimer.objects.values_list("status", "minutes"))
        )

    @property
    def stop_type(self) -> str:
        return next((listed.code for name in STOP_TYPES if (listed := self.call_type(name))), STOP_TYPES[0])

    @property
    def call_types(self) -> dict[str, CallType]:
        return self._list("call-types", lambda: _by_name(list(CallType.objects.all())))

    @property
    def dispositions(self) -> dict[str, Disposition]:
        return self._list("dispositions", lambda: _by_name(list(Disposition.objects.all())))

    @property
    def streets(self) -> StreetIndex:
        return self._list("streets", lambda: StreetIndex(Street.objects.values_list("name", "district")))

    @property
    def hazards(self) -> HazardIndex:
        return self._list("hazards", lambda: HazardIndex(Hazard.objects.values_list("address", "text")))

    @property
    def aliases(self) -> dict[str, str]:
        return self._list("aliases", lambda: dict(Alias.objects.values_list("word", "verb")))

    @property
    def radio(self) -> Procedure | None:
        """The procedure that has the signals for closing a channel, if one is turned on."""
        return self._list(
            "procedures",
            lambda: next((procedure for procedure in library.enabled().values() if procedure.signals), None),
        )

    @property
    def procedures(self) -> dict[str, library.Entry]:
        return self._list("procedures", library.entries, " by id")

    def call_type(self, text: str) -> CallType | None:
        return self.call_types.get(code(text))

    def disposition_code(self, text: str) -> str:
        """Returns the agency's code for a typed code or description. Unlisted text is returned as is."""
        disposition = self.dispositions.get(code(text))
        return disposition.code if disposition else text

    @property
    def priorities(self) -> dict[str, Priority]:
        return self._list("priorities", lambda: {row.code: row for row in Priority.objects.all()})

    @property
    def assumed_priority(self) -> Priority:
        """The priority used for a call that has none: the lowest urgent one, or else the highest of all."""
        rows = sorted(self.priorities.values(), key=lambda row: (row.rank is None, row.rank))
        return ([row for row in rows if row.urgent][-1:] or rows[:1] or [Priority(rank=0)])[0]

    def lacks_priority(self, text: str) -> bool:
        """Whether the priority is empty, or is a word such as "high" that is not in the agency's lists."""
        name = code(text)
        if not name or name in self.priorities or re.match(r"P? ?\d+\b", name):
            return not name
        call_type_priorities = self._list(
            "call-types", lambda: {row.priority for row in self.call_types.values()}, " priorities"
        )
        return name not in call_type_priorities

    def treated_as(self, text: str) -> Priority:
        """Returns the priority that sets a call's position and timers.

        A call that nobody has prioritized could be serious, so it gets `assumed_priority`.
        """
        return self.assumed_priority if self.lacks_priority(text) else self.priority(text)

    def board_rank(self, text: str) -> tuple[int, str]:
        """Works like `rank`, except that a call with no priority sorts among the urgent calls."""
        return self.rank(self.assumed_priority.code if self.lacks_priority(text) else text)

    def priority(self, text: str) -> Priority:
        rows = self.priorities
        number = re.match(r"P? ?0*(\d+)\b", code(text))
        names = (code(text), number and number[1], ANY_PRIORITY)
        return next((rows[name] for name in names if name in rows), Priority())

    def rank(self, priority: str) -> tuple[int, str]:
        """Returns a sort key that puts the most urgent priority first and an empty priority last."""
        rank = self.priority(priority).rank
        return 1000 if rank is None else rank, natural_order(priority) or "z"

    def district_at(self, location: str) -> str:
        districts = {self.streets.district_of(street) for street in place_of(location).streets}
        certain = [district for district in districts if district and JOINER not in district]
        return certain[0][: FIELDS["district"].limit] if len(certain) == 1 else ""


def _by_name(rows: list[Coded]) -> dict[str, Coded]:
    """Indexes rows by code, and also by description where the description is unique."""
    described: dict[str, list[Coded]] = {}
    for row in rows:
        described.setdefault(code(row.description), []).append(row)
    return {text: same[0] for text, same in described.items() if text and len(same) == 1} | {
        row.code: row for row in rows
    }
