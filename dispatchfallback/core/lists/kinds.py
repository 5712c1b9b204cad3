"""What a list is: its columns, what tells its rows apart, and how it is changed."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from dispatchfallback.core import subjects
from dispatchfallback.core.actions import Action, Actor, Conflict, Outcome, record
from dispatchfallback.core.changes import Change as JournalChange
from dispatchfallback.core.lists.columns import Column, as_text
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.models import ListVersion
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.tables import csv_files

Values = dict[str, Any]


@dataclass(frozen=True)
class Change:
    key: str
    was: Values | None
    """None for a new row."""
    values: Values | None
    """None to remove the row."""


class ListKind:
    """Subclass it for each list."""

    name: str
    label: str
    about: str
    model: Any
    columns: Sequence[Column]
    parts: Sequence[Column] = ()
    """Further columns that a file may have, which `combine` folds into the others."""
    key_length = 1
    """How many of the first columns tell one row from another."""
    on_the_board = True
    """Whether a change must redraw every screen."""
    read_permission = Permission.READ_LISTS
    permission = Permission.MANAGE_LISTS
    editor = ""
    """The name of its own page, for a list whose rows are neither edited as others are nor removed."""
    rows_per_action = 200

    def combine(self, values: Values) -> Values:
        return values

    def key_of(self, values: Values) -> str:
        return " | ".join(
            as_text(values.get(each.name)).casefold() for each in self.columns[: self.key_length]
        )

    def blank(self) -> Values:
        return {each.name: None if each.field.required else each.field.clean("") for each in self.columns}

    def rows(self, **filters: Any) -> dict[str, Values]:
        names = [column.name for column in self.columns]
        return {row.pop("key"): row for row in self.model.objects.filter(**filters).values("key", *names)}

    def cells(self, values: Values) -> list[str]:
        return [as_text(values[column.name]) for column in self.columns]

    def csv_file(self) -> bytes:
        return csv_files.write(
            [column.name for column in self.columns], map(self.cells, self.rows().values())
        )

    def prepare(self, changes: list[Change]) -> None:
        """Put the changes in the order to store them, and do any slow work before the write lock is taken."""

    def advice(self, changes: Sequence[Change]) -> list[str]:
        """What the user should know before these changes are stored."""
        return []

    def save(self, changes: Sequence[Change], actor: Actor) -> None:
        """Store the changes as one action, unless someone has changed one of their rows meanwhile."""
        record(Action(type="list.save", actor=actor, sent={"list": self.name}), partial(self._apply, changes))

    def _apply(self, changes: Sequence[Change], action: Action) -> Outcome:
        keys = [change.key for change in changes]
        current = self.rows(key__in=keys)
        for change in changes:
            if (now := current.get(change.key)) != change.was:
                state = (
                    f"now reads: {', '.join(filter(None, self.cells(now)))}" if now else "has been removed"
                )
                cause = (
                    "Someone has changed the list meanwhile" if change.was else "This is in the list already"
                )
                raise Conflict({"__all__": [f"{cause}. The row {state}."]})
        self.model.objects.filter(key__in=keys).delete()
        self.model.objects.bulk_create(
            self.model(key=each.key, **each.values) for each in changes if each.values
        )
        mark_changed(self.name, action)
        return Outcome(
            changes=[JournalChange(what=self.name, was=each.was, value=each.values) for each in changes],
            subjects={subjects.LIST(self.name), *([REDRAW] if self.on_the_board else [])},
        )


def mark_changed(name: str, action: Action) -> None:
    ListVersion.objects.update_or_create(name=name, defaults={"version": uuid.uuid4(), "changed": action.now})
