"""Each unit as it stands in an outage: the agency's list, under whatever dispatchers have changed."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field

from cards import queries
from cards.models import Assignment, RosterUnit, Unit
from cards.reference import Reference
from cards.vocabulary import STAMPS, UNIT_DETAILS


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


def standings(
    outage: int | None, reference: Reference, only: Iterable[str] | None = None
) -> dict[str, Standing]:
    """Every unit on the board by its call sign, or those named in `only`."""
    rows = Unit.objects.filter(outage=outage)
    turns = queries.unfinished_assignments().filter(unit__outage=outage).select_related("unit")
    listed = reference.roster
    if only is not None:
        names = set(only)
        rows, turns = rows.filter(call_sign__in=names), turns.filter(unit__call_sign__in=names)
        listed = {name: listed[name] for name in names & listed.keys()}
    units = {unit.call_sign: unit for unit in rows}
    found = {name: standing_of(name, units.get(name), listed.get(name)) for name in sorted({*units, *listed})}
    for turn in sorted(turns, key=lambda each: -list(STAMPS).index(each.status)):
        # A unit first dispatched between the two queries is in the next frame.
        if turn.call_sign in found:
            found[turn.call_sign].turns.append(turn)
    return found
