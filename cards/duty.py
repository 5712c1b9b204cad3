"""Each unit as it stands in an outage: the agency's list, under whatever dispatchers have changed."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import QuerySet

from cards import queries
from cards.models import Assignment, RosterUnit, Unit
from cards.reference import Reference
from cards.vocabulary import STAMPS, UNIT_DETAILS
from dispatchfallback.core import prepared


@dataclass
class Standing:
    call_sign: str
    duty: str
    details: dict[str, str]
    chosen_channel: str
    """One that was set in this outage, as against the usual one."""
    turns: list[Assignment] = field(default_factory=list)
    """Its unfinished calls, starting with the one that it has got furthest with."""

    @property
    def is_free(self) -> bool:
        return self.duty == Unit.Duty.ON and not self.turns

    @property
    def status_label(self) -> str:
        if self.turns:
            return self.turns[0].status_label
        return "Available" if self.is_free else Unit.Duty(self.duty).label

    @property
    def details_json(self) -> str:
        return json.dumps(self.details)

    @property
    def summary(self) -> str:
        """Such as `Engine · North · Channel 2 · Lee, Ortiz`."""
        shown = self.details | {"channel": self.details["channel"] and f"Channel {self.details['channel']}"}
        return " · ".join(filter(None, (shown[name] for name in UNIT_DETAILS if name != "discipline")))


def standing_of(call_sign: str, unit: Unit | None, listed: RosterUnit | None) -> Standing:
    usual = Unit.Duty.OFF if listed and not listed.on_duty else Unit.Duty.ON
    details = {name: getattr(listed, name, "") for name in UNIT_DETAILS}
    own = unit.details if unit else {}
    return Standing(call_sign, (unit and unit.duty) or usual.value, details | own, own.get("channel", ""))


@prepared.query
def _units(outage: int | None) -> QuerySet[Unit]:
    return Unit.objects.filter(outage=outage)


@prepared.query
def unit_named(outage: int | None, call_sign: str) -> QuerySet[Unit]:
    return Unit.objects.filter(outage=outage, call_sign=call_sign)


@prepared.query
def _turns(outage: int | None) -> QuerySet[Assignment]:
    return queries.unfinished_assignments().filter(unit__outage=outage).select_related("unit")


@prepared.query
def _turns_of(unit: int) -> QuerySet[Assignment]:
    return queries.unfinished_assignments().filter(unit=unit).select_related("unit")


def standings(
    outage: int | None, reference: Reference, only: Iterable[str] | None = None
) -> dict[str, Standing]:
    """Every unit on the board by its call sign, or those named in `only`."""
    listed, names = reference.roster, None if only is None else set(only)
    if names is None or len(names) > queries.FEW:
        rows, turns = _units(outage), _turns(outage)
    else:
        rows = [unit for name in names for unit in unit_named(outage, name)]
        turns = [turn for unit in rows for turn in _turns_of(unit.pk)]
    units = {unit.call_sign: unit for unit in rows}
    known = (
        {*units, *listed} if names is None else {name for name in names if name in units or name in listed}
    )
    found = {name: standing_of(name, units.get(name), listed.get(name)) for name in sorted(known)}
    for turn in sorted(turns, key=lambda each: -list(STAMPS).index(each.status)):
        # A unit first dispatched between the two queries is in the next frame.
        if turn.call_sign in found:
            found[turn.call_sign].turns.append(turn)
    return found
