"""Actions that correct mistakes. The journal keeps each value that was replaced."""

from django import forms

from cards import queries
from cards.actions import alerts, conflicts
from cards.actions.forms import CallSign, OnCard, OnUnit
from cards.actions.units import set_primary
from cards.actions.work import Work, adjacent_times
from cards.fields import FIELDS
from cards.models import Assignment, Card
from cards.statuses import STAMPS, TIMES
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Instant, Text
from dispatchfallback.core.times.readings import Reading, TimeFlag


def _require_both_values(work: Work) -> None:
    """Require `value` and `was` to be sent, although either may be empty.

    A missing `value` would erase the field. A missing `was` would overwrite a value that the sender never
    saw.
    """
    hints = {"value": "the new value", "was": "the value that you are replacing"}
    if missing := {
        key: [f"Send {hint}, even if it is empty."]
        for key, hint in hints.items()
        if key not in work.action.sent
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
    if conflicts.overrule_edit(work, card, field, value):
        return
    if current != work.data["was"]:
        message = f"Someone else has changed this. {label} is now “{current}”; yours is “{value}”."
        raise Conflict({"was": [message]}, current=current)
    change_field(work, card, field, value)


def change_field(work: Work, card: Card, field: str, value: str) -> None:
    """Change a field and any field that depends on it, such as the priority of a new call type."""
    reference, current = work.reference, getattr(card, field)
    if field == "call_type":
        old, new = reference.call_type(current), reference.call_type(value)
        value = new.code if new else value
        work.set_field(card, field, value)
        _update_priority(work, card, old.priority if old else "", new.priority if new else "")
    elif field == "priority":
        work.set_field(card, field, value, was_by_hand=card.priority_by_hand)
        set_by_hand(card, bool(value))
    elif field == "location":
        _update_default(work, card, "district", reference.district_at(current), reference.district_at(value))
    work.set_field(card, field, reference.disposition_code(value) if field == "disposition" else value)


def set_by_hand(card: Card, is_by_hand: bool) -> None:
    card.priority_by_hand = is_by_hand
    card.save(update_fields=["priority_by_hand"])


def priority_after(card: Card, old: str, new: str) -> str:
    """Return the card's priority after its call type's priority changes from `old` to `new`."""
    return new if new and not card.priority_by_hand and card.priority in ("", old) else card.priority


def _update_priority(work: Work, card: Card, old: str, new: str) -> None:
    """Apply the new call type's priority.

    A priority that a person set is never changed. If the call type is more urgent, an alert offers to raise
    it.
    """
    work.set_field(card, "priority", priority_after(card, old, new))
    if new and not card.closed and work.reference.rank(new) < work.reference.rank(card.priority):
        alerts.offer_priority(work, card, new)


def _update_default(work: Work, card: Card, field: str, old: str, new: str) -> None:
    """Replace a value that is empty or was filled in from a list. Keep a value that a person chose."""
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
    assignment = None
    if name in STAMPS:
        assignments = work.named_assignments(card)
        assignment = next(
            (each for each in reversed(assignments) if each.times[name] == was), assignments[-1]
        )
    elif name == "closed" and not card.closed:
        raise Conflict({"stamp": [f"{card} is open, so it has no closed time to correct."]})
    elif not value:
        raise Invalid({"value": [f"The {name} time cannot be empty. Enter the correct time."]})
    owner: Card | Assignment = assignment or card
    reading = work.read_typed_time("value", adjacent_times(card, name, assignment)) if value else None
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
        raise Conflict({"note": ["This note has already been struck."]})
    work.set_struck(note, True)


class RemoveForm(OnUnit):
    pass


def remove_unit(work: Work) -> None:
    """Remove a unit that was never on the call, such as a mistyped call sign, so it does not reach CAD."""
    work.remove_assignment(work.named_assignments(work.card())[-1])


class RenameForm(OnUnit):
    value = CallSign()


def rename_unit(work: Work) -> None:
    """Correct a wrong or missing call sign, and keep the times."""
    card = work.card()
    rename(work, card, work.named_assignments(card)[-1], work.call_sign(card.outage_id, work.data["value"]))


def rename(work: Work, card: Card, assignment: Assignment, call_sign: str) -> None:
    if assignment.cleared is None and any(each.call_sign == call_sign for each in card.active_assignments):
        raise Conflict({"value": [f"{call_sign} is already on {card}."]})
    times = {
        name: Reading(time, TimeFlag(assignment.doubts[name]) if name in assignment.doubts else None)
        for name, time in assignment.times.items()
        if time
    }
    pk, was_primary = assignment.pk, card.primary_id == assignment.pk
    if was_primary:
        set_primary(work, card, None)
    work.remove_assignment(assignment)
    # Reusing the id keeps the assignment in its place among units that were dispatched at the same time.
    renamed = work.new_assignment(
        card, call_sign, times, found_as=assignment.found_as, pk=pk, details=assignment.details
    )
    if assignment.acknowledged:
        work.set_acknowledged(renamed, assignment.acknowledged, implied=True)
    if was_primary:
        card = queries.whole_cards().get(pk=card.pk)
        set_primary(work, card, card.assignments.get(pk=pk))
