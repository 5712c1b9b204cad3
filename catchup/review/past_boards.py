"""Rebuilds the board at a past time. Times include later corrections, but text is as it read then."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Q, TextField
from django.db.models.functions import Cast

from cards import involved, queries
from cards import subjects as card_subjects
from cards.changes import CardChange, What, on_cards, on_units
from cards.duty import BoardUnit
from cards.fields import FIELDS
from cards.models import Card, Note, Unit
from cards.reference import Reference
from cards.statuses import STAMPS, STATUSES
from cards.vocabulary import natural_order
from catchup.review.sections import level_periods
from dispatchfallback.core.models import JournalEntry
from outages import subjects as outage_subjects
from outages.models import Outage

# Before this migration, a call left the board as soon as it was entered into CAD.
_UPGRADE = ("cards", "0006_timers_and_ten_codes")


@dataclass
class PastCall:
    card: Card
    """The card, with its text changed back to what it was. It must never be saved."""
    units: list[tuple[str, str, datetime | None]]
    notes: list[Note]
    detail_lines: list[str] = field(default_factory=list)
    """Lines for any units that were away from the call's address, then for its people, vehicles and tows."""


@dataclass
class PastBoard:
    levels: list[str]
    waiting: list[PastCall]
    active: list[PastCall]
    free: list[str]
    away: list[tuple[str, str]]
    busy: list[tuple[str, str, str]] = field(default_factory=list)
    """Each unit that was busy without a call, with its activity and its place."""
    emergencies: list[str] = field(default_factory=list)
    off_board: list[PastCall] = field(default_factory=list)
    """Open calls that had left the board for CAD."""


def board_at(outage: Outage, moment: datetime) -> PastBoard:
    reference = Reference()
    cards = queries.whole_cards().filter(
        Q(closed=None) | Q(closed__gt=moment), outage=outage, received__lte=moment
    )
    by_number = {card.number: card for card in cards}
    earlier: dict[str, list[CardChange]] = {number: [] for number in by_number}
    later: dict[str, list[CardChange]] = {number: [] for number in by_number}
    for entry in JournalEntry.objects.filter(
        mentions__kind=card_subjects.CARD, mentions__name__in=by_number
    ).distinct():
        for change in on_cards(entry.changes):
            if card := by_number.get(change["card"]):
                # The action that opened a card always counts as earlier, even if the received time was later
                # moved back.
                is_earlier = entry.at <= moment or entry.action_id == card.opened_by
                (earlier if is_earlier else later)[card.number].append(change)
    for number, card in by_number.items():
        _rewind(card, earlier[number], later[number], moment)
    every_call = [_call_at(card, moment, earlier[number]) for number, card in by_number.items()]
    calls = [call for call in every_call if not call.card.off_board]
    on_calls = {name for call in every_call for name, _, _ in call.units}
    states = _unit_states(outage, moment)
    duties = dict.fromkeys(filter(states.get, states), "on") | _duty_statuses(outage, moment, reference)
    idle = [
        BoardUnit(name, duties[name], {}, "", state=states.get(name, {}))
        for name in sorted(duties, key=natural_order)
        if name not in on_calls
    ]
    return PastBoard(
        levels=[
            name
            for failure in outage.failures.all()
            for name, began, ended in level_periods(failure)
            if began <= moment and (ended is None or moment < ended)
        ],
        waiting=sorted(
            (call for call in calls if not call.units),
            key=lambda call: reference.board_rank(call.card.priority),
        ),
        active=[call for call in calls if call.units],
        free=[unit.call_sign for unit in idle if unit.is_free],
        away=[(unit.call_sign, unit.status_label) for unit in idle if unit.status in Unit.Duty.values],
        busy=[(unit.call_sign, unit.activity, unit.place) for unit in idle if unit.status == "busy"],
        emergencies=sorted((name for name in states if "emergency" in states[name]), key=natural_order),
        off_board=[call for call in every_call if call.card.off_board],
    )


