"""Lists what happened on cards as one line for each thing, with who entered it and its marks.

The cards' present values are read as plain rows rather than as models, which takes a fraction of the time.
"""

from collections import defaultdict, namedtuple
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Model, QuerySet

from cards import formats, involved
from cards.changes import What
from cards.fields import FIELDS
from cards.models import Assignment, Card, Handoff, Note
from cards.provenance.facts import Fact, Trail
from cards.provenance.marks import Mark, Marker
from cards.provenance.sources import Source
from cards.statuses import STAMP_HEADINGS, STAMPS, TIMES
from cards.vocabulary import ASSIGNMENT_DETAILS, SELF_ASSIGNED
from dispatchfallback.core.bulk_reading import rows_of
from dispatchfallback.core.times.readings import TimeFlag

_TRANSPORT = ("destination", "start_mileage", "end_mileage")
# A correction to one of these is marked on the line that shows the field. Any other gets a line of its own.
_ON_RECEIVED_LINE = ("call_type", "location")
_NO_LONGER_STANDING = ("UNDONE", "REMOVED", "STRUCK")


class Event(NamedTuple):
    at: datetime
    unit: str
    card: str
    text: str
    source: Source | None = None
    marks: tuple[Mark, ...] = ()

    @property
    def marked_text(self) -> str:
        """The text and its marks. What no longer stands says so before anything else."""
        if not self.marks:
            return self.text
        if len(self.marks) == 1 and self.marks[0].change is None:
            return f"{self.text} · {self.marks[0]}"
        void = next((f"[{mark.name}] " for mark in self.marks if mark.name in _NO_LONGER_STANDING), "")
        return "\n".join([void + self.text, *map(str, self.marks)])


def _named_rows(queryset: QuerySet[Any], *names: str) -> Iterator[Any]:
    row_type = namedtuple("row_type", names)  # type: ignore[misc]
    return map(row_type._make, rows_of(queryset, *names))


class CardRows:
    """The present values of some cards. Read these before the journal, so that it has all their entries."""

    def __init__(self, cards: QuerySet[Card]) -> None:
        def by_card(model: type[Model], *names: str) -> dict[int, list[Any]]:
            rows = model._default_manager.filter(card__in=cards.values("pk")).order_by("pk")
            grouped = defaultdict(list)
            for row in _named_rows(rows, "card", *names):
                grouped[row.card].append(row)
            return grouped

        names = ("id", "number", "received", "closed", "entered", "call_type", "location", "disposition")
        self.cards = list(_named_rows(cards, *names, "involved", "diverted"))
        self.assignments = by_card(Assignment, "id", "unit__call_sign", "found_as", *STAMPS, *_TRANSPORT)
        self.notes = by_card(Note, "added_by", "text", "at")
        self.handoffs = by_card(Handoff, "to", "relay", "relayed", "received")
        self.untimed = set(cards.filter(doubts__received=TimeFlag.UNKNOWN).values_list("pk", flat=True))

    def events(self, trail_of: Callable[[str], Trail], marker: Marker) -> list[Event]:
        """Return the events card by card. A sort by time keeps those of one second in this order."""
        events: list[Event] = []
        for card in self.cards:
            lines = _CardEvents(card, trail_of(card.number), marker, events)
            lines.add_received(is_untimed=card.id in self.untimed)
            lines.add_diversions()
            lines.add_handoffs(self.handoffs.get(card.id, ()))
            lines.add_involved_and_notes(self.notes.get(card.id, ()))
            lines.add_removed()
            lines.add_assignments(self.assignments.get(card.id, ()))
            lines.add_other_corrections()
            lines.add_closed()
        return events


def reassignment_text(fact: Fact | None) -> str:
    """Return the words that replace "Cleared" for a unit that was taken off the call for another one."""
    return f"Reassigned to {fact.reassigned_to}" if fact and fact.reassigned_to else ""


