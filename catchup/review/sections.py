"""The sections of the after-action report. Each one is a table of text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from cards.models import RejectedAction
from cards.reference import Reference
from catchup import queries
from catchup.cad.lines import Call
from catchup.models import Entry
from catchup.review import figures
from catchup.review.figures import duration_text, response_time_text
from dispatchfallback.core import clock
from dispatchfallback.core.models import JournalEntry
from outages import checklist
from outages.models import Failure, Mark, Outage
from outages.procedures.definitions import Item, Rule
from outages.queries import cad_failures, log_of


@dataclass
class Section:
    title: str
    columns: Sequence[tuple[str, float]]
    rows: Sequence[Sequence[str]]
    if_empty: str = "None."
    notes: list[str] = field(default_factory=list)


def level_periods(failure: Failure) -> Iterator[tuple[str, datetime, datetime | None]]:
    """Yield each level of a failure, with its start and end. The end is None while it is in effect."""
    history = list(failure.history.all())
    for change, after in zip(history, [*history[1:], None], strict=False):
        if change.level_id:
            yield failure.procedure.levels[change.level_id].name, change.at, after.at if after else None


def levels(failures: list[Failure]) -> Section:
    rows = [
        (
            name,
            clock.full_text(began),
            clock.full_text(ended) if ended else "Still in effect",
            duration_text(ended - began) if ended else "",
        )
        for name, began, ended in sorted(
            (each for failure in failures for each in level_periods(failure)), key=lambda each: each[1]
        )
    ]
    return Section(
        "Levels over time",
        (("Level", 3), ("From", 2), ("Until", 2), ("Duration", 1.5)),
        rows,
        "No failure was declared.",
    )


def response_times(calls: list[Call], reference: Reference) -> list[Section]:
    priorities = sorted({call["fields"]["priority"] for call in calls}, key=reference.rank)
    groups = [
        (name or "No priority", [call for call in calls if call["fields"]["priority"] == name])
        for name in priorities
    ]
    groups += [("All", calls)] if calls else []
    columns = (
        ("Priority", 1),
        ("Calls timed", 1),
        ("Median", 1),
        ("90th percentile", 1),
        ("Calls not timed", 1),
    )
    not_timed = (
        "A call is not timed if a time is missing or out of order, if an officer initiated it, "
        "or if it began in CAD."
    )
    if any(assignment.get("is_self_assigned") for call in calls for assignment in call["turns"]):
        not_timed += " It is also not timed if a unit put itself on the call before any unit was dispatched."
    sections = []
    for title, measure, note in (
        (
            "Received to dispatch",
            figures.to_dispatch,
            "The time from receiving the call to dispatching the first unit",
        ),
        (
            "Dispatch to arrival",
            figures.to_arrival,
            "The time from the first dispatch to the first arrival of any unit",
        ),
    ):
        spreads = [(name, figures.spread(map(measure, group))) for name, group in groups]
        rows = [
            (
                name,
                str(spread.calls),
                response_time_text(spread.median),
                response_time_text(spread.ninetieth),
                str(spread.untimed),
            )
            for name, spread in spreads
        ]
        sections.append(Section(title, columns, rows, "There were no calls.", [f"{note}. {not_timed}"]))
    return sections


def _required_items(
    failure: Failure, desk: checklist.ChecklistBuilder
) -> Iterator[tuple[Item, datetime, str, list[Mark]]]:
    """Yield each checklist item that the failure's levels called for, with its start, wording and marks."""
    since: dict[str, tuple[Item, datetime]] = {}
    for change in failure.history.all():
        for key, item in failure.procedure.levels[change.level_id].items.items() if change.level_id else ():
            if not item.on_restoration and item.kind != "position":
                since.setdefault(key, (item, change.at))
    if failure.restored:
        since |= {line.item.key: (line.item, failure.restored) for line in desk.lines(failure)}
    values = desk.values(failure)
    for key, (item, began) in since.items():
        marks = [mark for mark in failure.marks.all() if mark.item == key]
        text = marks[-1].wording if marks else failure.procedure.fill(item.text, values)
        undone = max(
            (index + 1 for index, mark in enumerate(marks) if mark.state == Mark.State.OPEN), default=0
        )
        if marks or not item.question or failure.answers.get(item.question) == item.answer:
            yield item, began, text, marks[undone:]


def _result(item: Item, marks: list[Mark]) -> str:
    if not marks:
        return "Not done (optional)" if item.optional else "NOT DONE"
    return f"{marks[-1]}{f': {marks[-1].note}' if marks[-1].note else ''}"


