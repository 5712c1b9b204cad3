"""Checks what the migrations do to a version 0.1 data folder when it is first opened."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.stored import VERSIONS
from tests.support.site import Site

pytestmark = pytest.mark.once

# In the stored outage, failure 1 is the radio failure. CAD went down as failure 3, was restored, and went
# down again as failure 4.
CAD_IS_BACK = (
    "UPDATE outages_failure SET restored = started WHERE id = 4",
    "INSERT INTO outages_levelchange (failure_id, level_id, at, username, text) "
    "VALUES (4, '', '2026-12-21 16:22:09', 'chief', 'Restored')",
    "UPDATE cards_card SET in_cad = 1 WHERE number = 'M26-0001'",
)


def insert_mark(failure, script, state):
    return (
        "INSERT INTO outages_mark (failure_id, item, wording, state, note, at, username) VALUES "
        f"({failure}, 'restoration_scripts.{script}', '', '{state}', '', '2026-12-21 16:22:09', 'chief')"
    )


@pytest.fixture
def upgraded(tmp_path):
    """Alter a copy of the stored folder, upgrade it, and return a function that queries the result."""

    def run(*statements):
        with closing(sqlite3.connect(tmp_path / "data/db.sqlite3")) as database, database:
            return [row for each in statements for row in database.execute(each)]

    def upgrade(*statements):
        shutil.unpack_archive(VERSIONS[0] / "data-folder.zip", tmp_path / "data")
        run(*statements)
        with Site(tmp_path / "data") as site:
            site.run("export", "timers", "--format", "csv")
        return run

    return upgrade


def test_an_upgrade_keeps_command_aliases_manual_priorities_and_broadcast_scripts(upgraded):
    query = upgraded(
        "INSERT INTO cards_alias (key, word, verb) VALUES ('10-7', '10-7', 'offduty')",
        "UPDATE cards_signal SET unread = 0, lifted = NULL",
    )
    words = dict(query("SELECT word, verb FROM cards_alias"))
    assert (words["10-7"], words["10-33"]) == ("offduty", "emergency")
    assert query("SELECT minutes FROM cards_statustimer WHERE status = 'dispatched'") == [(3,)]
    assert query("SELECT spoken = script FROM cards_signal") == [(1,)]
    # The priority of M26-0004 came from a card that was attached to it.
    assert query("SELECT number FROM cards_card WHERE priority_by_hand ORDER BY number") == [
        ("M26-0001",),
        ("M26-0003",),
        ("M26-0006",),
    ]
    assert query("SELECT freed IS NOT NULL FROM cards_unit WHERE call_sign = 'E2'") == [(1,)]


@pytest.mark.parametrize(
    ("marks", "has_left"),
    [
        ([(4, "back", "read")], True),
        ([(1, "restored", "read"), (3, "back", "read"), (4, "back", "read"), (4, "back", "open")], False),
    ],
)
def test_a_call_in_cad_stays_off_the_board_only_if_the_latest_return_was_announced(upgraded, marks, has_left):
    query = upgraded(*CAD_IS_BACK, *(insert_mark(*each) for each in marks))
    assert query("SELECT off_board FROM cards_card WHERE in_cad") == [(has_left,)]
