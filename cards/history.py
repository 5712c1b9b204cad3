"""Turns a card's journal entries into the lines of its history."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from cards import involved
from cards.changes import What, is_on_card, on_cards
from cards.fields import FIELDS
from cards.models import Card, Unit
from cards.provenance import marks, sources
from cards.provenance.facts import Trail
from cards.provenance.marks import Mark
from cards.provenance.sources import Source
from cards.statuses import TIMES
from cards.vocabulary import ASSIGNMENT_DETAILS, SELF_ASSIGNED
from dispatchfallback.core import clock, journal
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import JournalEntry

LATE = sources.LATE
_FIRST_LINES = {
    "card.load": "Loaded from a file",
    "card.carry": "Copied from CAD's screen",
    "card.paper": "Entered from a handwritten card",
    "drill.play": "Played by the drill",
    "message.dismiss": "Dismissed the alert about a page",
    "undo": "Undo",
}
# For each kind of change: the line when its value is set, and the line when its value is removed.
_SET_AND_REMOVED_LINES: dict[str, tuple[str, str]] = {
    What.LINKED: ("Linked to {}", "Unlinked from {}"),
    What.ATTACHED_TO: ("Attached to {}, as the same call", "Detached from {}"),
    What.ATTACHED: ("{} attached, as the same call", "{} detached"),
    What.NEXT_REPORT_NUMBER: ("Next report number {}", "Next report number no longer {}"),
    What.RELAYED: ("Relayed to {}", ""),
    What.TAKEN: ("Received by {}", "Not yet received by {}"),
    What.RADIO: ("{}", ""),
    What.DIVERTED: ("A diverted 911 call", "Not a diverted call"),
    What.IN_CAD: ("CAD has this call", "CAD no longer has this call"),
    What.OFF_BOARD: ("Off the board, because dispatch is back on CAD", "Back on the board"),
    What.INCOMPLETE: ("Put on hold, incomplete", "No longer on hold"),
    What.LABEL: ("Was #{} while it was unsent", ""),
    What.CATCH_UP: ("{}", ""),
    What.PAGE: ("{}", ""),
    What.BOLO: ("BOLO: {}", "Canceled the BOLO: {}"),
}

_STRUCK_NOTE = ("STRUCK", "card.note")
_NOT_SHOWN = ("outage", "log", "late")


@dataclass(frozen=True)
class Event:
    entry: JournalEntry
    lines: list[str]
    marks: tuple[Mark, ...] = ()
    """How the entry was made, if that was unusual, and what has since been done to what it entered."""

    @property
    def who(self) -> str:
        """Who did it. This is empty for a card that was only copied, whose mark names who copied it."""
        source = sources.source_of(self.entry)
        review = source.reviewer and f"saved after review by {source.reviewer}"
        return "" if source.is_copy else ", ".join(filter(None, (source.username, source.position, review)))

    @property
    def is_void(self) -> bool:
        """Whether the whole entry was undone, or was a note that has been struck."""
        return any(
            mark.name == "UNDONE" or (mark.name, self.entry.type) == _STRUCK_NOTE for mark in self.marks
        )

    @property
    def entered(self) -> str | None:
        """When the entry was saved, if that differs from when it happened."""
        at, recorded = self.entry.at, self.entry.recorded
        return clock.text_beside(recorded, at) if abs(recorded - at) >= LATE else None


def events_of(card: Card) -> list[Event]:
    """Returns the card's history, newest first."""
    entries, marker = list(journal.about(card.subject)), marks.Marker()
    undoings = sources.undoings(entries)
    entry_sources = [sources.source_of(entry, undoings.get(entry.action_id)) for entry in entries]
    trail = Trail(next(iter(entry_sources), None))
    for entry, source in zip(entries, entry_sources, strict=True):
        for change in on_cards(entry.changes, card.number):
            trail.add(source, change)
    since = _changes_since(trail, marker)
    events = [
        Event(
            entry,
            _lines(entry, card),
            (
                *marker.copying(source, source.at),
                # `Event.who` already names the reviewer.
                *marker.entering(source._replace(reviewer=""), source.at),
                *(marker.undoing(source, source.at) or since.get(source.seq, ())),
            ),
        )
        for entry, source in zip(entries, entry_sources, strict=True)
    ]
    return events[::-1]


def _changes_since(trail: Trail, marker: marks.Marker) -> dict[int, list[Mark]]:
    """Return, by entry number, marks for the later entries that changed what each entry first entered.

    The later entry has its own line, with both values, so its mark only points to it.
    """
    since: dict[int, dict[tuple[str, int], Mark]] = {}
    for fact in (*trail.facts.values(), *trail.removed):
        for mark in marker.revisions(fact, fact.source.at):
            assert mark.change is not None
            later = mark.change.source
            if later.type != "undo" and not later.undone_by:
                pointer = Mark(mark.name, marker.by(later, fact.source.at))
                since.setdefault(fact.source.seq, {})[mark.name, later.seq] = pointer
    return {seq: list(found.values()) for seq, found in since.items()}


def _lines(entry: JournalEntry, card: Card) -> list[str]:
    lines = describe(entry, on_cards(entry.changes, card.number))
    lines += [
        _page_result(change["value"])
        for change in entry.changes
        if change["what"] == "message" and change["value"]["topic"] == card.number
    ]
    if entry.type in _FIRST_LINES:
        lines.insert(0, _FIRST_LINES[entry.type])
    is_assigning = entry.type in ("card.open", "unit.dispatch", "unit.join")
    if lines and is_assigning and entry.answer["card"] != card.number:
        lines.append(f"Reassigned to {entry.answer['card']}")
    if typed := entry.answer.get("unread_time"):
        lines.append(f"The time was typed as “{typed}”, which could not be read")
    return lines or ["Saved with no change"]


