"""Entering the password again without leaving the page."""

import sys

import pytest
from playwright.sync_api import expect

from tests.browser.screen import Screen
from tests.support.desk import PASSWORD
from tests.support.site import ROOT, eventually

_AGE_SIGN_INS = """
import sys, django
sys.path.insert(0, sys.argv[2])
django.setup()
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
for key in Session.objects.values_list("pk", flat=True):
    session = SessionStore(key)
    session["active"] -= int(sys.argv[1])
    session.save()
"""


@pytest.fixture
def screen(new_page, server):
    screen = Screen(new_page(server.port))
    screen.page.clock.install()
    return screen


def leave_alone(screen, site, seconds):
    """The time passes for the server too, or it would tell the page to unlock."""
    assert site.start(seconds, ROOT, program=[sys.executable, "-c", _AGE_SIGN_INS]).wait() == 0
    screen.page.clock.fast_forward(seconds * 1000)


def test_a_page_that_is_left_alone_locks_and_keeps_what_was_typed(screen, site):
    screen.sign_in("chief").page.goto("/paper/")
    location, password = screen.page.get_by_label("Location"), screen.page.get_by_label("Password")
    location.fill("12 Alder St")
    leave_alone(screen, site, 16 * 60)
    expect(location).to_be_hidden()
    screen.keys("a wrong one", "[Enter]")
    expect(screen.page.locator("#renew .error")).to_contain_text("password")
    expect(location).to_be_hidden()
    expect(password).to_have_value("")
    screen.keys(PASSWORD, "[Enter]")
    expect(location).to_be_visible()
    expect(location).to_have_value("12 Alder St")


@pytest.mark.parametrize("path", ["/", "/help/"])
def test_later_forgets_the_password_and_a_late_refusal_is_still_shown(screen, path):
    page, on_their_way = screen.page, []
    screen.sign_in("dispatcher").page.goto(path)
    page.context.clear_cookies(name="dispatchfallback")
    page.clock.fast_forward("12:01:00")
    page.route("**/renew", lambda route: on_their_way.append(route))
    screen.click("Sign in again…")
    screen.keys("a wrong one", "[Enter]")
    screen.click("Later")
    expect(page.get_by_label("Password")).to_have_value("")
    eventually(lambda: page.title() and on_their_way, "the password to be sent")[0].continue_()
    expect(page.locator("#notices .error")).to_be_visible()
    expect(page.locator("#notices")).to_contain_text("Could not sign you in again: ")
    expect(page.locator("#notices")).to_contain_text("password")
