import random
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.screen import Screen
from tests.support import chromium
from tests.support.cable import Cable
from tests.support.signing_in import post_sign_in_form

expect.set_options(timeout=15_000)


# The scope is not the session, because Django refuses to use the database in this thread while Playwright's
# event loop is running.
@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        browser = chromium.launch(playwright)
        yield browser
        browser.close()


@pytest.fixture
def delay_network(request):
    """Returns a function that adds random delays to a browser context, if `--network-delay` was given."""
    seed = request.config.getoption("--network-delay")
    # The delays depend on the seed and the test alone, so running one test again gives it the same ones.
    rng = random.Random(f"{seed} {request.node.nodeid}")

    def add_delays(context):
        if seed is not None:
            source = Path(__file__).with_name("network_delay.js").read_text(encoding="utf-8")
            context.add_init_script(f"{source}\ndelayNetwork({rng.getrandbits(32)});")

    return add_delays


@pytest.fixture
def new_page(browser, delay_network):
    """Returns a function that opens a page as if on another computer, outside the agency's time zone.

    Each page has its own cookies and storage. An uncaught error or a Content Security Policy violation on
    any page fails the test.
    """
    contexts, errors = [], []

    def make(port, **options):
        defaults = {"viewport": {"width": 1366, "height": 768}, "timezone_id": "Asia/Tokyo"}
        context = browser.new_context(**{"base_url": f"http://{chromium.HOST}:{port}"} | defaults | options)
        context.on(
            "console",
            lambda message: "Content Security Policy" in message.text and errors.append(message.text),
        )
        context.set_default_timeout(15_000)
        context.on("weberror", lambda error: errors.append(error.error))
        delay_network(context)
        contexts.append(context)
        return context.new_page()

    yield make
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def sign_in(server, new_page):
    """Returns a function that opens a signed-in screen on another computer.

    It posts the sign-in form without the browser, which saves a page load.
    Use `Screen.sign_in` to type into the form.
    """

    def make(user="dispatcher", through=server, **options):
        cookies, first_page = post_sign_in_form(through.port, user)
        page = new_page(through.port, **options)
        page.context.add_cookies(cookies)
        page.goto(first_page)
        return Screen(page).is_live()

    return make


@pytest.fixture
def cable(server):
    cable = Cable(server.port)
    yield cable
    cable.stop()
