"""A call's own life: open, note, close, reopen."""

from typing import Any

from django import forms

from cards import vocabulary
from cards.actions import handoffs, units
from cards.actions.forms import CallSign, OnCard, card_text
from cards.actions.work import Work, neighbours
from cards.models import Card
from cards.reference import Reference
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.times.readings import Doubt, Reading
from outages.actions.work import Timed


class CallFields(Envelope):
    location = card_text("location")
    call_type = card_text("call_type")
    priority = card_text("priority")
    caller_name = card_text("caller_name")
    caller_phone = card_text("caller_phone")
    narrative = card_text("narrative")
    district = card_text("district")


class CallForm(CallFields, Timed):
    def clean(self) -> dict[str, Any]:
        enough = (*vocabulary.CALL_FIELDS, "unit", "cad_number", "units")
        if not self.errors and not any(self.cleaned_data.get(name) for name in enough):
            message = "Give something about the call: a location, a call type or any other field is enough."
            raise forms.ValidationError({"location": message})
        return self.cleaned_data


class OpenForm(CallForm):
    unit = CallSign(required=False)
    busy = Choice("reassign", "stack", required=False)
    relay = handoffs.Place(required=False)
    diverted = Choice("yes", "no", required=False)


def open_card(work: Work) -> None:
    """With a unit, it is that officer's own call: the unit is there already, and was never sent."""
    received, call_sign = work.when(), work.data["unit"]
    origin = Card.Origin.OFFICER if call_sign else Card.Origin.CALLER
    card = work.new_card(work.live_outage(received.instant), received, origin=origin, **_call_fields(work))
    if work.data["diverted"] == "yes":
        card.diverted = True
        card.save(update_fields=["diverted"])
        work.log(card, "diverted", was=False, value=True)
    handoffs.route_new_call(work, card)
    if call_sign:
        arrived = units.make_ready(work, card, call_sign, received, work.data["busy"])
        work.new_assignment(card, call_sign, {"arrived": arrived}, found_as="en_route")


class CarryForm(CallForm):
    cad_number = card_text("cad_number")
    units = Text(required=False, max_length=1000)
    status = Choice(*list(vocabulary.STAMPS)[:-1], required=False)

    def clean_units(self) -> list[str]:
        signs = (CallSign(required=False).clean(each) for each in self.cleaned_data["units"].split(","))
        return list(dict.fromkeys(filter(None, signs)))


def carry_over(work: Work) -> None:
    """A call from CAD's frozen screen. Its units get no times, because CAD has the true ones."""
    received = work.when()
    if not work.data["time"]:
        received = Reading(received.instant, Doubt.UNKNOWN)
    outage, cad_number = work.live_outage(), work.data["cad_number"]
    if cad_number and (twin := outage.cards.filter(cad_number__iexact=cad_number).first()):
        raise Conflict({"cad_number": [f"CAD number {cad_number} has been copied already, as {twin}."]})
    card = work.new_card(
        outage, received, origin=Card.Origin.CAD, cad_number=cad_number, **_call_fields(work)
    )
    for call_sign in work.data["units"]:
        units.make_ready(work, card, call_sign, received, "stack")
        work.new_assignment(card, call_sign, {}, found_as=work.data["status"] or "dispatched")


def _call_fields(work: Work) -> dict[str, str]:
    return with_what_lists_bring({name: work.data[name] for name in vocabulary.CALL_FIELDS}, work.reference)


def with_what_lists_bring(given: dict[str, str], reference: Reference) -> dict[str, str]:
    fields = given | {"district": given["district"] or reference.district_at(given["location"])}
    if listed := reference.call_type(fields["call_type"]):
        fields |= {"call_type": listed.code, "priority": fields["priority"] or listed.priority}
    return fields


class NoteForm(OnCard, Timed):
    text = Text(max_length=vocabulary.NOTE_LIMIT)


def add_note(work: Work) -> None:
    card = work.card()
    work.new_note(
        card, work.data["text"], at=work.when((card.received, None)).instant, note_id=work.action.id
    )


class CloseForm(OnCard, Timed):
    disposition = card_text("disposition")


def close_card(work: Work) -> None:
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
    work.set_field(
        card, "disposition", work.reference.disposition_code(work.data["disposition"]) or card.disposition
    )
    work.set_time(card, "closed", when)


class ReopenForm(OnCard):
    pass


def reopen_card(work: Work) -> None:
    """Its units stay cleared: they may be on other calls by now."""
    card = work.card()
    if not card.closed:
        raise Conflict({"card": [f"{card} is open already."]})
    work.set_time(card, "closed", None)
    Card.objects.filter(pk=card.pk).update(closed_by_attaching=False)
