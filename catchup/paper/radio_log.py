"""The radio log, rebuilt from the record: every card, what units did between calls, and the outage's log."""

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

# An emergency and a relay write their own lines in the outage's log, and a dispatch ends an activity unsaid.
_BETWEEN_CALLS = ("unit.busy", "unit.available", "unit.move", "unit.duty")


class Event(NamedTuple):
    at: datetime
    unit: str
    card: str
    text: str


def pdf_file(agency: Agency, outage: Outage | None) -> bytes:
    title = f"Radio log, {str(outage or 'no outage').lower()}"
    sheets = Sheets(agency, title, is_drill=bool(outage and outage.is_drill))
    events = [event for card in queries.stack(outage) for event in _events(card)]
    events += _between_calls(outage) if outage else []
    events += [Event(entry.at, "", "", text) for entry, text in log_of(outage)]
    sheets.heading(title)
    for day, those in groupby(sorted(events, key=lambda each: each.at), lambda each: clock.day_text(each.at)):
        sheets.table(
            ((day, 1), ("Unit", 1), ("Card", 1.1), ("What", 5.5)),
            ((clock.time_text(each.at), *each[1:]) for each in those),
            title=day,
        )
    sheets.entry(f"End of the log. Lines: {len(events)}.", [])
    return sheets.finish()


def _events(card: Card) -> Iterator[Event]:
    number, call = card.number, " · ".join(filter(None, (card.call_type, card.location)))
    yield Event(card.received, "", number, f"Received: {call}")
    for handoff in card.handoffs.all() if card.handoff else ():
        yield Event(handoff.relayed, "", number, f"Relayed to {handoff}")
        if handoff.received:
            yield Event(handoff.received, "", number, f"Received by {handoff}")
    if card.involved:
        # An entry's id is that of the action that added it.
        adding = JournalEntry.objects.filter(action_id__in=[entry["id"] for entry in card.involved])
        added = {str(action_id): at for action_id, at in adding.values_list("action_id", "at")}
        for entry in card.involved:
            yield Event(added.get(entry["id"], card.entered), "", number, involved.line_of(entry))
    labels, moves = formats.stamp_labels(turn.details for turn in card.turns), moves_of(card)
    for turn in card.turns:
        yield from _stamps(card, turn, labels)
        for at, place in moves.get(turn.pk, ()):
            if at:
                yield Event(at, str(turn), number, f"Now at {place}")
    if card.closed:
        yield Event(card.closed, "", number, f"Closed{f': {card.disposition}' if card.disposition else ''}")


def _stamps(card: Card, turn: Assignment, labels: dict[str, str]) -> Iterator[Event]:
    first = next((name for name, at in turn.times.items() if at), "")
    more = {
        "dispatched": [card.location and f" to {card.location}"],
        "transporting": [
            turn.destination and f" to {turn.destination}",
            turn.start_mileage and f", starting mileage {turn.start_mileage}",
        ],
        "at_hospital": [
            turn.destination and f": {turn.destination}",
            turn.end_mileage and f", ending mileage {turn.end_mileage}",
        ],
    }
    # What has no stamp of its own to go with is said when the unit clears.
    unsaid = {
        "destination": "" if turn.transporting or turn.at_hospital else turn.destination,
        "start_mileage": "" if turn.transporting else turn.start_mileage,
        "end_mileage": "" if turn.at_hospital else turn.end_mileage,
    }
    more["cleared"] = [f" (transport {text})"] if (text := formats.transport_text(unsaid)) else []
    for name, at in turn.times.items():
        if at:
            own = " (self-assigned)" if name == first and formats.is_undispatched(turn) else ""
            yield Event(at, str(turn), card.number, "".join([labels[name], *more.get(name, ()), own]))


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
