"""A failure's checklist: its level's items, filled in, with what has been done against each."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency
from dispatchfallback.core.roles import Role
from outages import hooks, subjects
from outages.models import Contact, Failure, Mark
from outages.procedures import library
from outages.procedures.shapes import FACTS, PLACEHOLDER, Item, Question
from outages.role_names import role_key

# The procedure that has the steps for CAD's return.
RETURN_PROCEDURE = "cad"
# An entry that may have changed one of a procedure's FACTS mentions this.
NEW_FACTS = subjects.PLACEHOLDERS()
TOLD = (Mark.State.REACHED, Mark.State.RESPONDING)
STATES = {
    "step": ("done", "skipped", "open"),
    "notify": ("tried", "reached", "responding", "skipped", "open"),
    "script": ("read", "skipped", "open"),
}
GROUPS = ("First", "Notify", "Broadcast", "Checklist", "Last")


def group_of(item: Item) -> str:
    """Getting to safety, or checking a breaker, comes before any phone call."""
    if item.hold:
        return "Last"
    return (
        "First"
        if item.kind == "step" and item.first
        else {"notify": "Notify", "script": "Broadcast"}.get(item.kind, "Checklist")
    )


@dataclass
class Line:
    item: Item
    text: str
    title: str
    marks: list[Mark]
    due: datetime | None = None
    phones: list[str] = field(default_factory=list)
    questions: list[tuple[Question, str]] = field(default_factory=list)
    """Those that come just before it, each with its answer so far."""
    applies: bool = True
    is_locked: bool = False
    """A script that is waiting for the steps before it."""
    is_final: bool = False
    """Once the return has been announced, later facts are CAD's business."""

    @property
    def mark(self) -> Mark | None:
        """The mark that stands. Reading other words, or acting on other facts, does not count for these."""
        last = self.marks[-1] if self.marks else None
        can_lapse = self.item.kind == "script" or any(f"{{{name}}}" in self.item.text for name in FACTS)
        stale = last and can_lapse and not self.is_final and last.wording != self.text
        return None if stale or (last and last.state == Mark.State.OPEN) else last

    @property
    def is_settled(self) -> bool:
        unfinished = (Mark.State.TRIED, *([Mark.State.REACHED] if self.item.must_respond else []))
        again = self.item.repeats and self.mark and self.mark.state == Mark.State.DONE
        return self.mark is not None and self.mark.state not in unfinished and not again

    @property
    def is_wanted(self) -> bool:
        return self.applies and not self.is_settled and not self.item.optional

    @property
    def prompts_at(self) -> datetime | None:
        return self.due - self.item.warn_before if self.due and self.applies and not self.is_settled else None

    @property
    def buttons(self) -> list[tuple[str, str]]:
        """The marks that could come next, each with its label."""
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
            offered = [each for each in offered if each[0] != "responding"]
        return [*([("open", "Undo")] if self.mark else []), *offered]

    @property
    def owner(self) -> str:
        return Role(self.item.owner).label


class Desk:
    """What checklists are filled in from. Make one for each piece of work."""

    def __init__(self) -> None:
        self.agency, self.procedures = Agency.current(), library.entries()
        self.contacts = list(Contact.objects.all())

    def lines(self, failure: Failure) -> list[Line]:
        """While it stands, what to do about it. Once it is restored, what to do about that."""
        items = [item for item in failure.level.items.values() if item.kind != "position"]
        items = (
            self._restoration(failure)
            if failure.restored
            else [each for each in items if not each.on_restoration]
        )
        values, asked = self.values(failure), set[str]()
        marks: dict[str, list[Mark]] = {}
        for mark in failure.marks.all():
            marks.setdefault(mark.item, []).append(mark)
        lines = []
        for item in sorted(items, key=lambda each: GROUPS.index(group_of(each))):
            fill = failure.procedure.fill
            line = Line(item, fill(item.text, values), fill(item.title, values), marks.get(item.key, []))
            line.applies = not item.question or failure.answers.get(item.question) == item.answer
            wanted = [item.question, *(PLACEHOLDER.findall(item.text) if line.applies else ())]
            for name in dict.fromkeys(wanted):
                if name in failure.procedure.questions and name not in asked:
                    asked.add(name)
                    line.questions.append((failure.procedure.questions[name], failure.answers.get(name, "")))
            line.due = _due(failure, line)
            line.phones = self.phones(item) if item.kind == "notify" else []
            lines.append(line)
        if held := [line for line in lines if line.item.hold]:
            announced = any(each.marks and each.marks[-1].state != Mark.State.OPEN for each in held)
            for line in lines:
                line.is_final = announced
                if announced and line.mark:
                    line.text = line.mark.wording
            is_waiting = not announced and _has_steps_to_come(failure, lines)
            for line in held:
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
        # A detail that was blank at the declaration is better filled in late than never.
        latest = self.procedures.get(failure.procedure.id) if failure.outage.is_open else None
        gaps = set(PLACEHOLDER.findall(failure.source)) & hooks.placeholders.keys()
        return {
            **{name: hooks.placeholders[name](failure.outage) for name in gaps},
            **({name: detail.value for name, detail in latest.procedure.details.items()} if latest else {}),
            **failure.answers,
            "agency": self.agency.name,
            "level": failure.level.name,
            "since": clock.time_text(failure.started)[:5],
        }

    def _restoration(self, failure: Failure) -> list[Item]:
        """Every level that it passed through has something to put back, and people who were told."""
        levels = [
            failure.procedure.levels[change.level_id] for change in failure.history.all() if change.level_id
        ]
        items = {key: item for level in levels for key, item in level.items.items()}
        latest = {mark.item: mark.state for mark in failure.marks.all() if mark.state != Mark.State.TRIED}
        own = [item for item in items.values() if item.on_restoration]
        later = failure.outage.failures.filter(pk__gt=failure.pk, level_id=failure.level_id)
        if any(item.hold for item in own) and any(
            each.procedure.id == failure.procedure.id for each in later
        ):
            # It has failed again. The return is worked afresh, on the later failure's list.
            return []
        listed = {role_key(item.text) for item in own if item.kind == "notify"}
        told = {
            role_key(item.text): replace(
                item, listed_in="restoration_notify", title="", must_respond=False, question=""
            )
            for key, item in items.items()
            if item.listed_in == "notify" and latest.get(key) in TOLD and role_key(item.text) not in listed
        }
        return [*own, *told.values()]


def _has_steps_to_come(failure: Failure, lines: list[Line]) -> bool:
    """Two procedures can both cover CAD, and neither may announce it before the other's steps are done."""
    if any(line.is_wanted and line.item.kind == "step" and not line.due for line in lines):
        return True
    others = [
        each
        for each in failure.outage.failures.all()
        if each != failure and each.level.rules & failure.level.rules
    ]
    if any(not each.restored for each in others):
        return True
    return failure.procedure.id != RETURN_PROCEDURE and any(
        line.is_locked
        for each in others
        if each.procedure.id == RETURN_PROCEDURE
        for line in Desk().lines(each)
    )


def _due(failure: Failure, line: Line) -> datetime | None:
    item = line.item
    if item.due_after is None:
        return None
    if item.repeats and line.mark:
        return line.mark.at + item.due_after
    levels = failure.procedure.levels
    # From when the step first applied: a battery does not recharge because the level was lowered.
    starts = (
        each.at for each in failure.history.all() if each.level_id and item.key in levels[each.level_id].items
    )
    return (failure.restored or min(starts)) + item.due_after