def removed_text(fact: Fact, trail: Trail) -> tuple[datetime, str, str] | None:
    """Return the time, unit and text of a fact that was removed, unless another line already shows it."""
    unit = trail.facts.get((fact.turn, What.UNIT))
    call_sign = unit.value if unit else ""
    if fact.what in TIMES:
        text = reassignment_text(fact) or (TIMES | STAMP_HEADINGS)[fact.what]
        return datetime.fromisoformat(fact.value), call_sign, text
    if fact.what == What.INVOLVED:
        return fact.source.at, "", involved.line_of(fact.value)
    if fact.what == What.TAKEN:
        return fact.source.at, "", f"Received by {fact.value}"
    has_times = any(other.turn == fact.turn and other.what in TIMES for other in trail.removed)
    return (fact.source.at, call_sign, "On the call") if fact.what == What.UNIT and not has_times else None


class _CardEvents:
    """Adds one card's events to a list."""

    def __init__(self, card: Any, trail: Trail, marker: Marker, events: list[Event]) -> None:
        self.card, self.trail, self.marker, self.events = card, trail, marker, events

    def add(self, at: datetime, unit: str, text: str, fact: Fact | None, more: Iterable[Mark] = ()) -> None:
        marks = (*self.marker.of_fact(fact, at, at), *more)
        self.events.append(Event(at, unit, self.card.number, text, fact.source if fact else None, marks))

    def _corrections(self, names: Iterable[str], at: datetime, turn: int | None = None) -> Iterator[Mark]:
        for name in names:
            if (fact := self.trail.facts.get((turn, name))) and fact.revisions:
                label = "call sign" if name == What.UNIT else (ASSIGNMENT_DETAILS | FIELDS)[name].label
                marks = self.marker.revisions(fact, at, f"the {label.lower()}")
                # When a whole unit is removed and put back, each of its times already says so.
                yield from (
                    mark
                    for mark in marks
                    if name != What.UNIT or (mark.change and mark.change.was and mark.change.value)
                )

    def add_received(self, *, is_untimed: bool) -> None:
        card, opened = self.card, self.trail.opened
        text = f"Received: {' · '.join(filter(None, (card.call_type, card.location)))}"
        if self._was_diverted_when_received():
            text += " (a diverted 911 call)"
        if is_untimed:
            text += " (This is when it was copied. The time of the call is not known.)"
        more = [
            *self.marker.copying(opened, card.received),
            *self._corrections(_ON_RECEIVED_LINE, card.received),
        ]
        if opened:
            more += self.marker.undoing(opened, card.received)
        self.add(card.received, "", text, self.trail.get("received"), more)

    def _was_diverted_when_received(self) -> bool:
        for source, change in self.trail.others:
            if change["what"] == What.DIVERTED and source.type == "card.divert":
                return bool(change["was"])
        return bool(self.card.diverted)

    def add_diversions(self) -> None:
        """Add a line for each time that someone changed whether it was a diverted call."""
        for source, change in self.trail.others:
            if change["what"] == What.DIVERTED and source.type == "card.divert":
                text = "Marked as a diverted 911 call" if change["value"] else "Marked as not diverted"
                marks = (*self.marker.entering(source, source.at), *self.marker.undoing(source, source.at))
                self.events.append(Event(source.at, "", self.card.number, text, source, marks))

    def add_handoffs(self, handoffs: Iterable[Any]) -> None:
        for index, handoff in enumerate(handoffs):
            name = f"Relay {handoff.to}" if handoff.relay else handoff.to
            relayed = self.trail.get((What.RELAYED, index))
            self.add(handoff.relayed, "", f"Relayed to {name}", relayed)
            if handoff.received:
                # A relay's own call, or a paper card's handoff, is received by the action that relays it.
                self.add(
                    handoff.received,
                    "",
                    f"Received by {name}",
                    self.trail.get((What.TAKEN, index)) or relayed,
                )

    def add_involved_and_notes(self, notes: Iterable[Any]) -> None:
        for entry in self.card.involved:
            fact = self.trail.get(entry["id"])
            self.add(fact.source.at if fact else self.card.entered, "", involved.line_of(entry), fact)
        for note in notes:
            fact = self.trail.facts.get((None, str(note.added_by)))
            is_emergency = fact and fact.source.type == "unit.emergency"
            self.add(note.at, "", note.text if is_emergency else f"Note: {note.text}", fact)

    def add_removed(self) -> None:
        for fact in self.trail.removed:
            if line := removed_text(fact, self.trail):
                self.add(*line, fact, self._corrections([What.UNIT], line[0], fact.turn))

    def add_assignments(self, assignments: Iterable[Any]) -> None:
        has_transport = any(
            each.destination or each.start_mileage or each.end_mileage for each in assignments
        )
        labels = STAMP_HEADINGS if has_transport else STAMPS
        for assignment in assignments:
            unit, turn = assignment.unit__call_sign or "Unnamed unit", assignment.id
            ending = (
                " (self-assigned)"
                if assignment.found_as == SELF_ASSIGNED and not assignment.dispatched
                else ""
            )
            added = self.trail.facts.get((turn, What.UNIT))
            renamed = [What.UNIT] if added and added.revisions else []
            for name, label in labels.items():
                if at := getattr(assignment, name):
                    fact = self.trail.get(name, turn)
                    text, details = _transport(assignment, name) if has_transport else ("", [])
                    if name == "dispatched" and (location := self._location_when(fact)):
                        text = f" to {location}"
                    more = self._corrections(renamed + details, at, turn) if renamed or details else ()
                    heading = reassignment_text(fact) or label if name == "cleared" else label
                    self.add(at, unit, f"{heading}{text}{ending}", fact, more)
                    ending = ""
        for source, change in self.trail.others:
            if source.type == "unit.move" and change["what"] == "place" and change["value"]:
                added = self.trail.facts.get((change["turn"], What.UNIT))
                marks = (*self.marker.entering(source, source.at), *self.marker.undoing(source, source.at))
                unit, text = added.value if added else change["unit"], f"Now at {change['value']}"
                self.events.append(Event(source.at, unit, self.card.number, text, source, marks))

    def _location_when(self, dispatched: Fact | None) -> str | None:
        """Return the address that the unit was given, which may have been corrected since."""
        location = self.trail.facts.get((None, "location"))
        if location is None or dispatched is None:
            return str(self.card.location)
        return location.value_at(dispatched.source.seq) or None

    def add_other_corrections(self) -> None:
        """Add a line for each change to a field that no line marks, unless it only filled in a detail."""
        shown = (*_ON_RECEIVED_LINE, *(("disposition",) if self.card.closed else ()))
        for fact in [each for each in self.trail.facts.values() if each.what in FIELDS]:
            label = FIELDS[fact.what].label
            if fact.what in (*_ON_RECEIVED_LINE, "report_number") and fact.source is not self.trail.opened:
                self.add(fact.source.at, "", f"{label}: {fact.first_value}", Fact("", None, fact.source, ""))
            if fact.what in shown:
                continue
            for change in fact.revisions:
                at, text = change.source.at, f"{label}: {change.value or '(empty)'}"
                marks = self.marker.of_change(change, at)
                self.events.append(Event(at, "", self.card.number, text, change.source, marks))

    def add_closed(self) -> None:
        if closed := self.card.closed:
            text = f"Closed: {self.card.disposition}" if self.card.disposition else "Closed"
            self.add(closed, "", text, self.trail.get("closed"), self._corrections(["disposition"], closed))


def _transport(assignment: Any, stamp: str) -> tuple[str, list[str]]:
    """Return what this time's line says about the transport, and the names of the details that it shows."""
    destination, start, end = assignment.destination, assignment.start_mileage, assignment.end_mileage
    if stamp == "transporting":
        text = (destination and f" to {destination}") + (start and f", starting mileage {start}")
        return text, ["destination", "start_mileage"]
    if stamp == "at_hospital":
        text = (destination and f": {destination}") + (end and f", ending mileage {end}")
        return text, ["destination", "end_mileage"]
    # If the status that a destination or mileage belongs with was never recorded, the detail goes on the line
    # where the unit clears.
    leftover = {
        "destination": "" if assignment.transporting or assignment.at_hospital else destination,
        "start_mileage": "" if assignment.transporting else start,
        "end_mileage": "" if assignment.at_hospital else end,
    }
    if stamp == "cleared" and (text := formats.transport_text(leftover)):
        return f" (transport {text})", [name for name, value in leftover.items() if value]
    return "", []
