"""Builds a failure's checklist: its level's items, with placeholders filled in and the marks made so far."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency
from dispatchfallback.core.roles import Role
from outages import hooks, subjects
from outages.models import Contact, Failure, Mark
from outages.procedures import library
from outages.procedures.definitions import CHANGING_PLACEHOLDERS, PLACEHOLDER, Item, Question
from outages.role_names import role_key

# The id of the procedure that has the steps for CAD's return.
RETURN_PROCEDURE = "cad"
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


@dataclass
class Line:
    """One item as it appears on a failure's checklist."""

    item: Item
    text: str
    title: str
    marks: list[Mark]
    due: datetime | None = None
    phones: list[str] = field(default_factory=list)
    questions: list[tuple[Question, str]] = field(default_factory=list)
    """The questions that are shown just above this line, each with its answer so far."""
    applies: bool = True
    """False if the item depends on an answer that has not been given."""
    is_locked: bool = False
    """True for a script that must wait until the restoration steps are done."""
    is_final: bool = False
    """True once the return has been announced. After that, a changed placeholder does not reopen the line."""

    @property
    def mark(self) -> Mark | None:
        """The mark that currently counts, if any.

        A mark stops counting when it is undone. On a script, or on an item that uses one of the
        `CHANGING_PLACEHOLDERS`, it also stops counting when the text changes, because the new text has not
        been acted on.
        """
        last = self.marks[-1] if self.marks else None
        can_expire = self.item.kind == "script" or any(
            f"{{{name}}}" in self.item.text for name in CHANGING_PLACEHOLDERS
        )
        is_stale = last and can_expire and not self.is_final and last.wording != self.text
        return None if is_stale or (last and last.state == Mark.State.OPEN) else last

    @property
    def is_settled(self) -> bool:
        """Whether the item has been finished or skipped."""
        unfinished = (Mark.State.TRIED, *([Mark.State.REACHED] if self.item.must_respond else []))
        is_due_again = self.item.repeats and self.mark and self.mark.state == Mark.State.DONE
        return self.mark is not None and self.mark.state not in unfinished and not is_due_again

    @property
    def is_outstanding(self) -> bool:
        """Whether the item is required and still has to be done."""
        return self.applies and not self.is_settled and not self.item.optional

    @property
    def alerts_at(self) -> datetime | None:
        """When the commander is alerted to this step, if it has a due time and is unfinished."""
        return self.due - self.item.warn_before if self.due and self.applies and not self.is_settled else None

    @property
    def buttons(self) -> list[tuple[str, str]]:
        """The states that the item can be given next, each with its button's label."""
        offered = {
            "step": [("done", "Done")],
            "script": [("read", "Mark as broadcast")],
            "notify": [("tried", "Tried"), ("reached", "Reached"), ("responding", "Responding")],
        }[self.item.kind]
        if self.mark and self.mark.state == Mark.State.REACHED:
            offered = offered[-1:]
        elif self.is_settled or self.is_locked:
            offered = []
        if self.item.listed_in == "restoration_notify":
            offered = [(state, label) for state, label in offered if state != "responding"]
        return [*([("open", "Undo")] if self.mark else []), *offered]

    @property
    def owner(self) -> str:
        return Role(self.item.owner).label


