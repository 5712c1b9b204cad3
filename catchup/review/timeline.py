"""The report's one timeline of an outage. It is the outage's log, with the events that the log lacks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from cards import subjects
from cards.changes import What, on_cards
from cards.models import RejectedAction
from catchup.models import Entry
from catchup.review.record import Record
from catchup.review.tables import Section, entered_text, lines_text, moment_text
from catchup.wording import skip_all_sentence
from dispatchfallback.core import clock, journal
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.models import JournalEntry, Mention
from outages.models import LevelChange, Mark, Outage

LEVEL, OUTAGE, NO_UNITS = "Level", "Outage", "No unit free"
# The kind of event for a type of action, or for every type with the same first word.
_KINDS = {
    "batch": "Catch-up",
    "cad": "Catch-up",
    "card.answer": NO_UNITS,
    "card.broadcast": NO_UNITS,
    "checklist": "Checklist",
    "checklist.answer": "Answer",
    "drill": OUTAGE,
    "drill.speed": "Other",
    "entry": "Catch-up",
    "failure": "Checklist",
    "failure.backdate": "Correction",
    "log": "Log entry",
    "message": "Message",
    "notice": "Message",
    "notice.reach": "Notification",
    "outage": OUTAGE,
    "post": "Position",
    "relay": "Relay",
    "roll": "Roll call",
    "shift": "Position",
    "signal": "Signal",
    "staff": "Staff callback",
    "unit.emergency": "Emergency",
    "volunteer": "Volunteer",
}
_MARK_KINDS = {"notify": "Notification", "scripts": "Broadcast", "steps": "Step", "restoration": "Step"}
_CHANGING_LEVEL = ("failure.declare", "failure.restore", "cad.back")
ENDINGS = ("outage.end", "drill.end")


@dataclass
class Event:
    at: datetime
    kind: str
    text: str
    who: str = ""
    entered: datetime | None = None
    """When it was stored, if that is known."""
    seq: int | None = None
    """The number of the journal entry that recorded it, if just one did."""

    @property
    def cells(self) -> tuple[str, ...]:
        who = lines_text(self.who, entered_text(self.at, self.entered))
        return moment_text(self.at), self.kind, self.text, who, str(self.seq or "")


def events_of(record: Record) -> list[Event]:
    """Return the events in order of time. Those in the same second are in the journal's order."""
    outage = record.outage
    logged = [*_logged(record), *interruptions(outage)]
    ordered: list[tuple[float, Event]] = [(event.seq or math.inf, event) for event in logged]
    if not (outage.is_awaited or outage.is_drill):
        ordered.append((0, Event(outage.started, OUTAGE, f"{outage} began")))
    for roll in record.rolls:
        # A result has no line in the log. In its own second, it follows the log's last line on roll calls.
        after = [each.seq or 0 for each in logged if each.kind == "Roll call" and each.at == roll.last_result]
        event = Event(roll.last_result, "Roll call", f"{roll.verdict} {roll.results}")
        ordered.append((max(after, default=0) + 0.5, event))
    if outage.ended and not any(entry.type in ENDINGS for entry, _ in record.log):
        why = ", because real work began" if outage.is_drill else ""
        ordered.append((math.inf, Event(outage.ended, OUTAGE, f"{outage} ended{why}")))
    return [event for _, event in sorted(ordered, key=lambda pair: (pair[1].at, pair[0]))]


def section_of(events: Sequence[Event]) -> Section:
    return Section(
        "Timeline",
        (("When", 1.5), ("Kind", 1.25), ("What happened", 5.2), ("Recorded by", 1.85), ("Entry", 0.7)),
        [event.cells for event in events],
        "Nothing has happened yet.",
        [
            "Each event is at the time it happened. If it was entered at another time, that is shown too. "
            "“Entry” is its number in the journal. The cards and the radio log have the calls."
        ],
        {index for index, event in enumerate(events) if event.kind in (LEVEL, OUTAGE)},
    )


