"""Builds a failure's checklist: its level's items, with placeholders filled in and the marks made so far."""

from dataclasses import replace
from functools import cached_property

from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency
from outages import hooks, subjects
from outages.history import History
from outages.lines import Line as Line
from outages.models import Contact, Failure, LevelChange, Mark
from outages.notices import queries as notices
from outages.notices.directory import Directory, phones_of
from outages.procedures import library
from outages.procedures.definitions import PLACEHOLDER, Item
from outages.procedures.joining import RETURN_PROCEDURE as RETURN_PROCEDURE
from outages.role_names import role_key

# A journal entry has this subject if it may have changed one of the `CHANGING_PLACEHOLDERS`.
PLACEHOLDERS_CHANGED = subjects.PLACEHOLDERS()
# The states which mean that someone has been notified.
NOTIFIED_STATES = (Mark.State.REACHED, Mark.State.RESPONDING)
# The states that each kind of item can be given.
STATES = {
    "step": ("done", "skipped", "open"),
    "notify": ("tried", "reached", "responding", "skipped", "open"),
    "script": ("read", "skipped", "open"),
}
# The checklist's headings, in order.
GROUPS = ("First", "Notify", "Broadcast", "Checklist", "Last")


def group_of(item: Item) -> str:
    """Return the item's heading. Urgent steps, such as getting to safety, come before any phone call."""
    if item.hold:
        return "Last"
    return (
        "First"
        if item.kind == "step" and item.first
        else {"notify": "Notify", "script": "Broadcast"}.get(item.kind, "Checklist")
    )


class ChecklistBuilder:
    """Builds checklists. It reads the procedures and contacts once, so make a new one for each request."""

    def __init__(self) -> None:
        self.agency, self.procedures = Agency.current(), library.entries()

    @cached_property
    def contacts(self) -> list[Contact]:
        return list(Contact.objects.all())

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.contacts)

    def lines(self, failure: Failure, change: LevelChange | None = None) -> list[Line]:
        """Return the checklist for a failure in effect, or the restoration checklist for a restored one.

        Given one of the failure's earlier changes, return the checklist for the level that it declared.
        """
        history = History(failure)
        change = change or history.changes[-1]
        items = history.items(change) if change.level_id else self._restoration_items(history)
        answers, asked = history.answers(change), set[str]()
        used = {name for item in items for name in PLACEHOLDER.findall(item.text + item.title)}
        values = self._values(failure, change.level.name, answers, used)
        procedure, now, lines = failure.procedure, clock.now(), []
        for item in sorted(items, key=lambda item: GROUPS.index(group_of(item))):
            marks, earlier = history.marks(item, change)
            text, title = procedure.fill(item.text, values), procedure.fill(item.title, values)
            line = Line(item, text, title, marks, change=change, earlier=earlier)
            line.applies = not item.question or answers.get(item.question) == item.answer
            placeholders = PLACEHOLDER.findall(item.text) if line.applies else []
            for name in dict.fromkeys([item.question, item.expected, *placeholders]):
                if name in procedure.questions and name not in asked:
                    asked.add(name)
                    line.questions.append((procedure.questions[name], answers.get(name, "")))
            line.blanks = procedure.blanks(item.title if item.kind == "notify" else item.text, values)
            line.due = history.due_time(item, change, line.mark)
            line.is_early = bool(line.due and now < line.due - item.warn_before)
            line.phones = self.phones(item) if item.kind == "notify" else []
            lines.append(line)
        _lock_announcements(failure, lines)
        return lines

    def phones(self, item: Item) -> list[str]:
        """Return the item's own number, and then those of the contacts who fill its role."""
        numbers = (
            f"{contact.name}: {', '.join(phones)}"
            for contact in self.directory.members(item.text)
            if (phones := phones_of(contact))
        )
        return [*filter(None, [item.phone]), *numbers]

    def values(self, failure: Failure) -> dict[str, str]:
        """Return the text for each placeholder that the failure's procedure can use."""
        used = set(PLACEHOLDER.findall("".join([failure.source, *failure.joined])))
        return self._values(failure, failure.level.name, failure.answers, used)

    def _values(
        self, failure: Failure, level: str, answers: dict[str, str], used: set[str]
    ) -> dict[str, str]:
        # If a local detail was blank when the failure was declared, use the value that was entered since.
        latest = [self.procedures[name] for name in failure.procedure_ids if name in self.procedures]
        details = {
            name: detail.value
            for entry in reversed(latest if failure.outage.is_open else [])
            for name, detail in entry.procedure.details.items()
            if detail.value
        }
        return {
            **{name: hooks.placeholders[name](failure.outage) for name in used & hooks.placeholders.keys()},
            **details,
            **answers,
            "agency": self.agency.name,
            "level": level,
            "since": clock.time_text(failure.started)[:5],
        }

    def _restoration_items(self, history: History) -> list[Item]:
        """Return the restoration items of every level the failure was at, and everyone who was told."""
        failure = history.failure
        levels = [change.level for change in history.changes if change.level_id]
        items = {key: item for level in levels for key, item in level.items.items() if item.on_restoration}
        if any(item.hold for item in items.values()) and any(
            _is_same_event(failure, other) for other in failure.outage.failures.filter(pk__gt=failure.pk)
        ):
            # The same thing has failed again, so the later failure's checklist covers the return.
            return []
        listed = {role_key(item.text) for item in items.values() if item.kind == "notify"}
        for item in _told(history):
            if role_key(item.text) not in listed:
                listed.add(role_key(item.text))
                again = replace(
                    item, listed_in="restoration_notify", title="", must_respond=False, question=""
                )
                while again.key in items:
                    again = replace(again, id=f"{again.id}_2")
                items[again.key] = again
        return list(items.values())


