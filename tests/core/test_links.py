"""Crawls the pages as each role, to check that nothing is offered and then refused."""

import pytest
from django.test import Client

from cards.feeds import COMMAND
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.roles import Permission, Role
from outages import guests
from outages.models import Failure
from tests.outages.work import declare
from tests.support.crawler import Crawler, Page
from tests.support.desk import PASSWORD, action, add_list_rows, create_user
from tests.support.site import ROOT

GUEST_ROLES = [role for role in Role.values if role != Role.ADMINISTRATOR]
EMPTY, BETWEEN, DURING = "empty", "between", "during"
EVERYDAY = {("relay", False, EMPTY), ("relay", False, BETWEEN), ("commander", True, DURING)}
ADDRESS = "12 Alder St"


def hand_in(agency, user, payload):
    client = Client()
    client.force_login(user)
    step = {"username": user.username, "position": "", "label": "", "is_real": True, "action": payload}
    client.post(
        "/held", {"step": step | {"lineage": agency.lineage, "epoch": agency.epoch}}, "application/json"
    )


def work_a_past_outage(chief, agency, user):
    """Leave what outlasts an outage: a BOLO, an alert on a card, and a late entry that needs review."""
    drill = chief.do("drill.start")["outage"]
    chief.open(ADDRESS, outage=drill)
    chief.do("drill.end")
    failure = declare(chief, "trunked", "total")
    card = chief.open(ADDRESS, relay="Hilltop", caller_name="Pat Madeup")
    chief.do("lookout.post", text="Gray van")
    hand_in(agency, user, action("card.note", card=card, text="On my way"))
    chief.close(card)
    chief.do("relay.stand_down", relay="Hilltop")
    chief.do("failure.restore", failure=failure)
    chief.do("entry.excuse_all", reason="Already in CAD")
    chief.do("outage.end")
    hand_in(agency, chief.user, action("card.note", card=card, text="He has a rifle"))
    hand_in(agency, create_user("relay", "sergeant"), action("card.note", card=card, text="Late"))
    hand_in(agency, user, action("unit.stamp", card=card, unit="E9", stamp="cleared"))


def work_an_open_outage(chief):
    for procedure, level in (("cad", "down"), ("radio", "5"), ("channels", "split"), ("systems", "mdc")):
        declare(chief, procedure, level)
    chief.do("failure.restore", failure=Failure.objects.last().pk)
    chief.do("relay.post", relay="Hilltop", holder="Sgt Example", callback="555-0150")
    active, pending = chief.open(ADDRESS, priority="1", relay="Hilltop"), chief.open(ADDRESS, priority="1")
    chief.dispatch(active, "E1")
    chief.stamp(active, "E1", "arrived")
    chief.do("signal.start", card=active)
    chief.do("card.broadcast", card=pending)
    chief.do("card.answer", card=pending, unit="E1", location="Mill Rd")
    chief.close(chief.open("Quarry Rd"))
    chief.do("roll.start")
    chief.do("roll.mark", unit="E1", result="not_heard")
    chief.do("blank.print", count=1)


def case(role, is_guest, state):
    """Each crawl takes seconds. The everyday ones cover every role, and the cases that differ from those."""
    is_everyday = (role, is_guest, state) in EVERYDAY or (state == DURING and not is_guest)
    name = f"{role}-{'guest' if is_guest else 'staff'}-{state}"
    return pytest.param(role, is_guest, state, id=name, marks=() if is_everyday else pytest.mark.slow)


@pytest.mark.once
@pytest.mark.parametrize(
    ("role", "is_guest", "state"),
    [
        case(role, is_guest, state)
        for is_guest, roles in ((False, Role.values), (True, GUEST_ROLES))
        for role in roles
        for state in (EMPTY, BETWEEN, DURING)
    ],
)
def test_nothing_that_a_page_offers_is_refused(chief, agency, client, role, is_guest, state):
    user = create_user(role, "someone")
    if state != EMPTY:
        add_list_rows("units", {"call_sign": "E1"})
        add_list_rows("contacts", {"name": "Sam Sample", "role": "Radio service", "email": "sam@example.org"})
        work_a_past_outage(chief, agency, user)
    if state == DURING:
        work_an_open_outage(chief)
    if is_guest:
        ((_, code),) = guests.issue(role=role, actor=COMMAND_LINE)
        user = guests.redeem(code, name="Guest", password=PASSWORD)
    client.force_login(user)
    crawler = Crawler(client, user).crawl("/")
    assert not crawler.problems, "\n".join(crawler.problems)
    assert {"", "account/", "wall/"} <= crawler.routes
    assert ("readiness/" in crawler.routes) == (role != "viewer")
    if state == DURING:
        assert ("signal.read" in crawler.actions) == (role not in ("viewer", "administrator"))


def test_a_supervisor_is_not_offered_a_level_that_only_a_watch_commander_declares(chief):
    def is_offered(user):
        page = Page(COMMAND.page(user)["regions"]["levels"])
        return "disabled" not in next(each for each in page.elements if each["data-level"] == "split")

    assert [is_offered(create_user(role)) for role in ("commander", "supervisor")] == [True, False]


# The start of each row of the manual's table of roles, and the permissions that it describes.
TABLE_ROWS = {
    "Watch the board": [Permission.WATCH_BOARD],
    "Read, open and change the cards of the open outage": [Permission.WORK_CARDS],
    "Read and change the cards of an outage or drill that has ended": [Permission.PAST_CARDS],
    "Work on checklists": [Permission.WORK_CARDS],
    "Declare and restore failures": [Permission.COMMAND],
    "Report that CAD is back": [Permission.CATCH_UP, Permission.EXPORT],
    "Review past outages": [Permission.REVIEW],
    "File a recommendation": [Permission.RECOMMEND],
    "Write the supervisor's account": [Permission.SIGN_OFF],
    "Read the agency's lists": [Permission.READ_LISTS],
    "Change the lists": [Permission.MANAGE_LISTS, Permission.ADMIT],
    "Read the access log": [Permission.AUDIT],
    "Change people": [Permission.ADMINISTER],
}


def test_the_manuals_table_of_roles_matches_the_permissions():
    manual = (ROOT / "docs/administering.md").read_text(encoding="utf-8")
    table = manual[manual.index("| What the role can do") :].partition("\n\n")[0]
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
    described = set()
    for words, *marks in rows:
        (permissions,) = (each for start, each in TABLE_ROWS.items() if words.startswith(start))
        allowed = {label for label, mark in zip(header[1:], marks, strict=True) if mark}
        assert all(allowed == {role.label for role in each.roles} for each in permissions), words
        described |= {*permissions}
    assert described == set(Permission)
