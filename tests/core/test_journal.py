import json

import pytest
from django.db import IntegrityError, transaction

from dispatchfallback.core import administration, journal, tokens
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.models import JournalEntry
from tests.support.desk import PASSWORD, at
from tests.support.every_action import play_every_action


def test_entries_are_gapless_and_each_is_chained_to_the_one_before(desk, chief):
    count = len(list(play_every_action(chief)))
    previous = journal.GENESIS
    for entry in JournalEntry.objects.all():
        assert entry.digest == journal.content_digest(entry)
        assert entry.hash == journal.chain_hash(entry, previous)
        previous = entry.hash
    assert list(JournalEntry.objects.values_list("seq", flat=True)) == list(range(1, count + 1))


@pytest.mark.parametrize(
    "change", [lambda rows: rows.update(username="x"), lambda rows: rows._raw_delete("default")]
)
def test_the_database_refuses_to_change_or_delete_an_entry(desk, change):
    desk.open()
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        change(JournalEntry.objects.all())


def test_an_entry_says_who_where_what_was_replaced_and_both_times(desk):
    card = desk.open()
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St", at=at("14:10"))
    entry = journal.as_json(JournalEntry.objects.last())
    assert (entry["user"], entry["position"], entry["outage"]) == ("dispatcher", "Desk 1", 1)
    assert (entry["at"], entry["recorded"]) == (at("14:10"), at("15:00"))
    assert entry["changes"] == [
        {"card": card, "what": "location", "was": "12 Alder St", "value": "14 Alder St"}
    ]


def test_it_holds_no_password_or_token(desk):
    token = tokens.issue(user=desk.user, actor=COMMAND_LINE)
    desk.user.set_password(PASSWORD)
    administration.save_account(user=desk.user, actor=COMMAND_LINE)
    everything = json.dumps(list(JournalEntry.objects.values()), default=str)
    assert journal.head() == 2
    assert not any(secret in everything for secret in (token, PASSWORD, desk.user.password))
