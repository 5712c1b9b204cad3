"""A card's journal entries, in words."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from cards.models import Card, Unit
from cards.vocabulary import FIELDS, TIMES
from dispatchfallback.core import clock, journal
from dispatchfallback.core.models import JournalEntry

LATE = timedelta(minutes=1)
_OPENINGS = {
    "card.load": "Loaded from a file",
    "card.carry": "Copied from CAD's screen",
    "card.paper": "Entered from a handwritten card",
    "drill.play": "Played by the drill",
    "undo": "Undo",
}
_RELATIONS = {
    "linked": ("Linked to {}", "Unlinked from {}"),
    "attached_to": ("Attached to {}, as the same call", "Detached from {}"),
    "attached": ("{} attached, as the same call", "{} detached"),
    "next_report_number": ("Next report number {}", "Next report number no longer {}"),
    "relayed": ("Relayed to {}", ""),
    "taken": ("Received by {}", ""),
    "radio": ("{}", ""),
    "diverted": ("A diverted 911 call", "Not a diverted call"),
    "in_cad": ("Handed to CAD, and off the board", "Back on the board"),
    "label": ("Held in a browser as #{}", ""),
    "catch_up": ("{}", ""),
    "lookout": ("Lookout: {}", "Cancelled the lookout: {}"),
}


@dataclass(frozen=True)
class Event:
    entry: JournalEntry
    lines: list[str]

    @property
    def entered(self) -> str | None:
        """When it was stored, if that was not when it happened."""
        at, recorded = self.entry.at, self.entry.recorded
        return clock.text_beside(recorded, at) if abs(recorded - at) >= LATE else None


def events_of(card: Card) -> list[Event]:
    """Newest first."""
    return [Event(entry, _lines(entry, card)) for entry in journal.about(card.subject).reverse()]


def _lines(entry: JournalEntry, card: Card) -> list[str]:
    lines = describe(entry, [change for change in entry.changes if change.get("card") == card.number])
    if entry.type in _OPENINGS:
        lines.insert(0, _OPENINGS[entry.type])
    if entry.type in ("card.open", "unit.dispatch") and entry.answer["card"] != card.number:
        lines.append(f"Reassigned to {entry.answer['card']}")
    if typed := entry.answer.get("unread_time"):
        lines.append(f"Its time was typed as “{typed}”, which could not be read")
    return lines or ["Saved with no change"]


def describe(entry: JournalEntry, changes: list[dict[str, Any]]) -> list[str]:
    timed = {change.get("turn") for change in changes if change["what"] in TIMES}
    # "E1 dispatched" says that E1 was added.
    worth_saying = (
        each for each in changes if not (each["what"] == "unit" and each["value"] and each["turn"] in timed)
    )
    return [_describe(change, entry) for change in worth_saying if change["what"] not in ("outage", "log")]


def _describe(change: dict[str, Any], entry: JournalEntry) -> str:
    what, was, value = change["what"], change["was"], change["value"]
    unit = change.get("unit") or "Unnamed unit"

    def time(iso: str) -> str:
        return clock.text_beside(datetime.fromisoformat(iso), entry.at)

    if what in FIELDS:
        return f"{FIELDS[what].label}: {value or '(empty)'}" + (f" (was {was})" if was else "")
    if what == "note":
        return f"Note: {value}" if value else f"Struck the note: {was}"
    if what in _RELATIONS:
        return _RELATIONS[what][not value].format(value or was)
    if what == "primary":
        return f"{value} is primary (was {was})"
    if what == "duty":
        return f"{unit} {Unit.Duty(value['duty']).label.lower() if value['duty'] else 'as listed'}"
    if what == "acknowledged":
        return f"{unit} answered a welfare check" if "unit" in change else "Waiting timer acknowledged"
    if what == "repeated":
        return f"{unit} {TIMES[value].lower()}, said again; the first time stands"
    if what == "unit":
        times = ", ".join(
            f"{label.lower()} {time(was[name])}" for name, label in TIMES.items() if name in (was or ())
        )
        return f"{unit} added" if value else f"{unit} removed from the card ({times or 'it had no times'})"
    if what == "closed" and not value:
        return f"Reopened (was closed {time(was)})"
    label = f"{unit} {TIMES[what].lower()}" if "unit" in change else TIMES[what]
    if was:
        return f"{label} {f'corrected to {time(value)}' if value else 'emptied'} (was {time(was)})"
    if value and datetime.fromisoformat(value) == entry.at:
        return label
    return f"{label} {time(value) if value else 'left empty'}"
