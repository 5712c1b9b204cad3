"""Each unit's current state in an outage: the agency's unit list, plus whatever dispatchers have changed."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from cards import queries
from cards.models import Assignment, RosterUnit, Unit
from cards.reference import Reference
from cards.statuses import STAMPS, STATUSES
from cards.vocabulary import UNIT_DETAILS, sign_key
from dispatchfallback.core import prepared


@dataclass
class BoardUnit:
    """A unit as the board shows it."""

    call_sign: str
    duty: str
    details: dict[str, str]
    chosen_channel: str
    """The channel that was set during this outage, as opposed to the unit's usual channel."""
    assignments: list[Assignment] = field(default_factory=list)
    """The unit's unfinished assignments, starting with the one that is furthest along."""
    state: dict[str, Any] = field(default_factory=dict)
    freed: datetime | None = None

    @property
    def is_free(self) -> bool:
        return self.status == "available"

    @property
    def status(self) -> str:
        """The unit's status, as a key of `statuses.STATUSES`."""
        if self.assignments:
            return "in_cad" if self.assignments[0].card.off_board else self.assignments[0].status
        if self.duty != Unit.Duty.ON and "emergency" not in self.state:
            return self.duty
        return "busy" if self.activity else "available"

    @property
    def activity(self) -> str:
        """What keeps the unit from taking a call when it is not already on one."""
        relay = "Relay" if "relay" in self.state else ""
        return "Emergency" if "emergency" in self.state else self.state.get("activity") or relay

    @property
    def status_label(self) -> str:
        return self.activity if self.status == "busy" else STATUSES[self.status].label

    @property
    def letter(self) -> str:
        return STATUSES[self.status].letter

    @property
    def place(self) -> str:
        if self.assignments:
            return self.assignments[0].whereabouts
        return next(
            (self.state[name] for name in ("place", "emergency_place", "relay") if name in self.state), ""
        )

    @property
    def since(self) -> datetime | None:
        """When the unit's current status began, if that is known."""
        if self.assignments:
            return self.assignments[0].since
        return max(filter(None, (self.time_of("since"), self.time_of("emergency"), self.freed)), default=None)

    def time_of(self, name: str) -> datetime | None:
        return datetime.fromisoformat(self.state[name]) if name in self.state else None

    @property
    def details_json(self) -> str:
        return json.dumps(self.details)

    @property
    def summary(self) -> str:
        """The unit's details on one line, such as `Engine · North · Channel 2 · Lee, Ortiz`."""
        shown = self.details | {"channel": self.details["channel"] and f"Channel {self.details['channel']}"}
        return " · ".join(filter(None, (shown[name] for name in UNIT_DETAILS if name != "discipline")))


def board_unit_of(call_sign: str, unit: Unit | None, listed: RosterUnit | None) -> BoardUnit:
    """Combines a unit's row in this outage with its row in the agency's list. Either may be missing."""
    default_duty = Unit.Duty.OFF if listed and not listed.on_duty else Unit.Duty.ON
    details = {name: getattr(listed, name, "") for name in UNIT_DETAILS}
    overrides = unit.details if unit else {}
    board_unit = BoardUnit(
        call_sign,
        (unit and unit.duty) or default_duty.value,
        details | overrides,
        overrides.get("channel", ""),
    )
    if unit:
        board_unit.state, board_unit.freed = unit.state, unit.freed
    return board_unit


def resolve_call_sign(outage: int | None, reference: Reference, typed: str) -> str:
    """Returns the board's spelling of a call sign, ignoring spaces and punctuation. An exact match wins."""
    if not typed or typed in reference.roster:
        return typed
    on_board = [name for (name,) in _call_signs(outage)]
    if typed in on_board:
        return typed
    key = sign_key(typed)
    added = (name for name in on_board if sign_key(name) == key)
    return reference.roster_keys.get(key) or min(added, default=typed)


@prepared.query
def _call_signs(outage: int | None) -> QuerySet[Unit, tuple[str]]:
    return Unit.objects.filter(outage=outage).values_list("call_sign")


@prepared.query
def _units(outage: int | None) -> QuerySet[Unit]:
    return Unit.objects.filter(outage=outage)


@prepared.query
def unit_named(outage: int | None, call_sign: str) -> QuerySet[Unit]:
    return Unit.objects.filter(outage=outage, call_sign=call_sign)


@prepared.query
def _unfinished_in_outage(outage: int | None) -> QuerySet[Assignment]:
    return queries.unfinished_assignments().filter(unit__outage=outage).select_related("unit")


@prepared.query
def _unfinished_for_unit(unit: int) -> QuerySet[Assignment]:
    return queries.unfinished_assignments().filter(unit=unit).select_related("unit")


def board_units(
    outage: int | None, reference: Reference, only: Iterable[str] | None = None
) -> dict[str, BoardUnit]:
    """Returns every unit on the board, or just those named in `only`, by call sign."""
    roster, names = reference.roster, None if only is None else set(only)
    if names is None or len(names) > queries.MAX_SINGLE_READS:
        rows, assignments = _units(outage), _unfinished_in_outage(outage)
    else:
        rows = [unit for name in names for unit in unit_named(outage, name)]
        assignments = [assignment for unit in rows for assignment in _unfinished_for_unit(unit.pk)]
    units = {unit.call_sign: unit for unit in rows}
    known = (
        {*units, *roster} if names is None else {name for name in names if name in units or name in roster}
    )
    by_call_sign = {name: board_unit_of(name, units.get(name), roster.get(name)) for name in sorted(known)}
    for assignment in sorted(
        assignments,
        key=lambda assignment: (assignment.card.off_board, -list(STAMPS).index(assignment.status)),
    ):
        # A unit that was first dispatched between the two queries is skipped here, and appears in the next
        # frame.
        if assignment.call_sign in by_call_sign:
            by_call_sign[assignment.call_sign].assignments.append(assignment)
    return by_call_sign