def _rewind(card: Card, earlier: list[CardChange], later: list[CardChange], moment: datetime) -> None:
    """Change the card, in memory only, to how it was at `moment`."""
    for change in reversed(later):
        if change["what"] in (*FIELDS, What.INCOMPLETE):
            setattr(card, change["what"], change["was"])
    # The rest is replayed forward, because reopening a card takes it back from CAD without recording that as
    # a separate change.
    entries: dict[str, involved.Entry | None] = {}
    in_cad = off_board = is_by_the_old_rule = False
    for change in earlier:
        what, value = change["what"], change["value"]
        if what == What.INVOLVED:
            entries[(value or change["was"])["id"]] = value
        elif what == "closed" and not value:
            in_cad = off_board = False
        elif what == What.OFF_BOARD:
            off_board, is_by_the_old_rule = value, False
        elif what == What.IN_CAD:
            in_cad = value
            if not change.get("stays_on_board"):
                off_board, is_by_the_old_rule = value, True
    if off_board and is_by_the_old_rule and _is_after_upgrade(moment):
        # Unless CAD's return had been announced, the upgrade returned the call to the board without a journal
        # entry.
        off_board = next((each["was"] for each in later if each["what"] == What.OFF_BOARD), card.off_board)
    card.in_cad, card.off_board, card.involved = in_cad, off_board, list(filter(None, entries.values()))


def _is_after_upgrade(moment: datetime) -> bool:
    app, name = _UPGRADE
    return MigrationRecorder.Migration.objects.filter(app=app, name=name, applied__lte=moment).exists()


def _call_at(card: Card, moment: datetime, earlier: list[CardChange]) -> PastCall:
    details = {(each["turn"], each["what"]): each["value"] for each in earlier if "turn" in each}
    units, places = [], []
    for assignment in card.units:
        reached = [(name, time) for name, time in assignment.times.items() if time and time <= moment]
        # A unit that put itself on the call was not on it until its first time.
        was_there = assignment.found_as in STAMPS
        if (reached or was_there) and "cleared" not in dict(reached):
            name, since = reached[-1] if reached else (assignment.found_as, None)
            units.append((str(assignment), STATUSES[name].label, since))
            place, destination = (
                details.get((assignment.pk, "place")),
                details.get((assignment.pk, "destination")),
            )
            if place:
                places.append(f"{assignment} at {place}")
            elif destination and name in ("transporting", "at_hospital"):
                places.append(f"{assignment} {'to' if name == 'transporting' else 'at'} {destination}")
    notes = [note for note in card.notes.all() if note.at <= moment]
    return PastCall(card, units, notes, [*places, *involved.lines_of(card.involved)])


def _unit_states(outage: Outage, moment: datetime) -> dict[str, dict[str, Any]]:
    """Return each unit's `Unit.state` as it was at `moment`."""
    entries = JournalEntry.objects.filter(outage=outage.number, at__lte=moment)
    # Few entries change a state, so this text search saves parsing all the others.
    candidates = entries.alias(text=Cast("changes", TextField())).filter(text__contains='"state"')
    states: dict[str, dict[str, Any]] = {}
    for changes in candidates.values_list("changes", flat=True):
        for change in on_units(changes, What.STATE):
            # A backdated change also carries keys that were set after `moment`, so apply only the keys that
            # it changed.
            was, value, state = change["was"], change["value"], states.get(change["unit"], {})
            unchanged = {name: each for name, each in state.items() if name in value or name not in was}
            changed = {name: each for name, each in value.items() if each != was.get(name)}
            states[change["unit"]] = unchanged | changed
    return states


def _duty_statuses(outage: Outage, moment: datetime, reference: Reference) -> dict[str, str]:
    """Return each unit's duty status. Past rosters are not kept, so it defaults to the current roster's."""
    roster_duties = {name: "on" if row.on_duty else "off" for name, row in reference.roster.items()}
    has_earlier_time = Q(*((f"assignments__{stamp}__lte", moment) for stamp in STAMPS), _connector=Q.OR)
    assigned = outage.units.filter(has_earlier_time).values_list("call_sign", flat=True)
    duties = dict.fromkeys(assigned, "on") | roster_duties
    entries = JournalEntry.objects.filter(
        outage=outage.number, at__lte=moment, mentions__kind=outage_subjects.PLACEHOLDERS
    )
    for change in (change for entry in entries for change in on_units(entry.changes, What.DUTY)):
        duties[change["unit"]] = change["value"]["duty"] or roster_duties.get(change["unit"], "on")
    return duties
