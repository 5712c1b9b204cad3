"""Give each stored mark and answer the level that it was made under, from the order of the journal."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db import migrations

_CHANGING_LEVEL = ("failure.declare", "failure.restore", "cad.back")


def _in_effect_at(changes: list[Any], at: datetime) -> Any:
    return next((change for change in reversed(changes) if change.at <= at), changes[0])


def _attribute(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    entries = apps.get_model("core", "JournalEntry").objects.using(database)
    by_failure = defaultdict(list)
    for entry in entries.filter(type__in=(*_CHANGING_LEVEL, "checklist.mark", "checklist.answer")).order_by(
        "seq"
    ):
        by_failure[entry.answer.get("failure")].append(entry)
    for failure in apps.get_model("outages", "Failure").objects.using(database):
        if changes := list(failure.history.order_by("id")):
            _attribute_marks(failure, changes, by_failure[failure.pk])
            _store_answers(failure, changes, by_failure[failure.pk])


def _with_changes(changes: list[Any], entries: list[Any]) -> Iterator[tuple[Any, list[Any]]]:
    """Yield each of a failure's entries, with the changes that had been declared when it was made."""
    known = changes[:1]
    for entry in entries:
        if entry.type in _CHANGING_LEVEL:
            known = [change for change in changes if change.pk <= entry.answer.get("change", 0)] or known
        yield entry, known


def _attribute_marks(failure: Any, changes: list[Any], entries: list[Any]) -> None:
    made = [
        (entry, known) for entry, known in _with_changes(changes, entries) if entry.type == "checklist.mark"
    ]
    marks = list(failure.marks.order_by("id"))
    # Each `checklist.mark` entry stored exactly one mark, in order.
    is_matched = [entry.sent.get("item", "").strip() for entry, _ in made] == [mark.item for mark in marks]
    levels = [change for change in changes if change.level_id]
    for index, mark in enumerate(marks):
        if is_matched:
            entry, known = made[index]
            mark.position, mark.entered, mark.action_id = entry.position, entry.recorded, entry.action_id
            mark.change = [change for change in known if change.level_id][-1]
        else:
            mark.change = _in_effect_at(levels, mark.at)
        if mark.item.startswith("restoration"):
            mark.change = changes[-1]
        mark.save()


def _store_answers(failure: Any, changes: list[Any], entries: list[Any]) -> None:
    missing = dict(failure.answers)
    for entry, known in _with_changes(changes, entries):
        change, given = known[-1], {}
        if entry.type == "checklist.answer":
            name, text = (
                str(entry.sent.get("question", "")).strip(),
                str(entry.sent.get("answer", "")).strip(),
            )
            given = {name: text.lower() if text.lower() in ("yes", "no") else text}
        elif entry.type == "failure.declare":
            # The answers that a level asks for were written in its line of the history.
            given = {name: text for name, text in missing.items() if f"{name}: {text}" in change.text}
        for name, text in given.items():
            change.answers.create(
                question=name, text=text, at=entry.at, username=entry.username, action_id=entry.action_id
            )
            missing.pop(name, None)
    last = [change for change in changes if change.level_id][-1]
    for name, text in missing.items():
        last.answers.create(question=name, text=text, at=last.at, username=last.username)


class Migration(migrations.Migration):
    dependencies = [("outages", "0006_marks_by_level"), ("core", "0005_plain_help_text")]

    operations = [migrations.RunPython(_attribute, migrations.RunPython.noop)]
