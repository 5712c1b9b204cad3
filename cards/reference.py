"""The agency's lists, for looking things up. A process reads a list again only when it has changed."""

import re
import uuid
from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import QuerySet

from cards.fields import FIELDS
from cards.models import Alias, CallType, Disposition, Hazard, Priority, RosterUnit, StatusTimer, Street
from cards.places.hazards import HazardIndex
from cards.places.locations import place_of
from cards.places.streets import StreetIndex
from cards.vocabulary import STOP_TYPES, code, natural_order, sign_key
from dispatchfallback.core import prepared
from dispatchfallback.core.lists.columns import JOINER
from dispatchfallback.core.models import ListVersion
from outages.procedures import library
from outages.procedures.shapes import Procedure

ANY_PRIORITY = "*"
# The minutes in each status before a unit is overdue, where the agency's list has no row for it.
USUAL_TIMERS = {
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
    """Make one for each piece of work: it costs one query."""

    def __init__(self) -> None:
        self._versions = dict(_versions())

    def _list(self, name: str, build: Callable[[], Built], form: str = "") -> Built:
        """`form` tells apart several things that are built from one list."""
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
    def unit_grouping(self) -> tuple[str, ...]:
        """The details by which the unit list is divided: the most that give only a few groups."""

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
            "timers", lambda: USUAL_TIMERS | dict(StatusTimer.objects.values_list("status", "minutes"))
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
            "procedures", lambda: next((each for each in library.enabled().values() if each.signals), None)
        )

    def call_type(self, text: str) -> CallType | None:
        return self.call_types.get(code(text))

    def disposition_code(self, text: str) -> str:
        """The agency's code for what was typed, which may be its description, or else the text itself."""
        found = self.dispositions.get(code(text))
        return found.code if found else text

    @property
    def priorities(self) -> dict[str, Priority]:
        return self._list("priorities", lambda: {row.code: row for row in Priority.objects.all()})

    @property
    def assumed_priority(self) -> Priority:
        """What a call with no priority is treated as: the last urgent one, or else the first of all."""
        rows = sorted(self.priorities.values(), key=lambda row: (row.rank is None, row.rank))
        return ([row for row in rows if row.urgent][-1:] or rows[:1] or [Priority(rank=0)])[0]

    def lacks_priority(self, text: str) -> bool:
        """Whether it is empty, or a word such as “high” that says nothing to this agency's lists."""
        name = code(text)
        if not name or name in self.priorities or re.match(r"P? ?\d+\b", name):
            return not name
        brought = self._list(
            "call-types", lambda: {row.priority for row in self.call_types.values()}, " bring"
        )
        return name not in brought

    def treated_as(self, text: str) -> Priority:
        """The priority that sets a call's place and timers. One that nobody has judged may be the worst."""
        return self.assumed_priority if self.lacks_priority(text) else self.priority(text)

    def board_rank(self, text: str) -> tuple[int, str]:
        """As `rank`, but a call with no priority stands among the urgent ones."""
        return self.rank(self.assumed_priority.code if self.lacks_priority(text) else text)

    def priority(self, text: str) -> Priority:
        rows = self.priorities
        number = re.match(r"P? ?0*(\d+)\b", code(text))
        names = (code(text), number and number[1], ANY_PRIORITY)
        return next((rows[name] for name in names if name in rows), Priority())

    def rank(self, priority: str) -> tuple[int, str]:
        """Sorts the most urgent first, and no priority last."""
        rank = self.priority(priority).rank
        return 1000 if rank is None else rank, natural_order(priority) or "z"

    def district_at(self, location: str) -> str:
        districts = {self.streets.district_of(street) for street in place_of(location).streets}
        certain = [district for district in districts if district and JOINER not in district]
        return certain[0][: FIELDS["district"].limit] if len(certain) == 1 else ""


def _by_name(rows: list[Coded]) -> dict[str, Coded]:
    """By code, and by description where only one row has it."""
    described: dict[str, list[Coded]] = {}
    for row in rows:
        described.setdefault(code(row.description), []).append(row)
    return {text: same[0] for text, same in described.items() if text and len(same) == 1} | {
        row.code: row for row in rows
    }
