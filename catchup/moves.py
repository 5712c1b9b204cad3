"""Each change of place that a unit reported on a call.

An assignment holds only the unit's present place, which its next status empties. The journal has them all.
"""

import uuid
from datetime import datetime
from typing import NamedTuple

from django.db.models import QuerySet

from cards import subjects as card_subjects
from cards.changes import on_cards
from cards.models import Card
from dispatchfallback.core import journal, prepared
from dispatchfallback.core.changes import Change, Subject
from dispatchfallback.core.models import JournalEntry
from outages.actions.work import OutageWork

# An emergency also gives a place, but it says so in a note.
_MOVE, _LOAD = "unit.move", "card.load"


class Move(NamedTuple):
    at: datetime | None
    """None for a place that came from a file, which does not say when."""
    place: str


@prepared.query
def _entries(number: str) -> QuerySet[JournalEntry, tuple[uuid.UUID, str, datetime, list[Change]]]:
    # `number` is a query parameter here, so it must not be turned into text.
    about = journal.about(Subject(card_subjects.CARD, number))
    return about.filter(type__in=(_MOVE, _LOAD)).values_list("action_id", "type", "at", "changes")


def moves_of(card: Card, work: OutageWork | None = None) -> dict[int, list[Move]]:
    """By assignment id, earliest first. `work` is an action under way, which is not yet in the journal."""
    entries = _entries(card.number) if card.assignments.all() else []
    if work and work.action.type == _MOVE:
        entries.append((work.action.id, _MOVE, work.outcome.at or work.action.at, work.outcome.changes))
    found: dict[int, list[Move]] = {}
    for action_id, kind, at, changes in sorted(entries, key=lambda entry: entry[2]):
        for change in on_cards(changes, card.number):
            is_a_place = change["what"] == "place" and change["value"]
            if is_a_place and not _is_undone(action_id, work):
                move = Move(at if kind == _MOVE else None, change["value"])
                found.setdefault(change["turn"], []).append(move)
    return found


def _is_undone(action_id: uuid.UUID, work: OutageWork | None) -> bool:
    undone = card_subjects.UNDONE(action_id)
    return bool(work and undone in work.outcome.subjects) or journal.about(undone).exists()
