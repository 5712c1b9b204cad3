"""Checks that each card's text, times, notes and people match what the journal recorded."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db import connections
from django.db.models import Model

from cards.changes import What, on_cards
from cards.fields import FIELDS
from cards.models import Assignment, Card, Note
from cards.statuses import STAMPS, TIMES
from cards.vocabulary import ASSIGNMENT_DETAILS
from dispatchfallback.core.models import JournalEntry

Facts = dict[str, dict[tuple[Any, str], Any]]
"""Values by card number, then by the id of their assignment, note or person (if any) and their name."""


def differences(alias: str) -> Iterator[str]:
    journal_facts, table_facts = _journal_facts(alias), _table_facts(alias)
    for number in sorted(journal_facts.keys() | table_facts.keys()):
        expected, actual = journal_facts.get(number, {}), table_facts.get(number, {})
        if names := {
            key[1]
            for key in expected.keys() | actual.keys()
            if (expected.get(key) or "") != (actual.get(key) or "")
        }:
            yield f"{number} differs from the journal in: {', '.join(sorted(names))}."


def _journal_facts(alias: str) -> Facts:
    by_card: Facts = {}
    for changes in JournalEntry.objects.using(alias).values_list("changes", flat=True).iterator(2000):
        for change in on_cards(changes):
            facts, what, value = by_card.setdefault(change["card"], {}), change["what"], change["value"]
            assignment = change.get("turn")
            if what == What.UNIT:
                facts |= {(assignment, name): None for name in (*STAMPS, *ASSIGNMENT_DETAILS)} | {
                    (assignment, what): value
                }
            elif what in ASSIGNMENT_DETAILS:
                facts[assignment, what] = value
            elif what == What.INVOLVED:
                facts[(value or change["was"])["id"], what] = value
            elif what == What.NOTE:
                facts[change["note"], what] = (value or change["was"], not value)
            elif what in TIMES:
                facts[assignment, what] = datetime.fromisoformat(value).timestamp() if value else None
            elif what in FIELDS:
                facts[None, what] = value
    return by_card


def _existing_columns(alias: str, model: type[Model], *names: str) -> list[str]:
    """Returns the named columns that this database has. A backup from an earlier release may lack some."""
    connection = connections[alias]
    with connection.cursor() as cursor:
        columns = connection.introspection.get_table_description(cursor, model._meta.db_table)
    return [name for name in names if any(column.name == name for column in columns)]


def _table_facts(alias: str) -> Facts:
    by_card: Facts = {}

    def add(number: str, owner: Any, values: dict[str, Any]) -> None:
        by_card.setdefault(number, {}).update(
            ((owner, name), value.timestamp() if isinstance(value, datetime) else value)
            for name, value in values.items()
        )

    cards = Card.objects.using(alias).values(
        "number", "received", "closed", *_existing_columns(alias, Card, *FIELDS, "involved")
    )
    for card in cards.iterator(2000):
        number = card.pop("number")
        for entry in card.pop("involved", ()):
            add(number, entry["id"], {"involved": entry})
        add(number, None, card)
    names = (*STAMPS, *_existing_columns(alias, Assignment, *ASSIGNMENT_DETAILS))
    assignments = Assignment.objects.using(alias).values_list("card__number", "pk", "unit__call_sign", *names)
    for number, pk, *values in assignments.iterator(2000):
        add(number, pk, dict(zip(("unit", *names), values, strict=True)))
    notes = Note.objects.using(alias).values_list("card__number", "added_by", "text", "struck")
    for number, note_id, text, struck in notes.iterator(2000):
        add(number, str(note_id), {"note": (text, struck)})
    return by_card
