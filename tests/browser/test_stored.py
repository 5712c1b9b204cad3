import json

import pytest
from playwright.sync_api import expect

from tests.browser.screen import Screen
from tests.stored import VERSIONS
from tests.support import chromium


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_what_an_earlier_version_kept_in_a_browser_is_sent(version, empty_site, new_page):
    empty_site.run("restore", version / "backup.zip")
    server = empty_site.serve()
    kept = json.loads((version / "expected.json").read_text(encoding="utf-8"))["browser"]
    for store in kept["indexedDB"][0]["stores"]:
        # Receipts lapse after 72 hours, so these are made to last.
        for record in store["records"] if store["name"] == "receipts" else ():
            record["value"]["at"] = 2**53 - 1
    state = {"origins": [kept | {"origin": f"http://{chromium.HOST}:{server.port}"}]}
    screen = Screen(new_page(server.port, storage_state=state)).sign_in("dispatcher")
    expect(screen.stored_calls.filter(has_text="Held St")).to_contain_text("E1")
    expect(screen.page.locator(".call", has_text="Acknowledged St")).to_have_count(1)
