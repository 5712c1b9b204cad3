"""The status timers and ten-codes that an agency starts with, and the new fields of what is stored."""

from typing import Any

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.utils import timezone

from outages.procedures.reading import read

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
    def rows(app: str, name: str) -> models.QuerySet[Any]:
        manager: models.Manager[Any] = apps.get_model(app, name).objects
        return manager.using(schema_editor.connection.alias)

    for status, minutes in MINUTES.items():
        rows("cards", "StatusTimer").create(key=status, status=status, minutes=minutes)
    for word, verb in WORDS.items():
        rows("cards", "Alias").get_or_create(key=word, defaults={"word": word, "verb": verb})
    rows("cards", "Signal").filter(unread=False).update(spoken=models.F("script"))
    cleared = rows("cards", "Assignment").filter(unit=models.OuterRef("pk"), cleared__lte=timezone.now())
    rows("cards", "Unit").update(freed=models.Subquery(cleared.order_by("-cleared").values("cleared")[:1]))
    # An open call that CAD has stays off the board only where CAD's return has been announced.
    failures = list(rows("outages", "Failure").filter(outage__ended=None))
    outages = {each.outage_id for each in failures}
    announced = [
        name for name in outages if _is_announced([each for each in failures if each.outage_id == name])
    ]
    is_over = models.Q(outage__ended__isnull=False) | models.Q(outage__in=announced)
    rows("cards", "Card").filter(is_over, in_cad=True).update(off_board=True)
    for card in rows("cards", "Card").filter(closed=None, outage__ended=None).exclude(priority=""):
        entries = rows("core", "JournalEntry").filter(mentions__kind="card", mentions__name=card.number)
        if any(_sets_priority(entry, card) for entry in entries):
            rows("cards", "Card").filter(pk=card.pk).update(priority_by_hand=True)


def _is_announced(failures: list[Any]) -> bool:
    """Whether, of one outage's failures, CAD's latest has been restored and announced."""
    levels = {each: read(each.source).levels[each.level_id] for each in failures}
    changes = {
        each: list(each.history.values_list("pk", flat=True))
        for each in failures
        if "cad_down" in levels[each].rules
    }
    if not changes or not all(each.restored for each in changes):
        return False
    declared = max(min(pks) for pks in changes.values())
    return any(
        state != "open" and item in levels[each].items and levels[each].items[item].hold
        for each, pks in changes.items()
        if max(pks) > declared
        for item, state in dict(each.marks.order_by("pk").values_list("item", "state")).items()
    )


def _sets_priority(entry: Any, card: Any) -> bool:
    if entry.type == "card.edit":
        return bool(entry.sent.get("field") == "priority")
    return bool(entry.action_id == card.opened_by and entry.sent.get("priority"))


class Migration(migrations.Migration):
    dependencies = [
        ("cards", "0005_a_shifts_work"),
        ("core", "0001_initial"),
        ("outages", "0002_access_codes"),
    ]
    operations = [migrations.RunPython(fill)]
