"""The radio log: every card's events, what units did between calls, and the outage's log, in time order."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import Any

from cards import involved
from cards.changes import What, on_units
from cards.models import Card, RollEntry
from cards.provenance import marks, printing, sources
from cards.provenance.events import CardRows, Event
from cards.provenance.facts import Trails
from cards.provenance.marks import Marker
from cards.provenance.sources import Source
from dispatchfallback.core import clock, journal
from dispatchfallback.core.bulk_reading import collector_paused
from dispatchfallback.core.models import Agency, JournalEntry
from dispatchfallback.core.printing import Sheets
from dispatchfallback.core.tables import csv_files
from outages import subjects
from outages.models import Outage

CSV_COLUMNS = (
    *("time", "unit", "card", "event", "operator", "position", "entered", "journal_entry"),
    *("marks", "original", "changed_by", "changed_position", "changed", "remarks"),
)
# Emergencies and relays are left out because they write their own lines in the outage's log. A dispatch also
# ends a unit's activity, but that needs no line.
_BETWEEN_CALLS = ("unit.busy", "unit.available", "unit.move", "unit.duty")
# The lines of these actions are about queuing and delivering messages. The after-action report has them.
_ABOUT_MESSAGES = ("message.", "notice.send", "staff.send")


def events_of(outage: Outage | None, marker: Marker) -> list[Event]:
    """Return the lines of the log, earliest first."""
    if outage is None:
        return []
    rows, trails, others = CardRows(Card.objects.filter(outage=outage)), Trails(), []

    def add(source: Source, unit: str, text: str) -> None:
        source_marks = (*marker.entering(source, source.at), *marker.undoing(source, source.at))
        others.append(Event(source.at, unit, "", text, source, source_marks))

    for source, changes in sources.read(JournalEntry.objects.filter(outage=outage.number)):
        trails.add(source, changes)
        for change in on_units(changes, What.STATE) if source.type in _BETWEEN_CALLS else ():
            if text := _state_text(source.type, change["was"], change["value"]):
                add(source, change["unit"], text)
        for change in on_units(changes, What.ROLL_CALL) if source.type == "roll.mark" else ():
            # A unit that is not heard, or is heard after that, has its line in the outage's log.
            if change["value"] == RollEntry.Result.HEARD and all(each["what"] != "log" for each in changes):
                add(source, change["unit"], "Heard in the roll call")
    for source, changes in sources.read(journal.about(subjects.LOG(outage.number))):
        if source.type.startswith(_ABOUT_MESSAGES):
            continue
        # An emergency puts the same sentence in the outage's log and in a note, and the note is listed.
        is_noted = source.type == "unit.emergency" and any(each["what"] == What.NOTE for each in changes)
        for text in (change["value"] for change in changes if change["what"] == "log" and not is_noted):
            for unit, line in _log_lines(text, changes):
                add(source, unit, line)
    return sorted([*rows.events(trails.__getitem__, marker), *others], key=attrgetter("at"))


def _log_lines(text: str, changes: list[Any]) -> list[tuple[str, str]]:
    """Return the unit and text of each line for a sentence in the log. A searching unit has its own line."""
    unit = next((change["unit"] for change in on_units(changes, What.ROLL_CALL)), "")
    not_heard, search = f"Roll call: {unit} not heard", " sent to find them"
    if unit and text.startswith(f"{not_heard}; ") and text.endswith(search):
        sent = text.removeprefix(f"{not_heard}; ").removesuffix(search)
        return [(unit, not_heard), (sent, f"Roll call: {sent} sent to find {unit}")]
    return [(unit, text)]


def _state_text(action_type: str, was: dict[str, Any], state: dict[str, Any]) -> str:
    place = f" at {state['place']}" if "place" in state else ""
    if action_type == "unit.busy":
        return f"Busy{place}" if state["activity"] == "Busy" else f"Busy: {state['activity']}{place}"
    if action_type == "unit.move":
        return f"Now{place}"
    if action_type == "unit.available":
        return "Back in service"
    return "No longer busy" if "activity" in was else ""


@collector_paused()
def pdf_file(agency: Agency, outage: Outage | None) -> bytes:
    title = f"Radio log, {str(outage or 'no outage').lower()}"
    sheets, marker = Sheets(agency, title, is_drill=bool(outage and outage.is_drill)), Marker()
    events, time_text = events_of(outage, marker), marker.clock.time_text
    sheets.heading(title)
    sheets.paragraph(
        "Each line names who entered it. If they gave a position, it is in parentheses. "
        "Notification and callback messages are left out. The after-action report lists them."
    )
    printing.draw_key(sheets, printing.marks_in(events))
    for day, day_events in groupby(events, lambda event: marker.clock.day_text(event.at)):
        sheets.table(
            ((day, 1.2), ("Unit", 0.9), ("Card", 1.15), ("Event", 5.6), (printing.WHO, 1.9)),
            (
                (time_text(event.at), event.unit, event.card, event.marked_text, marks.who(event.source))
                for event in day_events
            ),
            title=day,
        )
    sheets.entry(f"End of the log. Total lines: {len(events)}.", [])
    sheets.write_in("Reviewed by", "Signature", "Date")
    return sheets.finish()


@collector_paused()
def csv_file(outage: Outage | None) -> bytes:
    marker = Marker()
    return csv_files.write(CSV_COLUMNS, (_csv_row(each, marker.clock) for each in events_of(outage, marker)))


def _csv_row(event: Event, times: clock.QuickClock) -> list[str]:
    source, row = event.source, [times.iso(event.at), event.unit, event.card, event.text]
    if source is None:
        row += [""] * 4
    else:
        operator = ("", "") if source.is_copy else (source.username, source.position)
        row += [*operator, times.iso(source.recorded), str(source.seq)]
    if not event.marks:
        return [*row, marks.copy_mark(source), "", "", "", "", ""]
    names = dict.fromkeys(filter(None, [marks.copy_mark(source), *(mark.name for mark in event.marks)]))
    return [*row, ", ".join(names), *_first_change(event, times), "\n".join(map(str, event.marks))]


def _first_change(event: Event, times: clock.QuickClock) -> Iterator[str]:
    """Yield the original value, and who first changed it, where and when. The remarks have any later ones."""
    change = next((mark.change for mark in event.marks if mark.change), None)
    if change is None:
        yield from ("", "", "", "")
        return
    yield involved.line_of(change.was) if isinstance(change.was, dict) else change.was or ""
    yield from (change.source.username, change.source.position, times.iso(change.source.made))
