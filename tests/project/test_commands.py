"""The commands as real processes: results on standard output, and failures with their cause."""

import socket
import sqlite3
from contextlib import closing

import pytest
from django.conf import settings
from django.contrib.auth.hashers import Argon2PasswordHasher

from tests.support.desk import PASSWORD
from tests.support.site import Site

SETUP = ["setup", "--agency", "Madeup Fire", "--admin", "Chief", "--timezone"]


@pytest.fixture
def new_folder(tmp_path):
    with Site(tmp_path / "new") as site:
        yield site


def test_set_up_then_a_token_that_works(new_folder):
    site = new_folder
    # A forked process hashes passwords cheaply, and this test checks the real hash.
    site.forks = False
    assert "dispatchfallback setup" in site.run("token", "chief", fails=True).stderr
    assert "DISPATCHFALLBACK_ADMIN_PASSWORD" in site.run(*SETUP, "UTC", fails=True).stderr
    site.environment["DISPATCHFALLBACK_ADMIN_PASSWORD"] = PASSWORD
    assert "America/Chicago?" in site.run(*SETUP, "America/Chicgo", fails=True).stderr
    site.run(*SETUP, "America/Chicago", "--date-order", "dmy")
    assert "already been done" in site.run(*SETUP, "UTC", fails=True).stderr
    (site.tokens["chief"],) = site.run("token", "chief").stdout.decode().splitlines()
    server = site.serve()
    assert "/setup/" not in server.output
    assert server.card(server.open(at="2026-01-05T12:00:00Z"))["received"] == "2026-01-05T06:00:00-06:00"
    with closing(sqlite3.connect(site.folder / "db.sqlite3")) as database:
        assert database.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        (stored_hash,) = database.execute("SELECT password FROM core_user").fetchone()
    assert stored_hash.startswith("argon2")
    assert not Argon2PasswordHasher().must_update(stored_hash)


def test_each_data_folder_has_its_own_key_and_debug_is_off(prepared_site):
    from dispatchfallback import settings as shipped

    assert len(settings.SECRET_KEY) >= 50
    assert (prepared_site.folder / "secret-key").read_text() != settings.SECRET_KEY
    assert shipped.DEBUG is False


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("token nobody", "no user named"),
        ("load cards missing.csv", "missing.csv cannot be read"),
        ("export stack --format csv", "comes as pdf"),
        ("export cards --outage 7", "no outage “7”"),
        ("export cards --output no/such/folder.json", "Cannot write"),
        ("serve --port 99999", "--port must be"),
    ],
)
def test_a_failure_names_its_cause_and_prints_no_result(site, arguments, cause):
    result = site.run(*arguments.split(), fails=True)
    assert cause in result.stderr
    assert result.stdout == b""


def test_a_port_in_use_is_explained(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "running already" in site.run("serve", "--port", taken.getsockname()[1], fails=True).stderr