class ChecklistBuilder:
    """Builds checklists. It reads the procedures and contacts once, so make a new one for each request."""

    def __init__(self) -> None:
        self.agency, self.procedures = Agency.current(), library.entries()
        self.contacts = list(Contact.objects.all())

    def lines(self, failure: Failure) -> list[Line]:
        """Return the checklist for a failure in effect, or the restoration checklist for a restored one."""
        items = [item for item in failure.level.items.values() if item.kind != "position"]
        items = (
            self._restoration_items(failure)
            if failure.restored
            else [item for item in items if not item.on_restoration]
        )
        values, asked = self.values(failure), set[str]()
        marks: dict[str, list[Mark]] = {}
        for mark in failure.marks.all():
            marks.setdefault(mark.item, []).append(mark)
        lines = []
        for item in sorted(items, key=lambda item: GROUPS.index(group_of(item))):
            fill = failure.procedure.fill
            line = Line(item, fill(item.text, values), fill(item.title, values), marks.get(item.key, []))
            line.applies = not item.question or failure.answers.get(item.question) == item.answer
            referenced = [item.question, *(PLACEHOLDER.findall(item.text) if line.applies else ())]
            for name in dict.fromkeys(referenced):
                if name in failure.procedure.questions and name not in asked:
                    asked.add(name)
                    line.questions.append((failure.procedure.questions[name], failure.answers.get(name, "")))
            line.due = _due_time(failure, line)
            line.phones = self.phones(item) if item.kind == "notify" else []
            lines.append(line)
        if announcements := [line for line in lines if line.item.hold]:
            announced = any(line.marks and line.marks[-1].state != Mark.State.OPEN for line in announcements)
            for line in lines:
                line.is_final = announced
                if announced and line.mark:
                    line.text = line.mark.wording
            is_waiting = not announced and _has_unfinished_steps(failure, lines)
            for line in announcements:
                line.is_locked = is_waiting
        return lines

    def phones(self, item: Item) -> list[str]:
        """Return the item's own number, then those of contacts whose role, organization or name it names."""
        who = role_key(item.text)
        numbers = (
            f"{contact.name}: {', '.join(filter(None, (contact.phone, contact.other_phone)))}"
            for contact in self.contacts
            if who in map(role_key, (contact.role, contact.organisation, contact.name))
        )
        return [*filter(None, [item.phone]), *numbers]

    def values(self, failure: Failure) -> dict[str, str]:
        """Return the text for each placeholder that the failure's procedure can use."""
        # If a local detail was blank when the failure was declared, use the value that was entered since.
        latest = self.procedures.get(failure.procedure.id) if failure.outage.is_open else None
        placeholders = set(PLACEHOLDER.findall(failure.source)) & hooks.placeholders.keys()
        return {
            **{name: hooks.placeholders[name](failure.outage) for name in placeholders},
            **({name: detail.value for name, detail in latest.procedure.details.items()} if latest else {}),
            **failure.answers,
            "agency": self.agency.name,
            "level": failure.level.name,
            "since": clock.time_text(failure.started)[:5],
        }

    def _restoration_items(self, failure: Failure) -> list[Item]:
        """Return the restoration items of every level the failure was at, and everyone who was notified."""
        levels = [
            failure.procedure.levels[change.level_id] for change in failure.history.all() if change.level_id
        ]
        items = {key: item for level in levels for key, item in level.items.items()}
        last_states = {
            mark.item: mark.state for mark in failure.marks.all() if mark.state != Mark.State.TRIED
        }
        restoration = [item for item in items.values() if item.on_restoration]
        later = failure.outage.failures.filter(pk__gt=failure.pk, level_id=failure.level_id)
        if any(item.hold for item in restoration) and any(
            other.procedure.id == failure.procedure.id for other in later
        ):
            # The same thing has failed again, so the later failure's checklist covers the return.
            return []
        listed = {role_key(item.text) for item in restoration if item.kind == "notify"}
        notified = {
            role_key(item.text): replace(
                item, listed_in="restoration_notify", title="", must_respond=False, question=""
            )
            for key, item in items.items()
            if item.listed_in == "notify"
            and last_states.get(key) in NOTIFIED_STATES
            and role_key(item.text) not in listed
        }
        return [*restoration, *notified.values()]


def _has_unfinished_steps(failure: Failure, lines: list[Line]) -> bool:
    """Return whether the announcement of the return must still wait.

    Two procedures can both cover CAD, so the announcement also waits for the other failure to be restored,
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
    return failure.procedure.id != RETURN_PROCEDURE and any(
        line.is_locked
        for other in others
        if other.procedure.id == RETURN_PROCEDURE
        for line in ChecklistBuilder().lines(other)
    )


def _due_time(failure: Failure, line: Line) -> datetime | None:
    item = line.item
    if item.due_after is None:
        return None
    if item.repeats and line.mark:
        return line.mark.at + item.due_after
    levels = failure.procedure.levels
    # Count from when the step first applied. A battery does not recharge because the level was lowered.
    starts = (
        change.at
        for change in failure.history.all()
        if change.level_id and item.key in levels[change.level_id].items
    )
    return (failure.restored or min(starts)) + item.due_after
