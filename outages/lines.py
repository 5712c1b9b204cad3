"""One line of a checklist, and what its marks mean."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from dispatchfallback.core.roles import Role
from outages.models import LevelChange, Mark
from outages.procedures.definitions import CHANGING_PLACEHOLDERS, Item, Question
from outages.ties import Progress


@dataclass
class Line:
    """One item as it appears on a failure's checklist."""

    item: Item
    text: str
    title: str
    marks: list[Mark]
    """The marks made under `change`, after any that carry over from an earlier level."""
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
    change: LevelChange | None = None
    """The declaration, change of level or restoration under which the item is owed."""
    earlier: Mark | None = None
    """How the item was finished at an earlier level, if that does not count for this level."""
    blanks: dict[str, str] = field(default_factory=dict)
    """Each placeholder with no value yet, and the question for it."""
    is_early: bool = False
    """True for a step with a due time, until the commander is alerted to it. It is not owed yet."""
    progress: Progress | None = None
    button: str = ""
    """For a tied step, the template of the button that does its work."""
    notice: Any = None
    """The recipients and messages of a notification. `outages.notices.rows.attach` sets it."""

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
        """Whether the item is required, has come due and still has to be done."""
        return self.applies and not (self.is_settled or self.item.optional or self.is_early)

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
        can_undo = self.mark is not None
        if self.item.kind == "notify" and self.notice and self.notice.is_group:
            is_reached = self.mark and self.mark.state == Mark.State.REACHED
            labels = {
                "reached": "All reached",
                "responding": "Responding" if is_reached else "All responding",
            }
            offered = [(state, labels.get(state, label)) for state, label in offered]
            # A row that its members' marks checked off is reopened by undoing one of those.
            can_undo = can_undo and not (is_reached and self.mark and self.mark.is_automatic)
        return [*([("open", "Undo")] if can_undo else []), *offered]

    @property
    def is_told_by_hand(self) -> bool:
        """Whether a person marked the whole row as told, which stands for every member."""
        told = (Mark.State.REACHED, Mark.State.RESPONDING, Mark.State.READ)
        return self.mark is not None and self.mark.state in told and not self.mark.is_automatic

    @property
    def owner(self) -> str:
        return Role(self.item.owner).label

    @property
    def blanks_json(self) -> str:
        return json.dumps(self.blanks)

    @property
    def is_stale(self) -> bool:
        """Whether the item was checked off, but its words have changed since."""
        return bool(self.marks and not self.mark and self.marks[-1].state != Mark.State.OPEN)

    @property
    def is_carried_over(self) -> bool:
        """Whether the step was done at an earlier level, and still counts."""
        return bool(self.mark and self.change and self.mark.change_id not in (None, self.change.pk))
