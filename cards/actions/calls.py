"""A call's own life: open, note, close, reopen."""

from typing import Any

from django import forms

from cards import vocabulary
from cards.actions.forms import OnCard, Timed, card_text
from cards.actions.work import Work, neighbours
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Action, Conflict, Outcome
from dispatchfallback.core.actions.fields import Text
from outages import actions as outage_actions
from outages import queries as outage_queries


class OpenForm(Timed):
    location = card_text("location")
    call_type = card_text("call_type")
    priority = card_text("priority")
    caller_name = card_text("caller_name")
    caller_phone = card_text("caller_phone")
    narrative = card_text("narrative")

    def clean(self) -> dict[str, Any]:
        if not self.errors and not any(self.cleaned_data[name] for name in vocabulary.CALL_FIELDS):
            message = "Give something about the call: a location, a call type or any other field is enough."
            raise forms.ValidationError({"location": message})
        return self.cleaned_data


def open_card(action: Action) -> Outcome:
    work = Work(action)
    received = work.when()
    if action.data["outage"]:
        outage = outage_queries.numbered(action.data["outage"])
    else:
        outage = outage_actions.open_or_start(work.outcome, at=min(received.instant, action.now))
    work.new_card(outage, received, **{name: action.data[name] for name in vocabulary.CALL_FIELDS})
    return work.outcome


class NoteForm(OnCard, Timed):
    text = Text(max_length=vocabulary.NOTE_LIMIT)


def add_note(action: Action) -> Outcome:
    work = Work(action)
    card = work.card()
    work.new_note(card, action.data["text"], at=work.when((card.received, None)).instant, note_id=action.id)
    return work.outcome


class CloseForm(OnCard, Timed):
    disposition = card_text("disposition")


def close_card(action: Action) -> Outcome:
    work = Work(action)
    card = work.card()
    if card.closed:
        raise Conflict({"card": [f"{card} was closed already, at {clock.time_text(card.closed)}."]})
    when = work.when(neighbours(card, "closed"))
    for unit in card.units:
        if unit.dispatched and unit.dispatched > when.instant:
            sent, closing = clock.full_text(unit.dispatched), clock.full_text(when.instant)
            message = (
                f"{unit} was sent to {card} at {sent}, after this closing time ({closing}). It stays open."
            )
            raise Conflict({"card": [message]})
    for unit in card.units_on_it:
        work.set_time(unit, "cleared", when)
    work.set_field(card, "disposition", action.data["disposition"] or card.disposition)
    work.set_time(card, "closed", when)
    return work.outcome


class ReopenForm(OnCard):
    pass


def reopen_card(action: Action) -> Outcome:
    """Its units stay cleared: they may be on other calls by now."""
    work = Work(action)
    card = work.card()
    if not card.closed:
        raise Conflict({"card": [f"{card} is open already."]})
    work.set_time(card, "closed", None)
    return work.outcome
