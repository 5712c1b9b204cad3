"""The process, the disk or the database fails."""

import random
import sqlite3
from contextlib import closing

import pytest

from tests.support.desk import action
from tests.support.services import PostgreSQL
from tests.support.site import Site, eventually, next_frame
from tests.support.writers import Writers, assert_each_is_there_once


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_ten_kills_under_eight_writers_lose_nothing_that_was_acknowledged(site, seed):
    rng, acknowledged = random.Random(seed), {}
    for _ in range(10):
        server, enough = site.serve(), rng.randrange(1, 40)
        with Writers(server, 8) as writers:
            eventually(lambda: len(writers.acknowledged) >= enough, "some actions")  # noqa: B023
            server.kill()
        acknowledged |= writers.acknowledged
    assert_each_is_there_once(acknowledged, site.serve().journal())
    assert site.run("verify").stdout.startswith(b"Sound.")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("UPDATE core_journalentry SET changes = replace(changes, 'Alder', 'Elder')", "has been altered"),
        ("UPDATE core_journalentry SET at = '2020-01-01 00:00:00' WHERE seq = 3", "entry 3 has been altered"),
        ("DELETE FROM core_journalentry WHERE seq = 3", "is missing entries 3 to 3"),
        ("UPDATE cards_card SET location = 'Elsewhere'", "differs from the journal in: location"),
    ],
)
def test_verify_fails_on_anything_altered(sqlite_site, change, message):
    sqlite_site.load("cards", "received,location\n2026-03-02 14:00,12 Alder St\n")
    with closing(sqlite3.connect(sqlite_site.folder / "db.sqlite3")) as database, database:
        triggers = database.execute(
            "SELECT name, sql FROM sqlite_master WHERE name LIKE 'journal_no%'"
        ).fetchall()
        for name, _ in triggers:
            database.execute(f"DROP TRIGGER {name}")
        database.execute(change)
        for _, statement in triggers:
            database.execute(statement)
    assert message in sqlite_site.run("verify", fails=True).stderr


def test_a_full_disk_gives_503_and_the_same_action_is_stored_afterward(sqlite_site):
    server, sent = sqlite_site.serve(), action("card.open", location="SECRET St")
    server.open()
    with server.full_disk():
        status, answer = server.request("/api/v1/actions", sent)
    assert (status, list(answer["errors"])) == (503, ["database"])
    assert server.send(sent)["card"].endswith("-0002")
    assert "SECRET" not in server.output
    sqlite_site.run("verify")


def test_nothing_is_acknowledged_once_the_database_file_is_gone(sqlite_site):
    server = sqlite_site.serve()
    for _ in range(3):
        server.open()
    for path in sqlite_site.folder.glob("db.sqlite3*"):
        path.unlink()
    assert {server.request("/api/v1/actions", action("card.open", location="x"))[0] for _ in range(8)} == {
        503
    }
    assert server.request("/healthz")[0] == 503


@pytest.mark.slow
def test_a_crashed_postgresql_gives_503_until_it_is_back(tmp_path):
    with PostgreSQL() as database, Site(tmp_path / "data", DATABASE_URL=database.url) as site:
        site.prepare()
        server, sent = site.serve(), action("card.open", location="After St")
        before = server.open("Before St")
        with server.socket() as socket:
            next_frame(socket)
            database.stop()
            assert server.request("/api/v1/actions", sent)[0] == 503
            database.start()
            eventually(lambda: server.request("/api/v1/actions", sent)[0] == 200, "the database to return")
            assert "After St" in str(next_frame(socket))
        assert server.card(before)["location"] == "Before St"