def checklists(failures: list[Failure]) -> list[Section]:
    desk, notifications, steps = checklist.ChecklistBuilder(), [], []
    for failure in failures:
        for item, began, text, marks in _required_items(failure, desk):
            failure_name = f"{failure}{', restored' if item.on_restoration else ''}"
            if item.kind == "notify":
                reached = next((mark for mark in marks if mark.state in checklist.NOTIFIED_STATES), None)
                times = (
                    (clock.text_beside(reached.at, began), duration_text(reached.at - began))
                    if reached
                    else ("", "")
                )
                tries = sum(mark.state == Mark.State.TRIED for mark in marks)
                notifications.append((failure_name, text, _result(item, marks), str(tries or ""), *times))
            else:
                who = f"{clock.text_beside(marks[-1].at, began)} {marks[-1].username}" if marks else ""
                steps.append((failure_name, text, _result(item, marks), who))
    return [
        Section(
            "Notifications",
            (
                ("Failure", 2),
                ("Who", 2.4),
                ("Result", 1.8),
                ("Failed attempts", 1.4),
                ("Reached", 1.2),
                ("Time to reach", 1.4),
            ),
            notifications,
            notes=["“Time to reach” starts when the level was declared, or when the system was restored."],
        ),
        Section(
            "Steps and broadcasts",
            (("Failure", 1.6), ("Step", 5), ("Result", 1.8), ("When and by whom", 1.9)),
            steps,
        ),
    ]


def staffing(outage: Outage) -> Section:
    rows = [
        (
            position.name,
            position.holder,
            clock.full_text(position.since),
            clock.full_text(position.until) if position.until else "Not relieved",
        )
        for position in outage.posts.all()
    ]
    rows += [
        (
            f"Called back: {callback.get_state_display().lower()}",
            callback.name,
            clock.full_text(callback.at),
            "",
        )
        for callback in outage.call_backs.all()
    ]
    return Section(
        "Staffing",
        (("Position", 2.5), ("Who", 2), ("From", 2), ("Until", 2)),
        rows,
        "No positions or staff callbacks were recorded.",
    )


def logs(outage: Outage, failures: list[Failure]) -> list[Section]:
    call_outs = {each.pk for each in failures if each.level.needs == Rule.MAJOR_RADIO_FAILURE}
    volunteers, written = [], []
    for entry, text in log_of(outage):
        row = (clock.full_text(entry.at), text, entry.username)
        if entry.answer.get("failure") in call_outs or (call_outs and "volunteer" in text.casefold()):
            volunteers.append(row)
        elif entry.type == "log.write":
            written.append(row)
    columns = (("When", 2), ("Entry", 6), ("By", 1.3))
    return [
        Section("Volunteer activity", columns, volunteers, "Volunteers were not called out."),
        Section("Log entries", columns, written),
    ]


def catch_up(outage: Outage, calls: list[Call]) -> list[Section]:
    entries = Entry.objects.filter(card__outage=outage).select_related("card").defer("sent", "earlier")
    counts = queries.counts(entries)
    returns = [failure.restored for failure in cad_failures(outage) if failure.restored]
    rows = [("CAD came back", clock.full_text(time)) for time in returns]
    last = max((each.settled for each in entries if each.settled), default=None)
    if returns and last and not queries.unfinished_catch_up(outage):
        rows.append(("Catch-up took", f"{duration_text(last - returns[0])}, until {clock.full_text(last)}"))
    rows += [(label, str(counts[state])) for state, label in Entry.State.choices if counts[state]]
    rows.append(("Corrections sent to CAD", str(sum(each.corrections for each in entries))))
    rows += [
        (str(batch), f"Entries: {batch.count}. {batch.get_state_display()}. Checksum {batch.checksum}")
        for batch in outage.batches.defer("content")
    ]
    flags = {call["cards"][0]: call["flags"] for call in calls}
    grouped: dict[tuple[str, str], list[str]] = {}
    for entry in entries:
        if entry.state == Entry.State.EXCUSED:
            grouped.setdefault(("Skipped", entry.excuse), []).append(str(entry))
        elif entry.state == Entry.State.ENTERED:
            for text in flags.get(str(entry), ()):
                grouped.setdefault((text, entry.accepted.get(text, "No reason given")), []).append(str(entry))
    exceptions = [(*key, ", ".join(numbers)) for key, numbers in grouped.items()]
    return [
        Section("Catch-up", (("Item", 2), ("Value", 6)), rows),
        Section("Catch-up exceptions", (("Exception", 3), ("Reason", 2), ("Cards", 4)), exceptions),
    ]


def restores_and_late_entries(outage: Outage) -> list[Section]:
    """Return a section on backup restores and late entries during the outage, if there were any."""
    if outage.is_drill or outage.is_loaded:
        return []
    period = (outage.started, outage.ended or clock.now())
    events = [
        (entry.at, "Restored from a backup", "")
        for entry in JournalEntry.objects.filter(type="restore", at__range=period)
    ]
    events += [
        (
            rejected.at,
            f"A late entry by {rejected.username} was sent for review. {rejected.cause}",
            f"{rejected.outcome} ({rejected.settled_by})" if rejected.outcome else "Not yet reviewed",
        )
        for rejected in RejectedAction.objects.filter(at__range=period)
    ]
    rows = [(clock.full_text(at), what, outcome) for at, what, outcome in sorted(events)]
    columns = (("When", 2), ("Event", 5), ("Outcome", 2.5))
    return [Section("Backup restores and late entries", columns, rows)] if rows else []
