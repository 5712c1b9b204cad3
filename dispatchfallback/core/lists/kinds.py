"""The base class for a list, which defines its columns, its key, and how changes to it are saved."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from dispatchfallback.core import subjects
from dispatchfallback.core.actions import Action, Actor, Conflict, Forbidden, Outcome, record
from dispatchfallback.core.changes import Change as JournalChange
from dispatchfallback.core.lists import guests
from dispatchfallback.core.lists.columns import Column, as_text
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.models import ListVersion, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.tables import csv_files

Values = dict[str, Any]


@dataclass(frozen=True)
class Change:
    """One row to add, change or remove."""

    key: str
    was: Values | None
    """The row's old values, or None for a new row."""
    values: Values | None
    """The row's new values, or None to remove the row."""


class ListKind:
    """Subclass this for each list, and register an instance with `register_lists`."""

    name: str
    label: str
    about: str
    model: Any
    columns: Sequence[Column]
    parts: Sequence[Column] = ()
    """Extra columns that a file may have. `combine` merges them into the list's own columns."""
    key_length = 1
    """How many of the leading columns make up a row's unique key."""
    on_the_board = True
    """Whether a change to this list must redraw every live page."""
    read_permission = Permission.READ_LISTS
    permission = Permission.MANAGE_LISTS
    editor = ""
    """The URL name of the list's own editing page, if it has one. Such a list's rows cannot be removed."""
    rows_per_action = 200

    def combine(self, values: Values) -> Values:
        """Return the values to save for one validated row. Override this to merge in `parts`."""
        return values

    def key_of(self, values: Values) -> str:
        return " | ".join(
            as_text(values.get(column.name)).casefold() for column in self.columns[: self.key_length]
        )

    def blank(self) -> Values:
        """Return a row with each column's default value."""
        return {
            column.name: None if column.field.required else column.field.clean("") for column in self.columns
        }

    def rows(self, **filters: Any) -> dict[str, Values]:
        """Return the saved rows, by key."""
        names = [column.name for column in self.columns]
        return {row.pop("key"): row for row in self.model.objects.filter(**filters).values("key", *names)}

    def cells(self, values: Values) -> list[str]:
        return [as_text(values[column.name]) for column in self.columns]

    def csv_file(self) -> bytes:
        return csv_files.write(
            [column.name for column in self.columns], map(self.cells, self.rows().values())
        )

    def prepare(self, changes: list[Change]) -> None:
        """Sort the changes into the order for saving, and do any slow work before the write lock is taken."""

    def advice(self, changes: Sequence[Change]) -> list[str]:
        """Return any warnings that the user should see before these changes are saved."""
        return []

    def require_column_permissions(self, changes: Sequence[Change], actor: Actor) -> None:
        """Raise `Forbidden` if these changes set a column that this person may not change."""
        removed = [change.was for change in changes if change.values is None]
        # Renaming a row adds one row and removes another.
        renamed = removed[0] if len(changes) == 2 and removed else None
        for column in self.columns:
            if column.permission and any(
                (change.values.get(column.name) or "") != (change.was or renamed or {}).get(column.name, "")
                for change in changes
                if change.values
            ):
                # The command line has no account, and may change anything.
                user = User.objects.filter(username=actor.username).first()
                if user and not user.may(column.permission):
                    raise Forbidden({column.name: [f"{column.who_may_change} Leave that column out."]})

    def save(self, changes: Sequence[Change], actor: Actor) -> None:
        """Save the changes as one action. Raise `Conflict` if someone else has changed one of the rows."""
        self.require_column_permissions(changes, actor)
        record(Action(type="list.save", actor=actor, sent={"list": self.name}), partial(self._apply, changes))

    def _apply(self, changes: Sequence[Change], action: Action) -> Outcome:
        before, after = [change.was for change in changes], [change.values for change in changes]
        guests.refuse_new_addresses(action.actor, self.columns, before, after)
        keys = [change.key for change in changes]
        current = self.rows(key__in=keys)
        for change in changes:
            if (row := current.get(change.key)) != change.was:
                state = (
                    f"now reads: {', '.join(filter(None, self.cells(row)))}" if row else "has been removed"
                )
                cause = "Someone else has changed the list" if change.was else "This is already in the list"
                raise Conflict({"__all__": [f"{cause}. The row {state}."]})
        self.model.objects.filter(key__in=keys).delete()
        self.model.objects.bulk_create(
            self.model(key=change.key, **change.values) for change in changes if change.values
        )
        mark_changed(self.name, action)
        return Outcome(
            changes=[
                JournalChange(what=self.name, was=change.was, value=change.values) for change in changes
            ],
            subjects={subjects.LIST(self.name), *([REDRAW] if self.on_the_board else [])},
        )


def mark_changed(name: str, action: Action) -> None:
    """Give the list a new version, so that every server process reads it again."""
    ListVersion.objects.update_or_create(name=name, defaults={"version": uuid.uuid4(), "changed": action.now})