def _logged(record: Record) -> Iterator[Event]:
    """Yield the log's lines. A change of level or a mark is given as it is stored, with its own time."""
    changes: defaultdict[str, list[LevelChange]] = defaultdict(list)
    for change in sorted((period.change for period in record.periods), key=lambda change: change.pk):
        changes[change.text].append(change)
    levels = {period.change.pk: period.name for period in record.periods}
    marks: defaultdict[object, list[Mark]] = defaultdict(list)
    for failure in record.failures:
        for mark in failure.marks.all():
            marks[mark.action_id].append(mark)
    for entry, text in record.log:
        who = str(Actor(entry.username, entry.position))
        event = Event(
            min(entry.at, entry.recorded), _kind_of(entry, text), text, who, entry.recorded, entry.seq
        )
        own_marks = marks[entry.action_id]
        if entry.type in _CHANGING_LEVEL and changes[text]:
            event.at, event.kind = changes[text].pop(0).at, LEVEL
        elif found := next((each for each in own_marks if f": {each.wording}" in text), None):
            own_marks.remove(found)
            _describe_mark(event, found, levels.get(found.change_id or 0, ""))
        elif entry.type == "entry.excuse_all" and "corrections" not in entry.answer:
            event.text = _corrected_skip_all(entry)
        elif entry.type in ENDINGS and record.outage.ended and text == f"{record.outage} ended":
            event.at = record.outage.ended
        yield event


def _kind_of(entry: JournalEntry, text: str) -> str:
    if kind := _KINDS.get(entry.type) or _KINDS.get(entry.type.partition(".")[0]):
        return kind
    # Handing off a call can put a relay in use, and dispatching a unit can end a call for any unit.
    if text.startswith("Relay "):
        return "Relay"
    if any(change["what"] == What.RADIO and change["value"] in text for change in entry.changes):
        return NO_UNITS
    return "Other"


def _describe_mark(event: Event, mark: Mark, level: str) -> None:
    event.at = mark.at
    event.kind = _MARK_KINDS.get(mark.item.partition(".")[0].removeprefix("restoration_"), event.kind)
    words = " · ".join(filter(None, (f"{mark}: {mark.wording}", mark.note)))
    event.text = f"{words} ({level})" if level else words
    if mark.is_automatic:
        event.who = f"the console, after work by {event.who}"


def _corrected_skip_all(entry: JournalEntry) -> str:
    """Version 0.1 wrote that no skipped card was in CAD, even if only a correction to it was skipped."""
    numbers = {change["card"] for change in on_cards(entry.changes)}
    in_cad = Entry.objects.filter(card__outage=entry.outage, sent__isnull=False).values("card__number")
    sent_before = Mention.objects.filter(
        kind=subjects.CARD, name__in=in_cad, entry__lt=entry, entry__type__in=("entry.done", "batch.freeze")
    )
    corrections = numbers & set(sent_before.values_list("name", flat=True))
    return skip_all_sentence(entry.answer["count"], len(corrections), str(entry.sent["reason"]).strip())


def interruptions(outage: Outage) -> Iterator[Event]:
    """Yield each restore of a backup during the outage, and each late entry that was sent for review."""
    if outage.is_loaded:
        return
    period = (outage.started, outage.ended or clock.now())
    # Every restore redraws the screens, and that index saves reading the whole journal.
    for entry in journal.about(REDRAW).filter(type="restore", at__range=period):
        text = (
            "Restored from a backup. Work done after that backup is here only if a workstation sent it again."
        )
        yield Event(entry.at, "Backup", text, entry.username, entry.recorded, entry.seq)
    for rejected in () if outage.is_drill else RejectedAction.objects.filter(at__range=period):
        outcome = f"Outcome: {rejected.outcome} ({rejected.settled_by})" if rejected.outcome else ""
        text = lines_text(
            f"A late entry was sent for review. {rejected.cause}", outcome or "Not yet reviewed."
        )
        yield Event(rejected.at, "Late entry", text, str(Actor(rejected.username, rejected.position)))
