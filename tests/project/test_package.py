import re
import zipfile

import pytest
from django_htmx.jinja import htmx_script

from tests.support.desk import PASSWORD
from tests.support.site import ROOT
from tests.support.wheel import installed

POSIX_ONLY = (
    r"\b(import (fcntl|pwd|grp|termios|resource)|os\.(fork|getuid|geteuid|setsid)|SIGHUP|%-[a-zA-Z])\b"
)


@pytest.mark.slow
def test_the_wheel_works_away_from_the_checkout(tmp_path):
    wheel, site = installed(tmp_path)
    site.environment["DISPATCHFALLBACK_ADMIN_PASSWORD"] = PASSWORD
    with site:
        site.run("setup", "--agency", "Madeup", "--timezone", "UTC", "--admin", "chief")
        site.run("load", "cards", ROOT / "docs/made-up-calls.csv")
        assert site.run("export", "stack", "--format", "pdf").stdout.startswith(b"%PDF")
        server = site.serve()
        assert b"Sign in" in server.request("/", user=None)[1]
        htmx = re.search(r'/static/([^"]+)', htmx_script())[1]
        for path in ("core/base.css", "cards/console.js", htmx):
            assert server.request(f"/static/{path}", user=None)[0] == 200
    with zipfile.ZipFile(wheel) as archive:
        sources = {name: archive.read(name).decode() for name in archive.namelist() if name.endswith(".py")}
    assert [name for name, text in sources.items() if re.search(POSIX_ONLY, text)] == []
