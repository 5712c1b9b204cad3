"""The record at the foot of a printed card: who entered each thing, and what was changed afterwards.

It does not repeat values that are printed higher up, and it lists a unit's time only if that has a mark
or was a reassignment.
"""

from collections.abc import Iterator
from datetime import datetime
from operator import attrgetter

from cards import history
from cards.changes import What
from cards.fields import FIELDS
from cards.models import Card
from cards.provenance.events import Event, removed_text
from cards.provenance.facts import Fact, Trail
from cards.provenance.marks import Mark, Marker
from cards.statuses import STAMP_HEADINGS, STAMPS
from cards.vocabulary import ASSIGNMENT_DETAILS


class CardRecord:
    def __init__(self, card: Card, trail: Trail, marker: Marker) -> None:
        self.card, self.trail, self.marker = card, trail, marker

    def marks_of(self, fact: Fact | None, at: datetime) -> tuple[Mark, ...]:
        return self.marker.of_fact(fact, at, self.card.received)

    def events(self) -> list[Event]:
        """Return the record's lines, earliest first."""
        opened, received = self.trail.opened, self.card.received
        first = self._event(received, "Received", self.trail.get("received"))
        if opened:
            more = (*self.marker.copying(opened, received), *self.marker.undoing(opened, received))
            first = first._replace(marks=(*first.marks, *more))
        # Whatever came in with a copied card has the same source, which the first line has explained.
        rest = (
            event
            for event in (*self._standing(), *self._texts(), *self._removed(), *self._others())
            if event.marks or not (event.source and event.source.is_copy)
        )
        return [first, *sorted(rest, key=attrgetter("at"))]

    def notes(self) -> Iterator[Event]:
        """Yield each note, with its time and its author in front."""
        for note in self.card.notes.all():
            fact = self.trail.facts.get((None, str(note.added_by)))
            if fact and fact.source.is_copy:
                text = f"From the file: {note.text}"
            else:
                time = self.marker.clock.text_beside(note.at, self.card.received)
                text = f"{time} {fact.source.author if fact else note.username}: {note.text}"
            yield self._event(note.at, text, fact)

    def _event(self, at: datetime, text: str, fact: Fact | None) -> Event:
        return Event(at, "", self.card.number, text, fact.source if fact else None, self.marks_of(fact, at))

    def _standing(self) -> Iterator[Event]:
        card, trail = self.card, self.trail
        for index, handoff in enumerate(card.handoffs.all() if card.handoff else ()):
            relayed = trail.get((What.RELAYED, index))
            yield self._event(handoff.relayed, f"Relayed to {handoff}", relayed)
            if handoff.received:
                taken = trail.get((What.TAKEN, index)) or relayed
                yield self._event(handoff.received, f"Received by {handoff}", taken)
        for entry in card.involved:
            if fact := trail.get(entry["id"]):
                yield self._event(fact.source.at, f"{entry['kind'].capitalize()} added", fact)
        for assignment in card.units:
            for name in STAMPS:
                if at := getattr(assignment, name):
                    fact = trail.get(name, assignment.pk)
                    new_call = fact.reassigned_to if fact else ""
                    what = f"reassigned to {new_call}" if new_call else STAMP_HEADINGS[name].lower()
                    event = self._event(at, f"{assignment} {what}", fact)
                    yield from [event] if event.marks or new_call else []
        if card.closed:
            yield self._event(card.closed, "Closed", trail.get("closed"))

    def _texts(self) -> Iterator[Event]:
        """Yield the fields that were filled in later, and each change to a field, detail or call sign."""
        closed, received = self.trail.get("closed"), self.card.received
        for fact in self.trail.facts.values():
            unit = self.trail.facts.get((fact.turn, What.UNIT))
            if fact.what in FIELDS:
                label = FIELDS[fact.what].label
                if fact.source is not self.trail.opened and not (closed and fact.source is closed.source):
                    first_entry = Fact(fact.what, None, fact.source, fact.first_value)
                    yield self._event(fact.source.at, f"{label} added", first_entry)
            elif unit and fact.what in (What.UNIT, *ASSIGNMENT_DETAILS):
                detail = "call sign" if fact is unit else ASSIGNMENT_DETAILS[fact.what].label.lower()
                label = f"{unit.value} {detail}"
            else:
                continue
            for change in fact.revisions:
                if fact is not unit or (change.was and change.value):
                    marks = self.marker.of_change(change, received)
                    yield Event(change.source.at, "", self.card.number, label, change.source, marks)

    def _removed(self) -> Iterator[Event]:
        for fact in self.trail.removed:
            if line := removed_text(fact, self.trail):
                at, unit, text = line
                yield self._event(at, f"{unit} {text[0].lower()}{text[1:]}" if unit else text, fact)

    def _others(self) -> Iterator[Event]:
        received = self.card.received
        for source, change in self.trail.others:
            # The line of whatever was undone already says so.
            for text in history.describe(source, [change]) if source.type != "undo" else ():
                marks = (
                    *self.marker.entering(source, source.at, received),
                    *self.marker.undoing(source, received),
                )
                yield Event(source.at, "", self.card.number, text, source, marks)
