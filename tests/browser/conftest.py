import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.screen import Screen
from tests.support import chromium
from tests.support.cable import Cable

expect.set_options(timeout=15_000)


# Not for the whole run: while Playwright's event loop is up, Django refuses to use the database here.
@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        browser = chromium.launch(playwright)
        yield browser
        browser.close()


@pytest.fixture
def new_page(browser):
    """Each page is another computer, whose own time zone is not the agency's."""
    contexts, errors = [], []

    def make(port, **options):
        defaults = {"viewport": {"width": 1366, "height": 768}, "timezone_id": "Asia/Tokyo"}
        context = browser.new_context(**{"base_url": f"http://{chromium.HOST}:{port}"} | defaults | options)
        context.on(
            "console", lambda said: "Content Security Policy" in said.text and errors.append(said.text)
        )
        context.set_default_timeout(15_000)
        context.on("weberror", lambda error: errors.append(error.error))
        contexts.append(context)
        return context.new_page()

    yield make
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def sign_in(server, new_page):
    def make(user="dispatcher", through=server, **options):
        return Screen(new_page(through.port, **options)).sign_in(user)

    return make


@pytest.fixture
def cable(server):
    cable = Cable(server.port)
    yield cable
    cable.stop()