def _is_same_event(failure: Failure, other: Failure) -> bool:
    if failure.procedure.id == other.procedure.id:
        return failure.level_id == other.level_id
    return failure.procedure.id in other.procedure_ids and failure.is_cad_down


def _told(history: History) -> list[Item]:
    """Return the notifications whose people were reached, or were sent a message, at any level."""
    messaged = notices.told(history.failure)
    told = []
    for change in history.changes:
        for item in history.items(change) if change.level_id else ():
            if item.kind == "notify":
                marks = history.marks(item, change)[0]
                states = [mark.state for mark in marks if mark.state != Mark.State.TRIED]
                if item.key in messaged or (states and states[-1] in NOTIFIED_STATES):
                    told.append(item)
    return told


def _lock_announcements(failure: Failure, lines: list[Line]) -> None:
    """Lock the announcement of the return until the steps are done, and fix the wording once it is made."""
    if announcements := [line for line in lines if line.item.hold]:
        announced = any(line.marks and line.marks[-1].state != Mark.State.OPEN for line in announcements)
        for line in lines:
            line.is_final = announced
            if announced and line.mark:
                line.text, line.blanks = line.mark.wording, {}
        is_waiting = not announced and _has_unfinished_steps(failure, lines)
        for line in announcements:
            line.is_locked = is_waiting


def _has_unfinished_steps(failure: Failure, lines: list[Line]) -> bool:
    """Return whether the announcement of the return must still wait.

    Two failures can both mean that CAD is down, so the announcement also waits for the other to be restored,
    and for the steps of `RETURN_PROCEDURE`.
    """
    if any(line.is_outstanding and line.item.kind == "step" and not line.due for line in lines):
        return True
    others = [
        other
        for other in failure.outage.failures.all()
        if other != failure and other.level.rules & failure.level.rules
    ]
    if any(not other.restored for other in others):
        return True
    return RETURN_PROCEDURE not in failure.procedure_ids and any(
        line.is_locked
        for other in others
        if RETURN_PROCEDURE in other.procedure_ids
        for line in ChecklistBuilder().lines(other)
    )
