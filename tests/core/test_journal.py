import json
import subprocess
import sys
import uuid
from datetime import datetime

import pytest
from django.db import DEFAULT_DB_ALIAS, IntegrityError, connection, transaction

from dispatchfallback.core import administration, journal, tokens
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.backups import checks
from dispatchfallback.core.models import JournalEntry
from tests.support.desk import PASSWORD, at
from tests.support.every_action import play_every_action
from tests.support.site import ROOT, TIMEOUT_SECONDS, Site


def test_entries_are_numbered_without_gaps_and_each_is_chained_to_the_one_before(desk, chief):
    # Two more entries add a contact, and give a unit its pager address.
    count = len(list(play_every_action(chief))) + 2
    previous = journal.GENESIS
    for entry in JournalEntry.objects.all():
        assert entry.digest == journal.content_digest(entry)
        assert entry.hash == journal.chain_hash(entry, previous)
        previous = entry.hash
    assert list(JournalEntry.objects.values_list("seq", flat=True)) == list(range(1, count + 1))


@pytest.mark.parametrize(
    ("previous", "expected"),
    [
        (journal.GENESIS, "08678b0ac07e057e478aae82bfcaf1542f421cb5543402d5c69ff4c10067dc7e"),
        ("ab" * 32, "a1e4294c768e6d467a44ec85e8ed6dfc69a04feb1f71894589004209678d3973"),
    ],
)
def test_the_hash_formula_is_the_one_that_stored_journals_use(previous, expected):
    r"""The expected values come from `sha256sum`, run on these two texts with the line breaks removed.

    ["00112233445566778899aabbccddeeff","dana","Desk 1",{"location":"12 Pe\u00f1a St","priority":"2"},
    [{"value":"12 Pe\u00f1a St","was":null,"what":"location"}]]

    ["PREVIOUS",7,"12345678-1234-5678-1234-567812345678","card.open",3,1772488800,1772488805,
    {"card":"M26-0001"},"DIGEST"]
    """
    entry = JournalEntry(
        seq=7,
        action_id=uuid.UUID("12345678-1234-5678-1234-567812345678"),
        type="card.open",
        outage=3,
        at=datetime.fromisoformat("2026-03-02T14:00:00-08:00"),
        recorded=datetime.fromisoformat("2026-03-02T14:00:05-08:00"),
        answer={"card": "M26-0001"},
        username="dana",
        position="Desk 1",
        sent={"priority": "2", "location": "12 Peña St"},
        changes=[{"what": "location", "was": None, "value": "12 Peña St"}],
        salt="00112233445566778899aabbccddeeff",
    )
    entry.digest = journal.content_digest(entry)
    assert entry.digest == "91a451a4b4c7c40e32b181fd32b8724846ced0264fc14e496fefc037a6fc88ad"
    assert journal.chain_hash(entry, previous) == expected


def replace_entries(*entries):
    """Save edited entries with recomputed hashes, as someone who could write to the SQLite file might."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT sql FROM sqlite_master WHERE name = 'journal_no_update'")
        (create_trigger,) = cursor.fetchone()
        cursor.execute("DROP TRIGGER journal_no_update")
        for entry in entries:
            previous = JournalEntry.objects.filter(seq=entry.seq - 1).first()
            entry.digest = journal.content_digest(entry)
            entry.hash = journal.chain_hash(entry, previous.hash if previous else journal.GENESIS)
            entry.save()
        cursor.execute(create_trigger)


@pytest.mark.once
def test_replacing_an_earlier_entry_breaks_the_chain_or_changes_the_last_hash(desk):
    for _ in range(3):
        desk.open()
    original = checks.verify(DEFAULT_DB_ALIAS)
    assert original.problems == []

    first, *later = JournalEntry.objects.all()
    first.username = "someone-else"
    replace_entries(first)
    (problem,) = checks.verify(DEFAULT_DB_ALIAS).problems
    assert problem.startswith("Journal entry 2 has been altered")

    # Recomputing every later hash repairs the chain. Only a hash that was written down then shows the change.
    replace_entries(*later)
    rewritten = checks.verify(DEFAULT_DB_ALIAS)
    assert rewritten.problems == []
    assert rewritten.last_hash != original.last_hash


def test_with_the_real_settings_sqlite_puts_each_commit_on_disk_before_it_returns(tmp_path):
    script = (
        "from django.db import connection; cursor = connection.cursor();"
        "print(*(cursor.execute(f'PRAGMA {name}').fetchone()[0] for name in ('journal_mode', 'synchronous')))"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", script],
        env=Site(tmp_path).environment,
        cwd=ROOT,
        text=True,
        timeout=TIMEOUT_SECONDS,
    )
    # SQLite reports FULL as 2. In WAL mode, OFF (0) and NORMAL (1) can lose a commit when the power fails.
    assert output.split() == ["wal", "2"]


@pytest.mark.parametrize(
    "change", [lambda rows: rows.update(username="x"), lambda rows: rows._raw_delete("default")]
)
def test_the_database_refuses_to_change_or_delete_an_entry(desk, change):
    desk.open()
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        change(JournalEntry.objects.all())


def test_an_entry_records_the_user_the_position_the_old_value_and_both_times(desk):
    card = desk.open()
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St", at=at("14:10"))
    entry = journal.as_json(JournalEntry.objects.last())
    assert (entry["user"], entry["position"], entry["outage"]) == ("dispatcher", "Desk 1", 1)
    assert (entry["at"], entry["recorded"]) == (at("14:10"), at("15:00"))
    assert entry["changes"] == [
        {"card": card, "what": "location", "was": "12 Alder St", "value": "14 Alder St"}
    ]


def test_the_journal_contains_no_password_or_token(desk):
    token = tokens.issue(user=desk.user, actor=COMMAND_LINE)
    desk.user.set_password(PASSWORD)
    administration.save_account(user=desk.user, actor=COMMAND_LINE)
    everything = json.dumps(list(JournalEntry.objects.values()), default=str)
    assert journal.head() == 2
    assert not any(secret in everything for secret in (token, PASSWORD, desk.user.password))
