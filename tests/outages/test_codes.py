import json
import re
from importlib import import_module
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
from django.apps import apps
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.test import Client

from dispatchfallback.core import administration, tokens
from dispatchfallback.core.actions import COMMAND_LINE, Actor, Forbidden
from dispatchfallback.core.lists.kinds import LISTS
from dispatchfallback.core.models import JournalEntry, User
from outages import guests
from outages.models import AccessCode
from tests.outages.work import declare
from tests.support.desk import PASSWORD, action, command, create_user
from tests.support.pages import html_of
from tests.support.pdf import pages_of

CODE = r"\b\w{4}-\w{4}-\w{4}\b"


@pytest.fixture
def commander(desk, client):
    client.force_login(create_user("commander"))
    return client


def use_code(code, **more):
    guest = Client()
    return guest, guest.post("/code/", {"code": code, "password": PASSWORD, **more}).status_code


def test_a_named_code_works_once_for_its_role_and_for_this_outage(chief, commander):
    fields = {"name": "Sam Sample", "role": "dispatcher"}
    assert "No outage is open" in commander.post("/admit/", fields).text
    failure = declare(chief, "radio", "1")
    code, unused = (re.search(CODE, commander.post("/admit/", fields).text)[0] for _ in range(2))
    guest, status = use_code(f" {code.lower().replace('0', 'o')} ", name="Someone Else")
    assert (status, use_code(code)[1]) == (302, 403)
    guest.post("/actions", action("log.write", text="Here"), "application/json")
    assert JournalEntry.objects.last().username == "sam-sample.1"
    assert guest.get("/admit/").status_code == 403
    assert code not in str([*JournalEntry.objects.values(), *AccessCode.objects.values()])
    chief.do("failure.restore", failure=failure)
    chief.do("outage.end")
    assert (guest.get("/").status_code, use_code(unused)[1]) == (302, 403)


def test_sealed_codes_work_with_no_outage_and_can_be_revoked(commander, set_clock):
    printed = pages_of(commander.post("/admit/", {"count": 2, "role": "relay"}).content)
    first, second = re.findall(CODE, " ".join(printed))
    commander.post("/admit/", {"revoke": AccessCode.objects.last().pk})
    assert [use_code(second, name="Pat")[1], use_code(first)[1], use_code(first, name="Pat")[1]] == [
        403,
        403,
        302,
    ]
    guests.dismiss_idle_guests()
    assert User.objects.get(name="Pat", is_active=True).roles == ["relay"]
    set_clock("2026-03-03T04:00:00-08:00")
    guests.dismiss_idle_guests()
    assert not User.objects.get(name="Pat").is_active


@pytest.mark.parametrize("role", ["administrator", "supervisor"])
def test_nobody_can_issue_a_code_with_more_authority_than_their_own(commander, role):
    assert "valid choice" in commander.post("/admit/", {"count": 1, "role": role}).text
    assert not AccessCode.objects.exists()


def username_of(name):
    return User.objects.get(name=name).username


def let_in(client, role, name):
    """Have this client print two sealed codes. Return a client that used one, and the other code."""
    printed = " ".join(pages_of(client.post("/admit/", {"count": 2, "role": role}).content))
    used, spare = re.findall(CODE, printed)
    guest, status = use_code(used, name=name)
    assert status == 302
    return guest, spare


@pytest.mark.parametrize("way", ["outage ends", "dismissed", "disabled", "idle"])
def test_access_that_a_guest_grants_ends_with_the_guests_own(chief, commander, set_clock, way):
    first, kit_code = let_in(commander, "commander", "First")
    set_clock("2026-03-03T02:00:00-08:00")
    first.force_login(User.objects.get(name="First"))
    second, first_spare = let_in(first, "commander", "Second")
    third, second_spare = let_in(second, "dispatcher", "Third")
    token = tokens.issue(user=User.objects.get(name="Third"), actor=COMMAND_LINE)
    assert third.get("/exports/cards.json").status_code != 302
    assert (guests.usable_codes().count(), guests.lasting_sealed_codes().count()) == (3, 1)
    commander.force_login(chief.user)
    admitted = [username_of("Second"), username_of("Third")]
    spares = [str(code) for code in guests.usable_codes()[1:]]
    assert f"whom they let in: {', '.join(admitted)}." in html_of(commander.get("/admit/"))
    pk = User.objects.get(name="First").pk
    if way == "outage ends":
        chief.do("failure.restore", failure=declare(chief, "radio", "1"))
        chief.do("outage.end")
    elif way == "dismissed":
        commander.post("/admit/", {"dismiss": pk})
    elif way == "disabled":
        commander.post(f"/people/{pk}/", {"name": "First", "roles": "commander"})
    else:
        set_clock("2026-03-03T03:01:00-08:00")
        guests.dismiss_idle_guests()
    changes = JournalEntry.objects.last().changes
    assert {*admitted, *spares} <= {str(change["was"]) for change in changes}
    assert [client.get("/").status_code for client in (first, second, third)] == [302] * 3
    # Enabling the accounts again brings back nothing that they had granted.
    User.objects.update(is_active=True)
    assert tokens.find(f"Bearer {token}") is None
    assert [use_code(code, name="Pat")[1] for code in (first_spare, second_spare, kit_code)] == [
        403,
        403,
        302,
    ]


