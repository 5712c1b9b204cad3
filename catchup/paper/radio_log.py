"""The printed radio log: every card's events, what units did between calls, and the outage's log."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple

from cards import formats, involved, queries
from cards import subjects as card_subjects
from cards.changes import What, on_units
from cards.models import Assignment, Card
from catchup.moves import moves_of
from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency, JournalEntry, Mention
from dispatchfallback.core.printing import Sheets
from outages.models import Outage
from outages.queries import log_of

# Emergencies and relays are left out because they write their own lines in the outage's log. A dispatch also
# ends a unit's activity, but that needs no line.
_BETWEEN_CALLS = ("unit.busy", "unit.available", "unit.move", "unit.duty")


class Event(NamedTuple):
    at: datetime
    unit: str
    card: str
    text: str


def pdf_file(agency: Agency, outage: Outage | None) -> bytes:
    title = f"Radio log, {str(outage or 'no outage').lower()}"
    sheets = Sheets(agency, title, is_drill=bool(outage and outage.is_drill))
    events = [event for card in queries.cards_of_outage(outage) for event in _card_events(card)]
    events += _between_calls(outage) if outage else []
    events += [Event(entry.at, "", "", text) for entry, text in log_of(outage)]
    sheets.heading(title)
    for day, day_events in groupby(
        sorted(events, key=lambda event: event.at), lambda event: clock.day_text(event.at)
    ):
        sheets.table(
            ((day, 1), ("Unit", 1), ("Card", 1.1), ("Event", 5.5)),
            ((clock.time_text(event.at), *event[1:]) for event in day_events),
            title=day,
        )
    sheets.entry(f"End of the log. Total lines: {len(events)}.", [])
    return sheets.finish()


def _card_events(card: Card) -> Iterator[Event]:
    number, call = card.number, " · ".join(filter(None, (card.call_type, card.location)))
    yield Event(card.received, "", number, f"Received: {call}")
    for handoff in card.handoffs.all() if card.handoff else ():
        yield Event(handoff.relayed, "", number, f"Relayed to {handoff}")
        if handoff.received:
            yield Event(handoff.received, "", number, f"Received by {handoff}")
    if card.involved:
        # A person, vehicle or tow has the id of the action that added it, and that action gives its time.
        adding = JournalEntry.objects.filter(action_id__in=[entry["id"] for entry in card.involved])
        added = {str(action_id): at for action_id, at in adding.values_list("action_id", "at")}
        for entry in card.involved:
            yield Event(added.get(entry["id"], card.entered), "", number, involved.line_of(entry))
    labels, moves = (
        formats.stamp_labels(assignment.details for assignment in card.ordered_assignments),
        moves_of(card),
    )
    for assignment in card.ordered_assignments:
        yield from _assignment_events(card, assignment, labels)
        for at, place in moves.get(assignment.pk, ()):
            if at:
                yield Event(at, str(assignment), number, f"Now at {place}")
    if card.closed:
        yield Event(card.closed, "", number, f"Closed{f': {card.disposition}' if card.disposition else ''}")


def _assignment_events(card: Card, assignment: Assignment, labels: dict[str, str]) -> Iterator[Event]:
    first = next((name for name, at in assignment.times.items() if at), "")
    suffixes = {
        "dispatched": [card.location and f" to {card.location}"],
        "transporting": [
            assignment.destination and f" to {assignment.destination}",
            assignment.start_mileage and f", starting mileage {assignment.start_mileage}",
        ],
        "at_hospital": [
            assignment.destination and f": {assignment.destination}",
            assignment.end_mileage and f", ending mileage {assignment.end_mileage}",
        ],
    }
    # If the status that a destination or mileage belongs with was never recorded, the detail goes on the line
    # where the unit clears.
    leftover = {
        "destination": "" if assignment.transporting or assignment.at_hospital else assignment.destination,
        "start_mileage": "" if assignment.transporting else assignment.start_mileage,
        "end_mileage": "" if assignment.at_hospital else assignment.end_mileage,
    }
    suffixes["cleared"] = [f" (transport {text})"] if (text := formats.transport_text(leftover)) else []
    for name, at in assignment.times.items():
        if at:
            self_assigned = (
                " (self-assigned)" if name == first and formats.is_undispatched(assignment) else ""
            )
            yield Event(
                at,
                str(assignment),
                card.number,
                "".join([labels[name], *suffixes.get(name, ()), self_assigned]),
            )


def _between_calls(outage: Outage) -> Iterator[Event]:
    undoings = Mention.objects.filter(kind=card_subjects.UNDONE, entry__outage=outage.number)
    undone = set(undoings.values_list("name", flat=True))
    for entry in JournalEntry.objects.filter(outage=outage.number, type__in=_BETWEEN_CALLS):
        for change in () if str(entry.action_id) in undone else on_units(entry.changes, What.STATE):
            if text := _state_text(entry.type, change["was"], change["value"]):
                yield Event(entry.at, change["unit"], "", text)


def _state_text(action_type: str, was: dict[str, Any], state: dict[str, Any]) -> str:
    place = f" at {state['place']}" if "place" in state else ""
    if action_type == "unit.busy":
        return f"Busy{place}" if state["activity"] == "Busy" else f"Busy: {state['activity']}{place}"
    if action_type == "unit.move":
        return f"Now{place}"
    if action_type == "unit.available":
        return "Back in service"
    return "No longer busy" if "activity" in was else ""
