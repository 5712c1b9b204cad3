import os
import sys
import tempfile
from pathlib import Path

import django
from playwright.sync_api import expect, sync_playwright

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from tests.pictures.camera import take_all  # noqa: E402
from tests.support import chromium  # noqa: E402
from tests.support.site import Site  # noqa: E402

expect.set_options(timeout=30_000)
with (
    tempfile.TemporaryDirectory() as scratch,
    Site(Path(scratch, "data")) as site,
    sync_playwright() as driver,
):
    take_all(chromium.launch(driver), site, Path(sys.argv[1]))
