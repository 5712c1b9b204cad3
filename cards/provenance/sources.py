"""Reads journal entries in a light form, since a long outage has hundreds of thousands of them."""

import uuid
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from dispatchfallback.core.bulk_reading import rows_of
from dispatchfallback.core.models import JournalEntry

# Whoever sends one of these actions only copies a record that someone else made.
COPYING_TYPES = ("card.load", "card.paper", "card.carry")
LATE = timedelta(minutes=1)
"""A time that was entered at least this long before or after it happened is marked."""


class Source(NamedTuple):
    """The journal entry that something came from."""

    seq: int
    type: str
    at: datetime
    recorded: datetime
    username: str
    position: str
    late: str = ""
    """`held` if it waited in an offline browser, or `replayed` if it was sent again after a restore."""
    reviewer: str = ""
    """Who saved it from the list of late entries that needed review."""
    undone_by: "Source | None" = None

    @property
    def is_copy(self) -> bool:
        return self.type in COPYING_TYPES

    @property
    def made(self) -> datetime:
        """When it was made. Saving can take a second, so this is `at` unless that has a mark."""
        return self.recorded if self.late or abs(self.recorded - self.at) >= LATE else self.at

    @property
    def author(self) -> str:
        """Who entered it and at which position, such as `kim (Desk 2)`."""
        return f"{self.username} ({self.position})" if self.position else self.username


def source_of(entry: JournalEntry, undone_by: Source | None = None) -> Source:
    return Source(
        *(entry.seq, entry.type, entry.at, entry.recorded, entry.username, entry.position),
        _lateness(entry.changes),
        entry.answer.get("reviewer", ""),
        undone_by,
    )


def undoings(entries: Iterable[JournalEntry]) -> dict[uuid.UUID, Source]:
    """Return the undo actions among these entries, by the id of the action that each one undid."""
    return {uuid.UUID(str(each.sent["action"])): source_of(each) for each in entries if each.type == "undo"}


def read(entries: QuerySet[JournalEntry]) -> Iterator[tuple[Source, list[Any]]]:
    """Yield each entry's source and changes, in the order in which they were saved."""
    unusual = list(entries.filter(Q(type="undo") | Q(answer__has_key="reviewer")))
    reviewers = {entry.seq: entry.answer.get("reviewer", "") for entry in unusual}
    undos = undoings(unusual)
    undone = JournalEntry.objects.only("action_id").in_bulk(undos, field_name="action_id")
    undone_by = {entry.seq: undos[action_id] for action_id, entry in undone.items()}
    rows = rows_of(entries, "seq", "type", "at", "recorded", "username", "position", "changes")
    for seq, kind, at, recorded, username, position, changes in rows:
        more = _lateness(changes), reviewers.get(seq, ""), undone_by.get(seq)
        yield Source(seq, kind, at, recorded, username, position, *more), changes


def _lateness(changes: list[Any]) -> str:
    """The pipeline marks a late action by adding one last change."""
    return changes[-1]["value"] if changes and changes[-1]["what"] == "late" else ""
