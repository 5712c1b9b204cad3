"""Records who used each code, and ends the access that guests granted before their own access ended."""

from collections import defaultdict
from typing import Any

from django.db import migrations, models


def end_lapsed_access(apps: Any, schema_editor: Any) -> None:
    """Replay the journal with today's rule. Version 0.1 let a guest's codes outlive the guest."""
    alias = schema_editor.connection.alias
    codes = apps.get_model("outages", "AccessCode").objects.using(alias)
    users = apps.get_model("core", "User").objects.using(alias)
    entries = apps.get_model("core", "JournalEntry").objects.using(alias)
    guests = users.filter(guest_since__isnull=False)
    guest_names = set(guests.values_list("username", flat=True))
    issued: defaultdict[str, list[int]] = defaultdict(list)
    used_by: dict[int, str] = {}
    lapsed_codes: set[int] = set()
    lapsed_guests: set[str] = set()

    def end_what_was_granted_by(username: str) -> None:
        issuers = [username]
        while issuers:
            for code in issued.pop(issuers.pop(), []):
                lapsed_codes.add(code)
                if used_by.get(code) in guest_names:
                    lapsed_guests.add(used_by[code])
                    issuers.append(used_by[code])

    types = ("code.issue", "code.use", "account.save", "guest.dismiss", "outage.end")
    for entry in entries.filter(type__in=types).order_by("seq"):
        if entry.type == "code.use":
            used_by[entry.sent["code"]] = entry.username
            if entry.sent["code"] in lapsed_codes and entry.username in guest_names:
                lapsed_guests.add(entry.username)
        elif entry.type == "code.issue":
            issued[entry.username] += [int(change["value"].split()[-1]) for change in entry.changes]
            if entry.username in lapsed_guests:
                end_what_was_granted_by(entry.username)
        for change in entry.changes:
            if change["what"] == "guest":
                end_what_was_granted_by(change["was"])
            elif change["what"] == "is_active" and change["value"]:
                # An administrator chose to let this person back in.
                lapsed_guests.discard(entry.sent["username"])
            elif change["what"] == "is_active" and entry.sent["username"] in guest_names:
                end_what_was_granted_by(entry.sent["username"])
    for code, username in used_by.items():
        codes.filter(pk=code).update(used_by=username)
    codes.filter(pk__in=lapsed_codes).update(is_spent=True)
    guests.filter(username__in=lapsed_guests).update(is_active=False)


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0005_plain_help_text"),
        ("outages", "0007_level_of_stored_marks"),
    ]

    operations = [
        migrations.AddField(
            model_name="accesscode",
            name="used_by",
            field=models.CharField(
                blank=True, help_text="The user name of the guest who used it.", max_length=60
            ),
        ),
        migrations.RunPython(end_lapsed_access, migrations.RunPython.noop),
    ]
