import re

import pytest
from django.test import Client

from dispatchfallback.core.models import JournalEntry, User
from outages import guests
from outages.models import AccessCode
from tests.outages.work import declare
from tests.support.desk import PASSWORD, action, create_user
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
