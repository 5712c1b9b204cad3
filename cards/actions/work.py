"""What every card action does alike: find the card, read the time, and tell the journal what changed."""

import uuid
from datetime import datetime
from typing import Any

from django.utils import timezone

from cards import queries
from cards.models import Assignment, Card, Note, Series, Unit
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Action, Invalid, Outcome
from dispatchfallback.core.journal import Subject
from dispatchfallback.core.models import Agency
from dispatchfallback.core.times.readings import Doubt, Reading
from dispatchfallback.core.times.spelling import UnreadableTime
from dispatchfallback.core.times.typed import FAST_CLOCK, read_typed
from outages.models import Outage

Neighbours = tuple[datetime | None, datetime | None]


class Work:
    """One action's changes. Each write goes through here, so that none can miss the journal."""

    def __init__(self, action: Action) -> None:
        self.action = action
        self.outcome = Outcome()

    def card(self) -> Card:
        reference, outage = self.action.data["card"], self.action.data["outage"]
        card = queries.find(reference)
        if card is None:
            raise Invalid({"card": [f"There is no card {reference}."]})
        if outage not in (None, card.outage_id):
            raise Invalid({"outage": [f"{card} belongs to outage {card.outage_id}, not outage {outage}."]})
        self._about(card)
        return card

    def new_card(self, outage: Outage, received: Reading, **fields: str) -> Card:
        name = f"{Agency.objects.get().site_prefix}{timezone.localtime(received.instant):%y}"
        # Only one action writes at a time, so reading and then raising the count is safe.
        series = Series.objects.filter(name=name).first() or Series(name=name, last=0)
        series.last += 1
        series.save()
        card = Card(outage=outage, number=f"{name}-{series.last:04}", opened_by=self.action.id)
        card.entered, card.external_id = self.action.now, fields.pop("external_id", "")
        self._about(card)
        self.set_time(card, "received", received, save=False)
        for field, value in fields.items():
            self.set_field(card, field, value, save=False)
        card.save()
        return card

    def new_assignment(self, card: Card, call_sign: str, times: dict[str, Reading]) -> Assignment:
        unit = Unit.objects.get_or_create(outage=card.outage, call_sign=call_sign)[0] if call_sign else None
        assignment = Assignment(card=card, unit=unit)
        for stamp, reading in times.items():
            self.set_time(assignment, stamp, reading, save=False)
        if not times:
            self.log(assignment, "unit", value=call_sign)
        assignment.save()
        return assignment

    def new_note(self, card: Card, text: str, *, at: datetime, note_id: uuid.UUID) -> None:
        Note.objects.create(
            card=card, added_by=note_id, text=text, at=at, username=self.action.actor.username
        )
        self.log(card, "note", value=text)

    def turns(self, card: Card) -> list[Assignment]:
        """The turns on this card of the unit that the action names, earliest first."""
        call_sign, pk = self.action.data["unit"], self.action.data["assignment"]
        if not call_sign and pk is None and all(each.unit for each in card.units):
            raise Invalid({"unit": ["Give the unit's call sign."]})
        found = [each for each in card.units if (each.pk == pk if pk else each.call_sign == call_sign)]
        if not found:
            raise Invalid({"unit": [f"{call_sign or 'That unit'} is not on {card}. Dispatch it first."]})
        return found

    def when(self, neighbours: Neighbours = (None, None)) -> Reading:
        """When the action happened: the typed `time` if there is one, or else `at`."""
        action = self.action
        reading = self.typed("time", neighbours) if action.data["time"] else Reading(action.at)
        self.outcome.at = reading.instant
        return reading

    def typed(self, field: str, neighbours: Neighbours) -> Reading:
        agency = Agency.objects.get()
        try:
            return read_typed(
                self.action.data[field],
                now=self.action.at,
                zone=agency.zone,
                date_order=agency.date_order,
                after=neighbours[0],
                before=neighbours[1],
            )
        except UnreadableTime as error:
            raise Invalid({field: [str(error)]}) from None

    def set_field(self, card: Card, field: str, value: str, *, save: bool = True) -> None:
        if value != getattr(card, field):
            self.log(card, field, was=getattr(card, field), value=value)
            setattr(card, field, value)
            if save:
                card.save(update_fields=[field])

    def set_time(
        self, owner: Card | Assignment, name: str, reading: Reading | None, *, save: bool = True
    ) -> None:
        instant = reading.instant if reading else None
        self.log(owner, name, was=clock.iso(getattr(owner, name, None)), value=clock.iso(instant))
        setattr(owner, name, instant)
        owner.doubts.pop(name, None)
        if reading and reading.instant > self.action.now + FAST_CLOCK:
            owner.doubts[name] = Doubt.FUTURE
        elif reading and reading.doubt:
            owner.doubts[name] = reading.doubt
        if save:
            owner.save(update_fields=[name, "doubts"])

    def log(self, owner: Card | Assignment, what: str, *, was: Any = None, value: Any = None) -> None:
        card = owner if isinstance(owner, Card) else owner.card
        change = {"card": card.number, "what": what, "was": was, "value": value}
        self.outcome.subjects.add(card.subject)
        if isinstance(owner, Assignment):
            change["unit"] = owner.call_sign
            if owner.unit:
                self.outcome.subjects.add(Subject("unit", owner.call_sign))
        self.outcome.changes.append(change)

    def _about(self, card: Card) -> None:
        self.outcome.outage = card.outage_id
        self.outcome.answer["card"] = card.number
        self.outcome.subjects.add(card.subject)


def neighbours(card: Card, name: str, assignment: Assignment | None = None) -> Neighbours:
    """The times on the card that should come just before and just after this one."""
    before: list[datetime] = []
    after: list[datetime] = []
    for times in [each.times for each in ([assignment] if assignment else card.units)] or [{}]:
        side = before
        for key, time in {"received": card.received, **times, "closed": card.closed}.items():
            if key == name:
                side = after
            elif time:
                side.append(time)
    return max(before, default=None), min(after, default=None)
