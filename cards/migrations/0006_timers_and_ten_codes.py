"""The status timers and ten-codes that an agency starts with, and the new fields of what is stored."""

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

MINUTES = {
    "dispatched": 3,
    "en_route": 15,
    "arrived": 30,
    "traffic_stop": 5,
    "transporting": 30,
    "at_hospital": 45,
    "busy": 45,
    "out": None,
    "available": None,
}
# Ten-codes differ between agencies. A word that the agency has given a meaning already keeps it.
WORDS = {
    "10-6": "busy",
    "10-7": "out",
    "10-15": "transporting",
    "10-20": "place",
    "10-22": "cancel",
    "10-23": "arrived",
    "10-24": "clear",
    "10-33": "emergency",
    "10-38": "stop",
    "10-41": "onduty",
    "10-42": "offduty",
    "10-51": "tow",
    "10-76": "enroute",
    "10-98": "clear",
    "11-99": "emergency",
}


def fill(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    def rows(app: str, name: str) -> models.QuerySet[models.Model]:
        manager: models.Manager[models.Model] = apps.get_model(app, name).objects
        return manager.using(schema_editor.connection.alias)

    for status, minutes in MINUTES.items():
        rows("cards", "StatusTimer").create(key=status, status=status, minutes=minutes)
    for word, verb in WORDS.items():
        rows("cards", "Alias").get_or_create(key=word, defaults={"word": word, "verb": verb})
    rows("cards", "Signal").filter(unread=False).update(spoken=models.F("script"))
    # An open call that CAD has stays off the board only where CAD's return has been announced.
    announced = rows("outages", "Mark").filter(item__startswith="restoration_scripts.").exclude(state="open")
    is_over = models.Q(outage__ended__isnull=False) | models.Q(outage__in=announced.values("failure__outage"))
    rows("cards", "Card").filter(is_over, in_cad=True).update(off_board=True)


class Migration(migrations.Migration):
    dependencies = [("cards", "0005_a_shifts_work"), ("outages", "0002_access_codes")]
    operations = [migrations.RunPython(fill)]
