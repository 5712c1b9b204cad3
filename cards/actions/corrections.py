"""Putting mistakes right. The journal keeps what each replaced."""

from django import forms

from cards import queries
from cards.actions import alerts, conflicts
from cards.actions.forms import CallSign, OnCard, OnUnit
from cards.actions.units import set_primary
from cards.actions.work import Work, neighbours
from cards.fields import FIELDS
from cards.models import Assignment, Card
from cards.statuses import STAMPS, TIMES
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Instant, Text
from dispatchfallback.core.times.readings import Doubt, Reading


def _require_both_values(work: Work) -> None:
    """They may be empty, but leaving one out would blank a field, or overwrite it unseen."""
    hints = {"value": "the new value", "was": "the value that you are replacing"}
    if missing := {
        key: [f"Give {hint}, even if empty."] for key, hint in hints.items() if key not in work.action.sent
    }:
        raise Invalid(missing)


class EditForm(OnCard):
    field = Choice(*FIELDS)
    value = Text(required=False)
    was = Text(required=False)


def edit_field(work: Work) -> None:
    _require_both_values(work)
    card = work.card()
    field = work.data["field"]
    label, limit = FIELDS[field].label, FIELDS[field].limit
    try:
        value = Text(required=False, max_length=limit).clean(work.data["value"])
    except forms.ValidationError as error:
        raise Invalid({"value": error.messages}) from None
    current = getattr(card, field)
    if conflicts.stops_editing(work, card, field, value):
        return
    if current != work.data["was"]:
        message = f"Someone else has changed this. {label} is now “{current}”; yours is “{value}”."
        raise Conflict({"was": [message]}, current=current)
    change_field(work, card, field, value)


def change_field(work: Work, card: Card, field: str, value: str) -> None:
    """With whatever follows from it, such as a call type's priority."""
    reference, current = work.reference, getattr(card, field)
    if field == "call_type":
        old, new = reference.call_type(current), reference.call_type(value)
        value = new.code if new else value
        work.set_field(card, field, value)
        _follow_priority(work, card, old.priority if old else "", new.priority if new else "")
    elif field == "priority":
        work.set_field(card, field, value, was_by_hand=card.priority_by_hand)
        set_by_hand(card, bool(value))
    elif field == "location":
        _follow(work, card, "district", reference.district_at(current), reference.district_at(value))
    work.set_field(card, field, reference.disposition_code(value) if field == "disposition" else value)


def set_by_hand(card: Card, is_by_hand: bool) -> None:
    card.priority_by_hand = is_by_hand
    card.save(update_fields=["priority_by_hand"])


def priority_after(card: Card, old: str, new: str) -> str:
    """What its priority will be, when its call type's goes from `old` to `new`."""
    return new if new and not card.priority_by_hand and card.priority in ("", old) else card.priority


def _follow_priority(work: Work, card: Card, old: str, new: str) -> None:
    """A priority that was set by hand is never changed by the call type, which can only offer to raise it."""
    work.set_field(card, "priority", priority_after(card, old, new))
    if new and not card.closed and work.reference.rank(new) < work.reference.rank(card.priority):
        alerts.offer_priority(work, card, new)


def _follow(work: Work, card: Card, field: str, old: str, new: str) -> None:
    """What a list brought follows the field that brought it. What a person chose stays."""
    if new and getattr(card, field) in ("", old):
        work.set_field(card, field, new)


class TimeForm(OnUnit):
    stamp = Choice(*TIMES)
    value = Text(required=False, max_length=60)
    was = Instant(required=False)


def correct_time(work: Work) -> None:
    _require_both_values(work)
    card = work.card()
    name, value, was = work.data["stamp"], work.data["value"], work.data["was"]
    turn = None
    if name in STAMPS:
        turns = work.turns(card)
        turn = next((each for each in reversed(turns) if each.times[name] == was), turns[-1])
    elif name == "closed" and not card.closed:
        raise Conflict({"stamp": [f"{card} is open, so it has no closing time to correct."]})
    elif not value:
        raise Invalid({"value": [f"The {name} time cannot be empty. Give the right time."]})
    owner: Card | Assignment = turn or card
    reading = work.typed("value", neighbours(card, name, turn)) if value else None
    current = getattr(owner, name)
    if current != was:
        theirs, yours = (
            clock.full_text(time) if time else "empty" for time in (current, reading and reading.instant)
        )
        message = f"Someone else has changed this. {TIMES[name]} is now {theirs}; yours is {yours}."
        raise Conflict({"was": [message]}, current=clock.iso(current))
    work.set_time(owner, name, reading)


class StrikeForm(OnCard):
    note = forms.UUIDField()


def strike_note(work: Work) -> None:
    card = work.card()
    note = card.notes.filter(added_by=work.data["note"]).first()
    if note is None:
        raise Invalid({"note": [f"{card} has no such note."]})
    if note.struck:
        raise Conflict({"note": ["This note is struck already."]})
    work.set_struck(note, True)


class RemoveForm(OnUnit):
    pass


def remove_unit(work: Work) -> None:
    """For a unit that was never on the call, such as a mistyped call sign, which must not reach CAD."""
    work.remove_assignment(work.turns(work.card())[-1])


class RenameForm(OnUnit):
    value = CallSign()


def rename_unit(work: Work) -> None:
    """The times were right, and the call sign was wrong or missing."""
    card = work.card()
    rename(work, card, work.turns(card)[-1], work.call_sign(card.outage_id, work.data["value"]))


def rename(work: Work, card: Card, turn: Assignment, call_sign: str) -> None:
    if turn.cleared is None and any(each.call_sign == call_sign for each in card.units_on_it):
        raise Conflict({"value": [f"{call_sign} is on {card} already."]})
    times = {
        name: Reading(time, Doubt(turn.doubts[name]) if name in turn.doubts else None)
        for name, time in turn.times.items()
        if time
    }
    pk, was_named = turn.pk, card.primary_id == turn.pk
    if was_named:
        set_primary(work, card, None)
    work.remove_assignment(turn)
    # The same id keeps its place among units that were sent together.
    new = work.new_assignment(card, call_sign, times, found_as=turn.found_as, pk=pk, details=turn.details)
    if turn.acknowledged:
        work.set_acknowledged(new, turn.acknowledged, implied=True)
    if was_named:
        card = queries.whole_cards().get(pk=card.pk)
        set_primary(work, card, card.assignments.get(pk=pk))
