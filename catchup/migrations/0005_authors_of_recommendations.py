"""Give each stored recommendation its author, from the journal entry that added it."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def _add_authors(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    database = schema_editor.connection.alias
    recommendations = apps.get_model("catchup", "Recommendation").objects.using(database)
    entries = apps.get_model("core", "JournalEntry").objects.using(database)
    for entry in entries.filter(type="review.recommend").order_by("seq"):
        recommendations.filter(pk=entry.answer.get("recommendation"), username="").update(
            username=entry.username
        )


class Migration(migrations.Migration):
    dependencies = [("catchup", "0004_statements"), ("core", "0005_plain_help_text")]

    operations = [migrations.RunPython(_add_authors, migrations.RunPython.noop)]