def _page_result(message: dict[str, Any]) -> str:
    page = f"The page to {message['name']} at {message['to']}"
    if message["state"] == "sent":
        return f"{page} was sent"
    if message["state"] == "failed":
        return f"{page} was not sent. {message['error']}"
    return (
        f"{page} has not been sent yet. {message['error']}"
        if message["error"]
        else f"{page} was queued again"
    )


def describe(entry: JournalEntry | Source, changes: Sequence[Change]) -> list[str]:
    timed = {change.get("turn") for change in changes if change["what"] in TIMES}
    # Skip "E1 added" when the same entry has a line such as "E1 dispatched", which implies it.
    notable = (
        change
        for change in changes
        if not (change["what"] == What.UNIT and change["value"] and change.get("turn") in timed)
        or change.get("found_as") == SELF_ASSIGNED
    )
    lines = (_describe(change, entry) for change in notable if change["what"] not in _NOT_SHOWN)
    return list(filter(None, lines))


def _state(unit: str, was: dict[str, Any], value: dict[str, Any]) -> str:
    changed = {name for name in was.keys() | value.keys() if was.get(name) != value.get(name)}
    place = f" at {value['place']}" if "place" in value else ""
    if "emergency" in changed:
        return f"{unit} has an emergency" if "emergency" in value else f"{unit}'s emergency is over"
    if "activity" in value and changed & {"activity", "since"}:
        return f"{unit} busy: {value['activity']}{place}"
    if "activity" in changed:
        return f"{unit} no longer busy"
    if "place" in changed and place:
        return f"{unit}{place}"
    return f"{unit} answered a status check" if "checked" in changed and "checked" in value else ""


def _alert(
    kind: str, was: dict[str, Any] | None, value: dict[str, Any] | None, entry: JournalEntry | Source
) -> str:
    if value:
        return f"Conflict: {value['news'][-1]}" if kind == "conflict" else ""
    if was and entry.type == "alert.resolve":
        done = {
            "conflict": "Conflict resolved",
            "raise": "Priority kept",
            "changed": f"Told {was.get('who')}",
        }
        return f"{done[kind]}: {was['text']}"
    return ""


def _describe(change: Change, entry: JournalEntry | Source) -> str:
    what, was, value = change["what"], change["was"], change["value"]
    unit = str(change.get("unit") or "Unnamed unit")

    def time(iso: str) -> str:
        return clock.text_beside(datetime.fromisoformat(iso), entry.at)

    if what in FIELDS:
        return f"{FIELDS[what].label}: {value or '(empty)'}" + (f" (was {was})" if was else "")
    if what == What.NOTE:
        return f"Note: {value}" if value else f"Struck the note: {was}"
    if what in _SET_AND_REMOVED_LINES:
        return _SET_AND_REMOVED_LINES[what][not value].format(value or was)
    if what == What.PRIMARY:
        return f"{value} is primary (was {was})"
    if what == What.DUTY:
        duty = Unit.Duty(value["duty"]).label.lower() if value["duty"] else "reset to its usual duty status"
        return f"{unit} {duty}"
    if what == What.ACKNOWLEDGED:
        line = f"{unit} answered a status check" if "unit" in change else "Pending timer restarted"
        return "" if change.get("implied") else f"Undone: {line}" if change.get("undone") else line
    if what in ASSIGNMENT_DETAILS:
        label = ASSIGNMENT_DETAILS[what].label.lower()
        is_implied = what == "place" and not value
        return (
            "" if is_implied else f"{unit} {label}: {value or '(empty)'}" + (f" (was {was})" if was else "")
        )
    if what == What.INVOLVED:
        before = f" (was {involved.text_of(was)})" if was and value else ""
        return involved.line_of(value) + before if value else f"Removed {involved.line_of(was)}"
    if what == What.STATE:
        return _state(unit, was, value)
    if what == What.ALERT and is_on_card(change):
        return _alert(change["kind"], was, value, entry)
    if what == What.ROLL_CALL:
        return f"Roll call: {unit} {value.replace('_', ' ') or 'not yet called'}"
    if what == What.REPEATED:
        return f"{unit} {TIMES[value].lower()} was reported again; the first time is kept"
    if what == What.UNIT:
        times = ", ".join(
            f"{label.lower()} {time(was[name])}" for name, label in TIMES.items() if name in (was or ())
        )
        if value and change.get("found_as") == SELF_ASSIGNED:
            return f"{unit} self-assigned to the call"
        return f"{unit} added" if value else f"{unit} removed from the card ({times or 'it had no times'})"
    if what == "closed" and not value:
        return f"Reopened (was closed {time(was)})"
    word = "at destination" if what == "at_hospital" else TIMES[what].lower()
    label = f"{unit} {word}" if "unit" in change else TIMES[what]
    if was and was == value:
        return f"{label} confirmed as {time(value)}"
    if was:
        return f"{label} {f'corrected to {time(value)}' if value else 'removed'} (was {time(was)})"
    if value and datetime.fromisoformat(value) == entry.at:
        return label
    return f"{label} {time(value) if value else 'left empty'}"
