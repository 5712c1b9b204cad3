"""Actions on a call as a whole: opening, adding notes, closing, canceling and reopening."""

from typing import Any

from django import forms

from cards import questions, vocabulary
from cards.actions import conflicts, handoffs, involvement, units
from cards.actions.forms import CallSign, Confirmable, OnCard, card_text
from cards.actions.work import Work, adjacent_times
from cards.changes import What
from cards.fields import CALL_FIELDS
from cards.models import Card
from cards.reference import Reference
from cards.statuses import STAMPS
from dispatchfallback.core import clock, prepared
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.times.readings import Reading, TimeFlag
from outages.actions.work import TimedForm
from outages.models import Outage


class CallFields(Envelope):
    """A form with one field for each of `CALL_FIELDS`."""


CallFields.declared_fields.update({name: card_text(name) for name in CALL_FIELDS})


class CallForm(CallFields, TimedForm):
    def clean(self) -> dict[str, Any]:
        field_names = (*CALL_FIELDS, "unit", "cad_number", "units", "plate", "vehicle")
        if not self.errors and not any(self.cleaned_data.get(name) for name in field_names):
            message = "Enter something about the call. A location, a call type or any other field is enough."
            raise forms.ValidationError({"location": message})
        return self.cleaned_data


class OpenForm(CallForm, Confirmable):
    unit = CallSign(required=False)
    busy = Choice("reassign", "stack", required=False)
    relay = handoffs.Place(required=False)
    diverted = Choice("yes", "no", required=False)
    incomplete = Choice("yes", "no", required=False)
    stop = Choice("yes", required=False)
    plate = involvement.field("plate")
    vehicle = involvement.field("description")


def open_card(work: Work) -> None:
    """Open a card. If a unit is named, the call is officer-initiated and the unit starts on scene."""
    received, call_sign = work.when(), work.data["unit"]
    origin = Card.Origin.OFFICER if call_sign else Card.Origin.CALLER
    if work.data["stop"] and not call_sign:
        raise Invalid({"unit": ["Enter the unit that made the stop."]})
    card = _new_card(work, work.live_outage(received.instant), received, origin=origin)
    work.set_flag(card, What.INCOMPLETE, work.data["incomplete"] == "yes")
    if work.data["plate"] or work.data["vehicle"]:
        involvement.add(
            work, card, "vehicle", {"plate": work.data["plate"], "description": work.data["vehicle"]}
        )
    if work.data["diverted"] == "yes":
        card.diverted = True
        card.save(update_fields=["diverted"])
        work.log(card, What.DIVERTED, was=False, value=True)
    handoffs.route_new_call(work, card)
    if call_sign:
        arrived = units.prepare_unit(work, card, call_sign, received, work.data["busy"])
        work.new_assignment(card, call_sign, {"arrived": arrived}, found_as="en_route")


class CarryForm(CallForm):
    cad_number = card_text("cad_number")
    units = Text(required=False, max_length=1000)
    status = Choice(*list(STAMPS)[:-1], required=False)

    def clean_units(self) -> list[str]:
        call_signs = (CallSign(required=False).clean(each) for each in self.cleaned_data["units"].split(","))
        return list(dict.fromkeys(filter(None, call_signs)))


def copy_from_cad(work: Work) -> None:
    """Copy a call from CAD's frozen screen. Its units get no times, because CAD has the real ones."""
    received = work.when()
    if not work.data["time"]:
        received = Reading(received.instant, TimeFlag.UNKNOWN)
    outage, cad_number = work.live_outage(), work.data["cad_number"]
    if cad_number and (duplicate := outage.cards.filter(cad_number__iexact=cad_number).first()):
        raise Conflict({"cad_number": [f"CAD number {cad_number} has already been copied as {duplicate}."]})
    card = _new_card(work, outage, received, origin=Card.Origin.CAD, cad_number=cad_number)
    call_signs = {vocabulary.sign_key(each): each for each in work.data["units"]}
    for call_sign in call_signs.values():
        units.prepare_unit(work, card, call_sign, received, "stack")
        work.new_assignment(card, call_sign, {}, found_as=work.data["status"] or "dispatched")


def _new_card(work: Work, outage: Outage, received: Reading, **more: str) -> Card:
    values = {name: work.data[name] for name in CALL_FIELDS}
    if work.data.get("stop"):
        values["call_type"] = values["call_type"] or work.reference.stop_type
    card = work.new_card(outage, received, **more, **with_list_defaults(values, work.reference))
    if values["priority"]:
        card.priority_by_hand = True
        prepared.update(card, "priority_by_hand")
    return card


def with_list_defaults(values: dict[str, str], reference: Reference) -> dict[str, str]:
    """Return the fields with the district, call type code and priority filled in from the agency's lists."""
    fields = values | {"district": values["district"] or reference.district_at(values["location"])}
    if listed := reference.call_type(fields["call_type"]):
        fields |= {"call_type": listed.code, "priority": fields["priority"] or listed.priority}
    return fields


class NoteForm(OnCard, TimedForm):
    text = Text(max_length=vocabulary.NOTE_LIMIT)
    relay = handoffs.Place(required=False)


def add_note(work: Work) -> None:
    card = work.card()
    work.new_note(
        card, work.data["text"], at=work.when((card.received, None)).instant, note_id=work.action.id
    )


class CompleteForm(OnCard):
    pass


def complete(work: Work) -> None:
    """Take a call off hold, because the call taker has finished entering it."""
    work.set_flag(work.card(), What.INCOMPLETE, False)


class CloseForm(OnCard, TimedForm, Confirmable):
    disposition = card_text("disposition")
    relay = handoffs.Place(required=False)


def close_card(work: Work) -> None:
    _close(work, work.card(), work.reference.disposition_code(work.data["disposition"]))


class CancelForm(OnCard, TimedForm, Confirmable):
    reason = Text(required=False, max_length=500)


def cancel_card(work: Work) -> None:
    """Close a call that no longer needs a unit. If a relay has the call, the relay gets an alert."""
    card = work.card()
    _close(work, card, vocabulary.CANCELED)
    if work.data["reason"]:
        text = f"{'Canceled' if card.closed else 'Asked to cancel'}: {work.data['reason']}"
        work.new_note(card, text, at=work.when().instant, note_id=work.action.id)


def _close(work: Work, card: Card, disposition: str) -> None:
    if card.closed:
        raise Conflict({"card": [f"{card} was already closed at {clock.time_text(card.closed)}."]})
    if conflicts.overrule_close(work, card, disposition):
        return
    when = work.when(adjacent_times(card, "closed"))
    for assignment in card.units:
        if assignment.dispatched and assignment.dispatched > when.instant:
            dispatched_text, closing_text = (
                clock.full_text(assignment.dispatched),
                clock.full_text(when.instant),
            )
            message = (
                f"{assignment} was sent to {card} at {dispatched_text}, after this closing time "
                f"({closing_text}). The call stays open."
            )
            raise Conflict({"card": [message]})
    work.ask(questions.before_closing(card))
    for assignment in card.active_assignments:
        work.set_time(assignment, "cleared", when)
    work.set_field(card, "disposition", disposition or card.disposition)
    work.set_time(card, "closed", when)


class ReopenForm(OnCard):
    pass


def reopen_card(work: Work) -> None:
    """Reopen a closed call. Its units stay cleared, because they may be on other calls by now."""
    card = work.card()
    if not card.closed:
        raise Conflict({"card": [f"{card} is already open."]})
    work.set_time(card, "closed", None)
    Card.objects.filter(pk=card.pk).update(closed_by_attaching=False)
