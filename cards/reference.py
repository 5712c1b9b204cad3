"""The agency's lists, for looking things up. A process reads a list again only when it has changed."""

import re
import uuid
from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import QuerySet

from cards.models import Alias, CallType, Disposition, Hazard, Priority, RosterUnit, Street
from cards.places.hazards import HazardIndex
from cards.places.locations import place_of
from cards.places.streets import StreetIndex
from cards.vocabulary import FIELDS, code, natural_order
from dispatchfallback.core import prepared
from dispatchfallback.core.lists.columns import JOINER
from dispatchfallback.core.models import ListVersion
from outages.procedures import library
from outages.procedures.shapes import Procedure

ANY_PRIORITY = "*"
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

    def _list(self, name: str, build: Callable[[], Built]) -> Built:
        version, entry = self._versions.get(name), _built.get(name)
        if entry is None or entry[0] != version:
            entry = _built[name] = version, build()
        built: Built = entry[1]
        return built

    @property
    def roster(self) -> dict[str, RosterUnit]:
        return self._list("units", lambda: {unit.call_sign: unit for unit in RosterUnit.objects.all()})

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

    def priority(self, text: str) -> Priority:
        rows = self._list("priorities", lambda: {row.code: row for row in Priority.objects.all()})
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
