import json
import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from playwright.sync_api import sync_playwright  # noqa: E402

from tests.browser.screen import Screen  # noqa: E402
from tests.support import chromium  # noqa: E402
from tests.support.every_action import play_every_action  # noqa: E402
from tests.support.site import ROOT, Site  # noqa: E402

folder = Path(__file__).parent / sys.argv[1]
folder.mkdir()
with (
    tempfile.TemporaryDirectory() as scratch,
    Site(Path(scratch, "data")) as site,
    sync_playwright() as playwright,
):
    site.prepare()
    site.load("units", "unit,district\nE1,North\n")
    server = site.serve()
    list(play_every_action(server))
    expected = {
        "token": site.tokens["chief"],
        "cards": site.cards(),
        "batch": site.run("export", "catchup", "--format", "txt", "--batch", "2").stdout.decode(),
        "last_hash": server.journal()[-1]["hash"],
    }
    site.run("backup", folder / "backup.zip")
    shutil.copytree(site.folder, Path(scratch, "copy"), ignore=shutil.ignore_patterns("db.*", "secret-key"))
    with closing(sqlite3.connect(site.folder / "db.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(Path(scratch, "copy", "db.sqlite3"))])
    shutil.make_archive(str(folder / "data-folder"), "zip", Path(scratch, "copy"))
    with chromium.launch(playwright) as browser:
        page = browser.new_page(base_url=f"http://{chromium.HOST}:{server.port}")
        screen = Screen(page).sign_in("dispatcher")
        screen.log_call(location="Acknowledged St")
        server.kill()
        screen.hold_call(location="Held St")
        screen.command("d E1", says="Not yet sent")
        (expected["browser"],) = page.context.storage_state(indexed_db=True)["origins"]
(folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n", encoding="utf-8")
shutil.copy(ROOT / "outages/procedures/shipped/2-radio.toml", folder / "procedure.toml")
