import logging
import re

import pyotp
import pytest
from django.test import Client

from dispatchfallback.core import clock, limits, logs, tokens
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.models import AccessEvent, JournalEntry, User
from tests.support.desk import PASSWORD, action, at, command


def sign_in(client, password=PASSWORD, username="dispatcher", **more):
    return client.post("/sign-in/", {"username": username, "password": password, **more})


def test_five_failures_lock_an_account_but_do_not_end_its_session(desk, chief, client, set_clock):
    at_work, commander = Client(), Client()
    sign_in(at_work)
    commander.force_login(chief.user)
    for release in (
        lambda: commander.post("/admit/", {"release": desk.user.pk}),
        lambda: set_clock(at("15:15")),
    ):
        assert ["locked" in sign_in(client, "wrong").text for _ in range(5)] == [False] * 4 + [True]
        assert "locked this account until 15:15:00" in sign_in(client).text
        assert (
            at_work.post("/actions", action("card.open", location="x"), "application/json").status_code == 200
        )
        release()
        assert sign_in(client).status_code == 302
        client.logout()


def test_a_correct_password_resets_the_failure_count(desk, client):
    for _ in range(2):
        for _ in range(4):
            sign_in(client, "wrong")
        assert sign_in(client).status_code == 302


def test_an_authenticator_is_optional_and_each_code_works_once(desk, client, set_clock):
    sign_in(client)
    secret = re.search(r'id="secret">(\w+)', client.get("/account/").text)[1]
    typed = {"password": PASSWORD, "secret": secret}
    assert "does not match the QR code" in client.post("/account/", typed | {"code": "000000"}).text
    client.post("/account/", typed | {"code": pyotp.TOTP(secret).at(clock.now())})
    set_clock(at("15:05"))
    code = pyotp.TOTP(secret).at(clock.now())
    assert [sign_in(Client(), code=each).status_code for each in ("", code, code)] == [200, 302, 200]
    assert secret not in str(list(JournalEntry.objects.values()))


def test_the_recover_command_restores_a_disabled_and_locked_account(desk, client, monkeypatch):
    User.objects.update(is_active=False, authenticator="A" * 32, locked_until=at("23:00"))
    monkeypatch.setenv("DISPATCHFALLBACK_ADMIN_PASSWORD", "another made-up phrase")
    assert "Administrator" in command("recover", "Dispatcher", "--every-role")
    assert sign_in(client, "another made-up phrase").status_code == 302


def test_a_session_ends_after_12_hours_even_if_active_and_can_be_renewed(desk, client, set_clock):
    sign_in(client, position="Desk 4")
    set_clock("2026-03-03T02:59:00-08:00")
    assert client.post("/session").json()["ends_in"] == 60
    set_clock("2026-03-03T03:00:01-08:00")
    assert client.get("/").status_code == 302
    assert client.post("/renew", {"username": "dispatcher", "password": "wrong"}).status_code == 403
    assert client.post("/renew", {"username": "dispatcher", "password": PASSWORD}).status_code == 200
    assert client.get("/session").json()["ends_in"] == 12 * 3600


def test_all_but_dispatch_relay_and_wall_screens_lock_when_idle(chief, client, set_clock):
    def declare():
        return client.post(
            "/actions", action("failure.declare", procedure="cad", level="down"), "application/json"
        )

    sign_in(client, username="chief")
    set_clock(at("15:14"))
    client.post("/session")
    set_clock(at("15:28"))
    assert client.get("/people/").status_code == 200
    set_clock(at("15:43"))
    client.post("/session")
    assert {client.get(path).status_code for path in ("/", "/relay/", "/wall/", "/radio/")} == {200}
    assert {client.get(path).status_code for path in ("/people/", "/command/", "/exports/cards.csv")} == {302}
    assert client.post("/actions", action("card.open", location="x"), "application/json").status_code == 200
    assert declare().status_code == 403
    client.post("/renew", {"username": "chief", "password": PASSWORD})
    assert (client.get("/people/").status_code, declare().status_code) == (200, 200)


def test_sign_ins_and_exports_are_recorded_and_a_mistyped_password_is_not(desk, client):
    sign_in(client, username="my secret phrase")
    sign_in(client, "wrong")
    sign_in(client)
    client.get("/exports/cards.csv")
    client.post("/sign-out/")
    assert [(each.username, each.text) for each in AccessEvent.objects.reverse()] == [
        ("", "Unknown user name"),
        *(
            ("dispatcher", text)
            for text in ("Wrong password or code", "Signed in", "Exported cards.csv", "Signed out")
        ),
    ]


def test_rate_limits_give_a_clear_error_and_are_far_above_real_use(desk, client, monkeypatch):
    assert all(limits.ACTIONS.allows("a script") for _ in range(2500))
    headers = {"Authorization": f"Bearer {tokens.issue(user=desk.user, actor=COMMAND_LINE)}"}
    for name in ("ACTIONS", "SIGN_INS"):
        monkeypatch.setattr(limits, name, limits.Rate(per_second=0, burst=1))
    sent = [
        client.post("/api/v1/actions", action("card.open", location="x"), "application/json", headers=headers)
        for _ in range(2)
    ]
    assert [each.status_code for each in sent] == [200, 429]
    assert "actions a second" in sent[1].json()["errors"]["request"][0]
    assert [sign_in(client, "wrong").status_code for _ in range(2)] == [200, 429]
    client.force_login(desk.user)
    held = client.post("/held", {}, "application/json")
    assert [(each.status_code, each["Retry-After"]) for each in (sent[1], held)] == [(429, "1")] * 2


@pytest.mark.parametrize("path", ["/sign-in/", "/healthz", "/nowhere"])
def test_every_response_forbids_other_sites_scripts_and_frames(agency, client, path):
    policy = client.get(path)["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy


def test_a_logged_error_has_a_traceback_but_no_caller_details():
    try:
        int("Dana " + "Example")
    except ValueError as error:
        record = logging.makeLogRecord(
            {"msg": "It failed.", "exc_info": (ValueError, error, error.__traceback__)}
        )
    text = logs.Formatter().format(record)
    assert "Dana Example" not in text
    assert "test_signing_in.py" in text
    assert text.endswith("ValueError")
