"""Putting mistakes right. The journal keeps what each replaced."""

from django import forms

from cards import vocabulary
from cards.actions.forms import OnCard, OnUnit
from cards.actions.work import Work, neighbours
from cards.models import Assignment, Card
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Action, Conflict, Invalid, Outcome
from dispatchfallback.core.actions.fields import Choice, Instant, Text


def _require_both_values(action: Action) -> None:
    """They may be empty, but leaving one out would blank a field, or overwrite it unseen."""
    hints = {"value": "the new value", "was": "the value that you are replacing"}
    if missing := {
        key: [f"Give {hint}, even if empty."] for key, hint in hints.items() if key not in action.sent
    }:
        raise Invalid(missing)


class EditForm(OnCard):
    field = Choice(*vocabulary.FIELDS)
    value = Text(required=False)
    was = Text(required=False)


def edit_field(action: Action) -> Outcome:
    _require_both_values(action)
    work = Work(action)
    card = work.card()
    field = action.data["field"]
    label, limit = vocabulary.FIELDS[field]
    try:
        value = Text(required=False, max_length=limit).clean(action.data["value"])
    except forms.ValidationError as error:
        raise Invalid({"value": error.messages}) from None
    current = getattr(card, field)
    if current != action.data["was"]:
        message = f"Someone else has changed this. {label} is now “{current}”; yours is “{value}”."
        raise Conflict({"was": [message]}, current=current)
    work.set_field(card, field, value)
    return work.outcome


class TimeForm(OnUnit):
    stamp = Choice(*vocabulary.TIMES)
    value = Text(required=False, max_length=60)
    was = Instant(required=False)


def correct_time(action: Action) -> Outcome:
    _require_both_values(action)
    work = Work(action)
    card = work.card()
    name, value, was = action.data["stamp"], action.data["value"], action.data["was"]
    turn = None
    if name in vocabulary.STAMPS:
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
        message = (
            f"Someone else has changed this. {vocabulary.TIMES[name]} is now {theirs}; yours is {yours}."
        )
        raise Conflict({"was": [message]}, current=clock.iso(current))
    work.set_time(owner, name, reading)
    return work.outcome


class StrikeForm(OnCard):
    note = forms.UUIDField()


def strike_note(action: Action) -> Outcome:
    work = Work(action)
    card = work.card()
    note = card.notes.filter(added_by=action.data["note"]).first()
    if note is None:
        raise Invalid({"note": [f"{card} has no such note."]})
    if note.struck:
        raise Conflict({"note": ["This note is struck already."]})
    note.struck = True
    note.save(update_fields=["struck"])
    work.log(card, "note", was=note.text)
    return work.outcome


class RemoveForm(OnUnit):
    pass


def remove_unit(action: Action) -> Outcome:
    """For a unit that was never on the call, such as a mistyped call sign, which must not reach CAD."""
    work = Work(action)
    turn = work.turns(work.card())[-1]
    work.log(turn, "unit", was={name: clock.iso(time) for name, time in turn.times.items() if time})
    turn.delete()
    if turn.unit and not turn.unit.assignments.exists():
        turn.unit.delete()
    return work.outcome
