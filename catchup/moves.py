"""Reads from the journal every change of place that a unit reported on a call.

An assignment holds only the unit's current place, and the unit's next status clears it.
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

# An emergency also sets a place, but it is left out because it writes that place in a note.
_MOVE, _LOAD = "unit.move", "card.load"


class Move(NamedTuple):
    at: datetime | None
    """None if the place was loaded from a file, because files do not record the time."""
    place: str


@prepared.query
def _entries(number: str) -> QuerySet[JournalEntry, tuple[uuid.UUID, str, datetime, list[Change]]]:
    # `number` is a query parameter here, so it must not be turned into text.
    about = journal.about(Subject(card_subjects.CARD, number))
    return about.filter(type__in=(_MOVE, _LOAD)).values_list("action_id", "type", "at", "changes")


def moves_of(card: Card, work: OutageWork | None = None) -> dict[int, list[Move]]:
    """Return the card's moves by assignment id, earliest first.

    `work` is an action in progress, which is not yet in the journal.
    """
    entries = _entries(card.number) if card.assignments.all() else []
    if work and work.action.type == _MOVE:
        entries.append((work.action.id, _MOVE, work.outcome.at or work.action.at, work.outcome.changes))
    moves: dict[int, list[Move]] = {}
    for action_id, action_type, at, changes in sorted(entries, key=lambda entry: entry[2]):
        for change in on_cards(changes, card.number):
            is_a_place = change["what"] == "place" and change["value"]
            if is_a_place and not _is_undone(action_id, work):
                move = Move(at if action_type == _MOVE else None, change["value"])
                moves.setdefault(change["turn"], []).append(move)
    return moves


def _is_undone(action_id: uuid.UUID, work: OutageWork | None) -> bool:
    undone = card_subjects.UNDONE(action_id)
    return bool(work and undone in work.outcome.subjects) or journal.about(undone).exists()
