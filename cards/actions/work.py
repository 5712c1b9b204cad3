"""What all card actions share: finding the card, changing it, and recording each change for the journal."""

import uuid
from datetime import datetime
from functools import cached_property
from typing import Any, Unpack

from django.db.models import Max, QuerySet
from django.utils import timezone

from cards import duty, hooks, involved, past, queries, search, subjects
from cards.actions import alerts, no_units, scripts, short_numbers
from cards.changes import CardChange, Extras, What, is_on_bolo, on_cards
from cards.fields import FIELDS
from cards.models import Assignment, Card, Note, Series, Unit
from cards.places.locations import place_of
from cards.reference import Reference
from cards.vocabulary import ASSIGNMENT_DETAILS, DRILL_SERIES, sign_key
from dispatchfallback.core import clock, prepared
from dispatchfallback.core.actions import Action, Forbidden, Invalid, Outcome
from dispatchfallback.core.models import Agency
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.times.readings import Reading, TimeFlag
from dispatchfallback.core.times.typed import FUTURE_TOLERANCE
from outages.actions import lifecycle
from outages.actions.work import Neighbors, OutageWork
from outages.models import Outage
from outages.queries import outage_by_number


@prepared.query
def _series(name: str) -> QuerySet[Series]:
    return Series.objects.filter(name=name)


