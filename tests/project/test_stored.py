import csv
import io
import json
import re
import shutil

import pytest

from outages.procedures.reading import read
from tests.stored import VERSIONS
from tests.support.pdf import pages_of
from tests.support.site import Site

every_version = pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)


def assert_whole(site, version):
    expected = json.loads((version / "expected.json").read_text(encoding="utf-8"))
    site.run("verify")
    for card, was in zip(site.cards(), expected["cards"], strict=True):
        assert {key: card[key] for key in was} == was
    assert (
        site.run("export", "catchup", "--format", "txt", "--batch", "2").stdout.decode() == expected["batch"]
    )
    site.tokens["chief"] = expected["token"]
    server = site.serve()
    assert expected["last_hash"] in [entry["hash"] for entry in server.journal()]
    with server.socket(path="/ws/command/") as socket:
        assert "CAD DOWN" in socket.recv(timeout=30)
    assert server.open() not in [card["number"] for card in expected["cards"]]


@every_version
def test_an_earlier_data_folder_opens_whole(version, tmp_path):
    shutil.unpack_archive(version / "data-folder.zip", tmp_path / "data")
    with Site(tmp_path / "data") as site:
        assert_whole(site, version)


@every_version
def test_an_earlier_releases_records_say_who_entered_each_thing(version, tmp_path):
    shutil.unpack_archive(version / "data-folder.zip", tmp_path / "data")
    with Site(tmp_path / "data") as site:
        log = site.run("export", "radio-log", "--format", "csv").stdout.decode("utf-8-sig")
        for printout in ("radio-log", "stack", "binder"):
            assert pages_of(site.run("export", printout, "--format", "pdf").stdout)
    rows = list(csv.DictReader(io.StringIO(log)))
    assert all(row["journal_entry"] and (row["operator"] or row["marks"]) for row in rows)
    assert any(row["original"] and row["changed_by"] for row in rows)


@every_version
def test_an_earlier_releases_staff_callback_opens_with_its_time_and_author(version, tmp_path):
    shutil.unpack_archive(version / "data-folder.zip", tmp_path / "data")
    with Site(tmp_path / "data") as site:
        site.tokens["chief"] = json.loads((version / "expected.json").read_text(encoding="utf-8"))["token"]
        with site.serve().socket(path="/ws/callback/") as socket:
            parts = json.loads(socket.recv(timeout=30))["parts"]
    [row] = [part["html"] for part in parts if part["region"] == "staff"]
    assert re.search(r"(?s)Pat Madeup.*Coming</b>\s+\d\d:\d\d:\d\d by chief", row)


@every_version
def test_an_earlier_backup_restores_whole(version, empty_site):
    empty_site.run("restore", version / "backup.zip")
    assert_whole(empty_site, version)


@every_version
def test_an_earlier_procedure_file_is_read(version):
    levels = read((version / "procedure.toml").read_text(encoding="utf-8")).levels
    assert "notify.radio_service" in levels["1"].items


def test_at_least_one_release_is_stored():
    assert VERSIONS