def test_a_guests_named_code_ends_with_their_access_while_the_outage_goes_on(chief, commander):
    declare(chief, "radio", "1")
    guest, _ = let_in(commander, "commander", "First")
    bystander, _ = let_in(commander, "dispatcher", "Bystander")
    code = re.search(CODE, guest.post("/admit/", {"name": "Sam", "role": "dispatcher"}).text)[0]
    commander.post("/admit/", {"dismiss": User.objects.get(name="First").pk})
    assert (use_code(code)[1], bystander.get("/").status_code) == (403, 200)


def test_a_guest_is_told_that_their_codes_are_temporary(commander):
    guest, _ = let_in(commander, "commander", "Sam Sample")
    assert "every code that you issue or print stops working" in html_of(guest.get("/admit/"))
    (page,) = pages_of(guest.post("/admit/", {"count": 1, "role": "relay"}).content)
    assert "Temporary" in page


def test_the_codes_of_a_regular_account_outlast_it(chief, commander):
    guest, spare = let_in(commander, "dispatcher", "First")
    commander.force_login(chief.user)
    commander.post(f"/people/{User.objects.get(username='commander').pk}/", {"roles": "commander"})
    assert not User.objects.get(username="commander").is_active
    assert (guest.get("/").status_code, use_code(spare, name="Pat")[1]) == (200, 302)


def test_a_guest_is_never_an_administrator(chief, commander, tmp_path):
    client, _ = let_in(commander, "commander", "First")
    guest = User.objects.get(name="First")
    commander.force_login(chief.user)
    fields = {"roles": ["commander", "administrator"], "is_active": "on"}
    assert "cannot be an administrator" in commander.post(f"/people/{guest.pk}/", fields).text
    (tmp_path / "users.csv").write_text(f"username,roles\n{guest.username},administrator\n")
    with pytest.raises(CommandError, match="cannot be an administrator"):
        command("load", "users", tmp_path / "users.csv")
    # Version 0.1 allowed this.
    User.objects.filter(pk=guest.pk).update(roles=fields["roles"])
    assert (client.get("/people/").status_code, client.get("/admit/").status_code) == (403, 200)


def test_work_that_a_guest_began_before_being_dismissed_grants_nothing(commander):
    let_in(commander, "commander", "First")
    guest = User.objects.get(name="First")
    guests.dismiss_now(guests.active_guests(), actor=COMMAND_LINE)
    guest.set_password("another made-up phrase")
    with pytest.raises(Forbidden):
        administration.save_account(user=guest, actor=Actor(guest.username))
    with pytest.raises(Forbidden):
        guests.issue(role="commander", actor=Actor(guest.username))
    assert not guests.active_guests().exists()


def test_an_upgrade_ends_what_guests_granted_under_the_earlier_rule(chief, commander, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(guests, "end_granted_access", lambda *_: None)
        gone, kit_code = let_in(commander, "commander", "Gone")
        printed = " ".join(pages_of(gone.post("/admit/", {"count": 2, "role": "commander"}).content))
        chief.do("failure.restore", failure=declare(chief, "radio", "1"))
        chief.do("outage.end")
        used, lapsed = re.findall(CODE, printed)
        heir, _ = use_code(used, name="Heir")
        grandchild, heirs_code = let_in(heir, "dispatcher", "Grandchild")
        present, _ = let_in(commander, "commander", "Present")
        helper, presents_code = let_in(present, "dispatcher", "Helper")
    AccessCode.objects.update(used_by="")
    (name,) = (name for _, name in MigrationLoader(None).graph.nodes if name.endswith("_guests_codes"))
    import_module(f"outages.migrations.{name}").end_lapsed_access(
        apps, SimpleNamespace(connection=connection)
    )
    assert [each.get("/").status_code for each in (heir, grandchild, present, helper)] == [302, 302, 200, 200]
    assert guests.admitted_by([username_of("Present")]) == [username_of("Helper")]
    codes = (lapsed, heirs_code, kit_code, presents_code)
    assert [use_code(code, name="Pat")[1] for code in codes] == [403, 403, 302, 302]


@pytest.mark.parametrize(
    ("name", "column"), [("contacts", "email"), ("staff", "addresses"), ("volunteers", "addresses")]
)
def test_a_guest_can_change_a_list_but_cannot_add_a_message_address(commander, name, column):
    guest, _ = let_in(commander, "commander", "First")
    page = guest.post(f"/lists/{name}/", {"name": "Pat", column: "me@example.org"}).text
    assert ("cannot add the address me@example.org" in page, LISTS[name].rows()) == (True, {})
    assert commander.post(f"/lists/{name}/", {"name": "Pat", column: "pat@example.org"}).status_code == 302
    ((key, was),) = LISTS[name].rows().items()
    renamed = {"name": "Patricia", column: "pat@example.org", "seen": json.dumps(was)}
    assert guest.post(f"/lists/{name}/?{urlencode({'row': key})}", renamed).status_code == 302
