"""The priorities and command words that an agency starts with, and can change."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# Code, place in Waiting, urgent, minutes waiting, minutes between welfare checks.
PRIORITIES = [
    ("0", 0, True, 1, 10),
    ("1", 1, True, 2, 10),
    ("2", 2, False, 5, 20),
    ("3", 3, False, 15, 30),
    ("*", None, False, 30, 30),
]
# Ten-codes differ between agencies, so only the two in the catch-up procedure are given.
WORDS = {"10-97": "arrived", "10-8": "clear"}


def fill(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    for code, rank, urgent, waiting, welfare in PRIORITIES:
        apps.get_model("cards", "Priority").objects.using(schema_editor.connection.alias).create(
            key=code, code=code, rank=rank, urgent=urgent, waiting_minutes=waiting, welfare_minutes=welfare
        )
    for word, verb in WORDS.items():
        apps.get_model("cards", "Alias").objects.using(schema_editor.connection.alias).create(
            key=word, word=word, verb=verb
        )


class Migration(migrations.Migration):
    dependencies = [("cards", "0001_initial")]
    operations = [migrations.RunPython(fill)]
