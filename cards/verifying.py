"""Compares each card's text, times and notes with what the journal says that they should be."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from cards.models import Assignment, Card, Note
from cards.vocabulary import FIELDS, STAMPS, TIMES
from dispatchfallback.core.models import JournalEntry

Facts = dict[str, dict[tuple[Any, str], Any]]
"""For each card: by the turn or note that it is about, and then by name."""


def differences(alias: str) -> Iterator[str]:
    journalled, stored = _journalled(alias), _stored(alias)
    for number in sorted(journalled.keys() | stored.keys()):
        said, held = journalled.get(number, {}), stored.get(number, {})
        if names := {
            key[1] for key in said.keys() | held.keys() if (said.get(key) or "") != (held.get(key) or "")
        }:
            yield f"{number} differs from the journal in: {', '.join(sorted(names))}."


def _journalled(alias: str) -> Facts:
    found: Facts = {}
    for changes in JournalEntry.objects.using(alias).values_list("changes", flat=True).iterator(2000):
        for change in (each for each in changes if "card" in each):
            facts, what, value = found.setdefault(change["card"], {}), change["what"], change["value"]
            turn = change.get("turn")
            if what == "unit":
                facts |= {(turn, name): None for name in STAMPS} | {(turn, what): value}
            elif what == "note":
                facts[change["note"], what] = (value or change["was"], not value)
            elif what in TIMES:
                facts[turn, what] = datetime.fromisoformat(value).timestamp() if value else None
            elif what in FIELDS:
                facts[None, what] = value
    return found


def _stored(alias: str) -> Facts:
    found: Facts = {}

    def add(number: str, owner: Any, values: dict[str, Any]) -> None:
        found.setdefault(number, {}).update(
            ((owner, name), value.timestamp() if isinstance(value, datetime) else value)
            for name, value in values.items()
        )

    for card in Card.objects.using(alias).values("number", "received", "closed", *FIELDS).iterator(2000):
        add(card.pop("number"), None, card)
    turns = Assignment.objects.using(alias).values_list("card__number", "pk", "unit__call_sign", *STAMPS)
    for number, pk, *values in turns.iterator(2000):
        add(number, pk, dict(zip(("unit", *STAMPS), values, strict=True)))
    notes = Note.objects.using(alias).values_list("card__number", "added_by", "text", "struck")
    for number, note_id, text, struck in notes.iterator(2000):
        add(number, str(note_id), {"note": (text, struck)})
    return found
