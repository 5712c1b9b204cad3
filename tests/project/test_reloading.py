"""`serve --reload`, run from a copy of the source that the test edits."""

import http.cookiejar
import os
import shutil
import signal
import socket
import sqlite3
import sys
import urllib.parse
import urllib.request
from contextlib import closing, suppress

import pytest

from dispatchfallback.core.views.sign_in import DEMO_PASSWORD
from tests.support.site import ROOT, Server, Site, eventually

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="It signals a process group")]
SOURCE_FOLDERS = ("dispatchfallback", "outages", "cards", "catchup", "templates", "static", "docs")
MIGRATION = """\
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("catchup", "{latest}")]
    operations = [migrations.RunSQL("CREATE TABLE added_by_a_test (id integer)")]
"""


@pytest.fixture
def source(tmp_path):
    for folder in SOURCE_FOLDERS:
        shutil.copytree(ROOT / folder, tmp_path / "source" / folder)
    shutil.copy(ROOT / "manage.py", tmp_path / "source")
    return tmp_path / "source"


@pytest.fixture
def server(source, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    site, log = Site(tmp_path / "data", (sys.executable, source / "manage.py")), tmp_path / "log"
    with log.open("wb") as file:
        options = {"stdout": file, "stderr": file, "start_new_session": True}
        process = site.start("serve", "--demo", "--reload", "--port", port, **options)
    try:
        server = Server(site, process, log)
        wait_for_start(server, 1)
        yield server
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_for_start(server, number):
    eventually(lambda: server.output.count("Press Ctrl+C") == number, f"start number {number}")


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def sign_in(server):
    """Return a function that fetches a page as the demonstration's dispatcher."""
    cookies = http.cookiejar.CookieJar()
    browser = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(cookies)
    )

    def fetch(path, data=None):
        with browser.open(f"http://127.0.0.1:{server.port}{path}", data, timeout=30) as response:
            return response.read().decode()

    fetch("/sign-in/")
    token = next(cookie.value for cookie in cookies if cookie.name == "csrftoken")
    form = {"username": "dispatcher", "password": DEMO_PASSWORD, "csrfmiddlewaretoken": token}
    fetch("/sign-in/", urllib.parse.urlencode(form).encode())
    return fetch


def is_listening(server):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", server.port)) == 0


def test_each_kind_of_change_shows_and_the_user_stays_signed_in(server, source):
    fetch = sign_in(server)
    assert 'data-username="dispatcher"' in fetch("/")

    fetch("/static/core/base.css")
    append(source / "static/core/base.css", "/* edited style */")
    (source / "static/added.css").write_text("/* added style */")
    append(source / "docs/installing.md", "\nEdited manual.\n")
    assert "edited style" in fetch("/static/core/base.css")
    assert "added style" in fetch("/static/added.css")
    assert "Edited manual." in fetch("/help/installing.md")

    append(source / "templates/core/frame.html", "Edited template.")
    wait_for_start(server, 2)
    assert "Edited template." in fetch("/")

    migrations = source / "catchup/migrations"
    latest = max(migrations.glob("0*.py")).stem
    (source / "draft").write_text(MIGRATION.format(latest=latest))
    (source / "draft").rename(migrations / "9999_added.py")
    wait_for_start(server, 3)
    with closing(sqlite3.connect(server.site.folder / "demo/db.sqlite3")) as database:
        assert database.execute("SELECT count(*) FROM added_by_a_test").fetchone() == (0,)

    # Django imports this file during its setup, before any command runs.
    append(source / "cards/models/__init__.py", "broken = (\n")
    eventually(lambda: "try again when a file changes" in server.output, "the error to be reported")
    assert "SyntaxError" in server.output
    append(source / "cards/models/__init__.py", "print('Edited Python.'))\n")
    wait_for_start(server, 4)
    assert "Edited Python." in server.output
    assert 'data-username="dispatcher"' in fetch("/")

    # This is what a terminal does on Ctrl+C.
    os.killpg(server.process.pid, signal.SIGINT)
    assert server.process.wait(30) == 0
    assert not is_listening(server)
    assert server.output.count("Traceback") == 1


def test_ending_the_first_process_ends_the_server_too(server):
    server.process.terminate()
    assert server.process.wait(30) == 0
    assert not is_listening(server)
