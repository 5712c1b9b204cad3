import json
import sqlite3
import zipfile
from contextlib import closing
from datetime import datetime, timedelta

import pytest

from dispatchfallback.core.backups import rotation
from tests.support.desk import action
from tests.support.every_action import play_every_action
from tests.support.site import Site, eventually, next_frame
from tests.support.writers import Writers, assert_each_is_there_once


def rows_of(backup, folder):
    """Return the rows of each of our tables. JSON is decoded, because PostgreSQL reorders its keys."""

    def plain(value):
        return json.loads(value) if isinstance(value, str) and value.startswith(("{", "[")) else value

    with (
        zipfile.ZipFile(backup) as archive,
        closing(sqlite3.connect(archive.extract("db.sqlite3", folder))) as database,
    ):
        database.row_factory = sqlite3.Row
        names = [row[0] for row in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {
            name: [
                {key: plain(value) for key, value in dict(row).items()}
                for row in database.execute(f"SELECT * FROM {name} ORDER BY 1")
            ]
            for name in names
            if name.startswith(("core_", "outages_", "cards_", "catchup_", "django_session"))
        }


@pytest.mark.slow
def test_a_backup_taken_under_load_restores_whole_to_postgresql_and_back(sqlite_site, tmp_path):
    server = sqlite_site.serve()
    list(play_every_action(server))
    sqlite_site.run("export", "catchup", "--format", "pdf", "--batch", "2")
    with Writers(server, 4) as writers:
        eventually(lambda: len(writers.acknowledged) > 20, "some load")
        before = dict(writers.acknowledged)
        sqlite_site.run("backup", "first.zip")
    first, prefixes = rows_of(tmp_path / "first.zip", tmp_path), {"M"}
    assert "already set up for Madeup Dispatch" in sqlite_site.run("restore", "first.zip", fails=True).stderr
    with Site.empty(tmp_path / "big", on_postgresql=True) as big, Site(tmp_path / "laptop") as laptop:
        for site, source, made in ((big, "first.zip", "second.zip"), (laptop, "second.zip", "third.zip")):
            site.run("restore", source)
            site.tokens = sqlite_site.tokens
            moved = site.serve()
            assert_each_is_there_once(before, moved.journal())
            prefixes.add(moved.open().rpartition("-")[0][:-2])
            with Writers(moved, 2) as writers:
                eventually(lambda: writers.acknowledged, "some load")
                before |= writers.acknowledged
                site.run("backup", made)
            site.run("verify")
    assert len(prefixes) == 3
    last = rows_of(tmp_path / "third.zip", tmp_path)
    changing = {"core_agency", "core_milestone", "cards_series"}
    # Cards that the writers had only half finished at the first backup stay half finished.
    assert {
        name: [row for row in rows if row not in last[name]]
        for name, rows in first.items()
        if name not in changing
    } == {name: [] for name in first.keys() - changing}
    assert first["catchup_batchfile"]


def test_a_restore_suspends_report_numbers_and_skips_ahead_in_card_numbers(site, server, empty_site):
    server.do("report.next", number="26-00100")
    card = server.open()
    site.run("backup", "backup.zip")
    epoch = server.request("/api/v1/journal")[1]["epoch"]
    empty_site.run("restore", "backup.zip")
    empty_site.tokens = site.tokens
    restored = empty_site.serve()
    assert restored.request("/api/v1/journal")[1]["epoch"] != epoch
    assert restored.open().endswith("-1001")
    restored.do("report.next", number="26-00100")
    status, answer = restored.request("/api/v1/actions", action("report.issue", card=card))
    assert (status, "suspended" in answer["errors"]["card"][0]) == (409, True)
    assert (
        restored.request("/api/v1/actions", action("report.resume", number="26-00150"), "dispatcher")[0]
        == 403
    )
    restored.do("report.resume", number="26-00150")
    assert restored.do("report.issue", card=card)["report_number"] == "26-00150"


def test_a_damaged_backup_restores_nothing_and_another_file_is_never_overwritten(site, empty_site, tmp_path):
    site.run("backup", "good.zip")
    good = (tmp_path / "good.zip").read_bytes()
    for content in (good[:-200], good[:2000] + b"\0" * 50 + good[2050:], b"received,location\n"):
        (tmp_path / "bad.zip").write_bytes(content)
        assert "damaged" in empty_site.run("restore", "bad.zip", fails=True).stderr
    assert "not overwritten" in site.run("backup", "bad.zip", fails=True).stderr
    assert "Cannot write" in site.run("backup", "no/such/folder.zip", fails=True).stderr
    assert site.run("verify", "good.zip").stdout.startswith(b"Sound.")
    empty_site.run("restore", "good.zip")


def test_backups_are_automatic_and_commanders_are_told_when_they_fail(site, tmp_path):
    drive = tmp_path / "drive"
    site.environment |= {"DISPATCHFALLBACK_BACKUP_DIR": str(drive), "DISPATCHFALLBACK_BACKUP_MINUTES": "0.01"}
    server = site.serve()
    server.open()
    with server.socket() as socket:
        next_frame(socket, lambda frame: "backups are failing" in str(frame))
        drive.mkdir()
        assert "backups are failing" not in str(
            next_frame(socket, lambda frame: "backup-alert" in str(frame))
        )
    backup = eventually(lambda: min(drive.glob("*.zip"), default=None), "a backup")
    assert len(rows_of(backup, tmp_path)["cards_card"]) == 1


def test_a_migration_is_preceded_by_a_backup_that_restores(site, empty_site):
    site.run("migrate", "core", "0003")
    assert "first backed up" in site.run("verify").stderr
    (backup,) = (site.folder / "backups").glob("*before-upgrade*")
    assert b"Madeup Dispatch" in empty_site.run("restore", backup).stdout


def test_rotation_keeps_the_newest_and_one_a_day_and_no_one_elses_file_is_touched(tmp_path):
    times = [datetime(2026, 3, 1) + timedelta(hours=hours) for hours in range(20 * 24)]
    for name in ("notes.txt", *(f"dispatchfallback-automatic-{time:%Y%m%d-%H%M%S}Z.zip" for time in times)):
        (tmp_path / name).touch()
    rotation.prune(rotation.AUTOMATIC, tmp_path)
    left = sorted(path.name[27:38] for path in tmp_path.glob("*.zip"))
    assert left == [f"202603{day:02}-23" for day in range(7, 20)] + [
        f"20260320-{hour}" for hour in range(12, 24)
    ]
    assert (tmp_path / "notes.txt").exists()


@pytest.mark.parametrize("name", ["backup", "verify"])
def test_backup_and_verify_need_an_agency(empty_site, name):
    assert "No agency is set up" in empty_site.run(name, *["x.zip"][: name == "backup"], fails=True).stderr