class Work(OutageWork):
    """The changes that one action makes.

    Actions write to cards through these methods, so that every write is also recorded in the journal.
    """

    def __init__(self, action: Action) -> None:
        super().__init__(action)
        self._new_words: dict[Card, list[str]] = {}
        self._call_signs: dict[str, str] = {}
        self.touched: dict[str, Card] = {}
        """The cards that this action has changed, by card number."""

    @cached_property
    def reference(self) -> Reference:
        return Reference()

    @property
    def was_offline(self) -> bool:
        """Whether the action was entered at an offline desk, which could not see other desks' work."""
        return self.action.late == "held" or self.did_before("held")

    def remember(self, fact: str) -> None:
        """Record a fact about the action's result in its answer, and so in its receipt. See `did_before`."""
        self.outcome.answer[fact] = True

    def did_before(self, fact: str) -> bool:
        """Whether this action recorded the fact when it first ran, before a restore lost it.

        After a restore, desks send their receipts back in any order. The board may therefore differ from what
        the action first met, and only the receipt can say what the action did.
        """
        return bool(self.action.earlier.get(fact))

    def finish(self) -> Outcome:
        """Update the alerts, signal scripts and search text that depend on this action's changes."""
        # A BOLO stays up after its outage ends, so anyone who works cards can cancel it.
        if not all(map(is_on_bolo, self.outcome.changes)):
            self.require_access(self.outcome.outage)
        if self.was_offline:
            self.remember("held")
        if self.did_before("knew_closed"):
            self.remember("knew_closed")
        alerts.update_alerts(self)
        no_units.update(self)
        scripts.update_scripts(self)
        for card, words in self._new_words.items():
            if added := [
                word for word in dict.fromkeys(map(search.searchable, words)) if word not in card.words
            ]:
                card.words = "\n".join([card.words, *added])
                prepared.update(card, "words")
        if numbers := {change["card"] for change in on_cards(self.outcome.changes)}:
            for on_change in hooks.cards_changed.values():
                on_change(self, numbers)
        return self.outcome

    def require_access(self, number: int | None) -> None:
        """Refuse the action if this outage has ended and the sender may work only on the present one.

        A late action that is refused goes to the review list. Late practice in a drill is let through,
        because that list must be empty before a real outage can end. The server's own actions have no roles.
        """
        if number and self.action.roles and not Permission.PAST_CARDS.is_held_by(self.action.roles):
            outage = outage_by_number(number)
            if outage.ended and not (outage.is_drill and self.action.late):
                raise Forbidden({"card": [past.refusal(outage)]})

    def call_sign(self, outage: int, typed: str) -> str:
        """Return the typed call sign as the board spells it."""
        if typed not in self._call_signs:
            self._call_signs[typed] = duty.resolve_call_sign(outage, self.reference, typed)
        return self._call_signs[typed]

    def board_unit(self, outage: int, call_sign: str) -> duty.BoardUnit | None:
        return duty.board_units(outage, self.reference, [call_sign]).get(call_sign)

    def card(self) -> Card:
        """Return the card that the action names, and make it the card in the action's answer."""
        card = self.find("card", self.data["outage"])
        self.set_answer_card(card)
        return card

    def find(self, field: str, outage: int | None) -> Card:
        """Return the card that a form field names. A short number such as #12 needs an outage."""
        short = self.data[field].removeprefix("#") if outage else ""
        card = queries.by_short_number(short, outage) if short.isdecimal() else queries.find(self.data[field])
        if card is None:
            raise Invalid({field: [f"There is no card {self.data[field]}."]})
        # This is checked again at the end, but an error before then could quote the card.
        self.require_access(card.outage_id)
        if outage not in (None, card.outage_id):
            raise Invalid({"outage": [f"{card} belongs to outage {card.outage_id}, not outage {outage}."]})
        return card

    def new_card(
        self, outage: Outage, received: Reading, *, external_id: str = "", origin: str = "", **fields: str
    ) -> Card:
        lifecycle.activate_outage(self.outcome, outage, at=min(received.instant, self.action.now))
        card = Card(
            outage=outage,
            number=self._number(outage, received),
            opened_by=self.action.id,
            external_id=external_id,
            origin=origin,
            entered=self.action.now,
            received=received.instant,
            doubts=self._flag_for("received", received),
            place=place_of(fields.get("location", "")).key,
            **fields,
        )
        prepared.insert(card)
        self.set_answer_card(card)
        self._new_words[card] = [card.number, external_id]
        self.log(card, "received", value=clock.iso(received.instant))
        for field, value in fields.items():
            if value:
                self.log(card, field, was="", value=value)
        if label := self.action.earlier.get("label"):
            self.log(card, What.LABEL, value=label)
        return card

    def _number(self, outage: Outage, received: Reading) -> str:
        """Return the number for a new card.

        A card that a restore lost gets its old number back if that is still free, because the number has
        already been used on the radio.
        """
        earlier: str = self.action.earlier.get("card", "")
        if earlier and not Card.objects.filter(number=earlier).exists():
            name, _, count = earlier.rpartition("-")
        else:
            name, count = f"{Agency.current().site_prefix}{timezone.localtime(received.instant):%y}", ""
            name = DRILL_SERIES if outage.is_drill else name
        # Only one action writes at a time, so it is safe to read the count and then raise it.
        series = prepared.first(_series(name)) or prepared.insert(Series(name=name, last=0))
        series.last = max(series.last, int(count)) if count else short_numbers.next_count(series, outage)
        prepared.update(series, "last")
        return f"{name}-{count or f'{series.last:04}'}"

    def new_assignment(
        self,
        card: Card,
        call_sign: str,
        times: dict[str, Reading],
        *,
        found_as: str = "",
        pk: int | None = None,
        details: dict[str, str] | None = None,
    ) -> Assignment:
        unit = prepared.first(duty.unit_named(card.outage_id, call_sign))
        if unit is None and call_sign != (call_sign := self.call_sign(card.outage_id, call_sign)):
            unit = prepared.first(duty.unit_named(card.outage_id, call_sign))
        if call_sign and unit is None:
            unit = prepared.insert(Unit(outage_id=card.outage_id, call_sign=call_sign))
        assignment = Assignment(
            pk=pk,
            card=card,
            unit=unit,
            found_as=found_as,
            doubts={
                name: doubt for stamp in times for name, doubt in self._flag_for(stamp, times[stamp]).items()
            },
            **{stamp: reading.instant for stamp, reading in times.items()},
        )
        prepared.insert(assignment)
        self.log(assignment, What.UNIT, value=call_sign, found_as=found_as)
        for stamp, reading in times.items():
            self.log(assignment, stamp, value=clock.iso(reading.instant))
        for name, text in (details or {}).items():
            self.set_detail(assignment, name, text)
        # Skip this during a load. A file can have thousands of finished calls, and it does not say which
        # units are available now.
        if assignment.cleared and self.action.type != "card.load":
            self._refresh_freed(assignment)
        return assignment

    def remove_assignment(self, assignment: Assignment) -> None:
        times = {name: clock.iso(time) for name, time in assignment.times.items() if time}
        self.log(assignment, What.UNIT, was=times, found_as=assignment.found_as, details=assignment.details)
        assignment.delete()
        if assignment.cleared:
            self._refresh_freed(assignment)
        if assignment.unit:
            self.forget_if_unused(assignment.unit)

    def _refresh_freed(self, assignment: Assignment) -> None:
        """Recalculate when the unit last cleared a call, after one of its cleared times has changed."""
        if unit := assignment.unit:
            last = unit.assignments.aggregate(last=Max("cleared"))["last"]
            unit.freed = last and min(last, self.action.now)
            prepared.update(unit, "freed")

    def forget_if_unused(self, unit: Unit) -> None:
        """Delete a unit that has no details, state or calls, so a mistyped call sign leaves the board."""
        if not (unit.duty or unit.details or unit.state or unit.assignments.exists()):
            unit.delete()

    def new_note(self, card: Card, text: str, *, at: datetime, note_id: uuid.UUID) -> None:
        prepared.insert(
            Note(card=card, added_by=note_id, text=text, at=at, username=self.action.actor.username)
        )
        self.log(card, What.NOTE, value=text, note=str(note_id))

    def set_struck(self, note: Note, struck: bool) -> None:
        note.struck = struck
        note.save(update_fields=["struck"])
        was, value = (note.text, None) if struck else (None, note.text)
        self.log(note.card, What.NOTE, was=was, value=value, note=str(note.added_by))

    def named_assignments(self, card: Card) -> list[Assignment]:
        """Return the assignments on this card of the unit that the action names, earliest first."""
        call_sign, pk = self.data["unit"], self.data["assignment"]
        if not call_sign and pk is None and all(each.unit for each in card.units):
            raise Invalid({"unit": ["Enter the unit's call sign."]})
        # A late action may name an assignment that no longer exists, so fall back on the call sign.
        if self.action.late and call_sign and all(each.pk != pk for each in card.ordered_assignments):
            pk = None
        # An offline desk cannot know that the unit has since been sent to this call a second time. Unless it
        # is replacing a time that it saw, return all of the unit's assignments and let the caller choose.
        if (
            self.was_offline
            and not self.data.get("was")
            and pk in (each.pk for each in assignments_of(card, call_sign))
        ):
            pk = None
        assignments = (
            [each for each in card.ordered_assignments if each.pk == pk]
            if pk
            else assignments_of(card, call_sign)
        )
        if not assignments:
            raise Invalid({"unit": [f"{call_sign or 'That unit'} is not on {card}. Dispatch it first."]})
        return assignments

    def set_field(self, card: Card, field: str, value: str, **more: Unpack[Extras]) -> None:
        if value != getattr(card, field):
            self.log(card, field, was=getattr(card, field), value=value, **more)
            setattr(card, field, value)
            card.place = place_of(card.location).key
            prepared.update(card, field, "place")
            if field in ("location", "call_type", "priority"):
                self.redraw_units(card)

    def set_flag(self, card: Card, name: str, value: bool) -> None:
        if value != getattr(card, name):
            self.log(card, name, was=not value, value=value)
            setattr(card, name, value)
            card.save(update_fields=[name])
            if name == "off_board":
                self.outcome.subjects.add(subjects.CALLS_IN_CAD())
                self.redraw_units(card)

    def set_detail(self, assignment: Assignment, name: str, text: str) -> None:
        if text != getattr(assignment, name):
            self.log(assignment, name, was=getattr(assignment, name), value=text)
            setattr(assignment, name, text)
            assignment.save(update_fields=[name])

    def set_acknowledged(
        self, owner: Card | Assignment, when: datetime | None, **more: Unpack[Extras]
    ) -> None:
        """Restart the timer of a card or an assignment.

        The time is capped at now. Otherwise a desk with a fast clock could silence the timer for hours.
        """
        was, owner.acknowledged = owner.acknowledged, when and min(when, self.action.now)
        owner.save(update_fields=["acknowledged"])
        self.log(owner, What.ACKNOWLEDGED, was=clock.iso(was), value=clock.iso(owner.acknowledged), **more)

    def set_involved(self, card: Card, was: involved.Entry | None, value: involved.Entry | None) -> None:
        """Add, change or remove one person, vehicle or tow."""
        changed = (
            [value if each == was else each for each in card.involved] if was else [*card.involved, value]
        )
        card.involved = [each for each in changed if each]
        card.save(update_fields=["involved"])
        self.log(card, What.INVOLVED, was=was, value=value)
        if value:
            words = (involved.line_of(value), sign_key(value.get("plate", "")))
            self._new_words.setdefault(card, []).extend(words)

    def redraw_units(self, card: Card) -> None:
        """Redraw the card's units, since each unit's location and timer in the list come from its card."""
        if card.opened_by != self.action.id:
            self.outcome.subjects |= {
                subjects.UNIT(assignment.call_sign)
                for assignment in card.active_assignments
                if assignment.unit
            }

    def set_time(self, owner: Card | Assignment, name: str, reading: Reading | None) -> None:
        """Set or erase one time on a card or an assignment. Erasing `closed` reopens the card."""
        instant = reading.instant if reading else None
        doubt = owner.doubts.pop(name, None)
        was = clock.iso(getattr(owner, name))
        extras: Extras = {"doubt": doubt} if doubt else {}
        self.log(owner, name, was=was, value=clock.iso(instant), **extras)
        setattr(owner, name, instant)
        owner.doubts |= self._flag_for(name, reading) if reading else {}
        prepared.update(owner, name, "doubts")
        if isinstance(owner, Assignment) and name == "cleared" and was:
            self._refresh_freed(owner)
        elif isinstance(owner, Assignment) and name == "cleared" and owner.unit and instant:
            owner.unit.freed = min(max(instant, owner.unit.freed or instant), self.action.now)
            prepared.update(owner.unit, "freed")
        if isinstance(owner, Card) and name == "closed":
            self.redraw_units(owner)
        if isinstance(owner, Card) and name == "closed" and not instant:
            # A reopened call needs a dispatcher, so it returns to the board even if CAD had it.
            owner.in_cad = owner.off_board = False
            Card.objects.filter(pk=owner.pk).update(in_cad=False, off_board=False)
            lifecycle.activate_outage(self.outcome, owner.outage, at=self.action.now)

    def _flag_for(self, name: str, reading: Reading) -> dict[str, TimeFlag]:
        """Return the flag for this time, keyed by the time's name, or an empty dict if it needs none."""
        doubt = TimeFlag.FUTURE if reading.instant > self.action.now + FUTURE_TOLERANCE else reading.doubt
        return {name: doubt} if doubt else {}

    def log(
        self,
        owner: Card | Assignment,
        what: str,
        *,
        was: Any = None,
        value: Any = None,
        **more: Unpack[Extras],
    ) -> None:
        """Record one change for the journal. `more` holds anything else that undo would need."""
        card = owner if isinstance(owner, Card) else owner.card
        change: CardChange = {"card": card.number, "what": what, "was": was, "value": value, **more}
        self.outcome.subjects.add(card.subject)
        if isinstance(owner, Assignment):
            change["unit"], change["turn"] = owner.call_sign, owner.pk
            if owner.unit:
                self.outcome.subjects.add(subjects.UNIT(owner.call_sign))
        self.outcome.changes.append(change)
        self.touched[card.number] = card
        if value and what in (*FIELDS, *ASSIGNMENT_DETAILS, What.NOTE, What.UNIT, What.LABEL):
            self._new_words.setdefault(card, []).append(value)

    def set_answer_card(self, card: Card) -> None:
        """Make this the card in the action's answer, and have screens redraw it."""
        self.outcome.outage = card.outage_id
        self.outcome.answer["card"] = card.number
        self.outcome.subjects.add(card.subject)


def assignments_of(card: Card, call_sign: str) -> list[Assignment]:
    """Return a unit's assignments on a card, earliest first.

    If no call sign matches exactly, spacing and punctuation are ignored.
    """
    assignments, key = card.ordered_assignments, sign_key(call_sign)
    exact = [each for each in assignments if each.call_sign == call_sign]
    return exact or [each for each in assignments if sign_key(each.call_sign) == key]


def adjacent_times(card: Card, name: str, assignment: Assignment | None = None) -> Neighbors:
    """Return the times on the card that should come just before and just after the named time."""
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
