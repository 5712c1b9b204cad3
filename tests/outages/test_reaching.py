"""Reaching the members of a group one at a time, and the alert that says to phone them."""

import pytest

from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.models import Message
from tests.outages.test_notices import PSAPS, add, delivered, log, page, send
from tests.outages.test_notices import mail as mail
from tests.outages.work import declare, lines, mark
from tests.support.desk import add_list_rows
from tests.support.messages import send_queued

ROW = "notify.psaps"


def reach(desk, failure, member, item=ROW, **fields):
    return desk.do("notice.reach", failure=failure, item=item, member=member, **fields)


def alerted():
    return set(Message.objects.filter(needs_attention=True).values_list("name", flat=True))


@pytest.fixture
def failure(chief, mail):
    """A failure whose notification went to North, and was refused for East and South."""
    add(PSAPS, "North", "East", "South")
    mail.modes.update({"east@example.org": "refuse", "south@example.org": "refuse"})
    failure = declare(chief, "systems", "phones_911")
    send(chief, failure)
    assert delivered(mail).keys() == {"north"}
    return failure


def test_the_row_shows_who_is_left_and_is_checked_off_when_nobody_is(chief, failure):
    assert reach(chief, failure, "east")["left"] == ["North", "South"]
    for words in ("Phone South.", "Still to reach: North; South.", "All reached", 'aria-label="Undo: East"'):
        assert words in page(chief)
    assert lines(failure)[ROW].is_outstanding
    reach(chief, failure, "East")
    assert log().count("Reached: East (Associated PSAPs)") == 1
    reach(chief, failure, "North")
    reach(chief, failure, "South")
    assert lines(failure)[ROW].is_settled
    assert reach(chief, failure, "South", state="open")["left"] == ["South"]
    assert lines(failure)[ROW].is_outstanding
    assert "Undone: reached South (Associated PSAPs)" in log()
    assert "Phone South." in page(chief)
    with pytest.raises(Conflict, match="It has: East; North; South"):
        reach(chief, failure, "West")


def test_a_member_counts_only_for_the_level_that_was_on_screen(chief, mail):
    add("Watch commander", "Ann", "Bob")
    failure = declare(chief, "radio", "1")
    reach(chief, failure, "Ann", "notify.commander")
    declare(chief, "radio", "3")
    reach(chief, failure, "Bob", "notify.commander", level="1")
    assert "Reached: Bob (Watch commander) (under Radio level I)" in log()
    assert reach(chief, failure, "Ann", "notify.commander")["left"] == ["Bob"]


def test_restoration_goes_to_the_members_who_were_reached_or_sent_a_message(chief, mail, failure):
    reach(chief, failure, "East")
    reach(chief, failure, "South")
    reach(chief, failure, "South", state="open")
    mail.modes.clear()
    chief.do("failure.restore", failure=failure)
    send(chief, failure)
    assert delivered(mail).keys() == {"north", "east"}


def test_a_member_who_was_only_phoned_brings_the_role_onto_the_restoration_list(chief, mail):
    add("Records", "Ann", "Bob")
    failure = declare(chief, "cad", "down")
    reach(chief, failure, "Ann", "notify.records")
    chief.do("failure.restore", failure=failure)
    send(chief, failure)
    assert delivered(mail).keys() == {"ann"}


def test_the_alert_ends_for_whoever_is_reached(chief, failure):
    assert alerted() == {"East", "South"}
    reach(chief, failure, "East")
    mark(chief, failure, ROW, "tried")
    assert alerted() == {"South"}
    mark(chief, failure, ROW, "reached")
    assert alerted() == set()


def test_the_alert_ends_with_a_callback_result_or_with_the_outage(chief, mail):
    add("Duty officer", "Rita")
    add_list_rows("staff", {"name": "Sam", "addresses": "sam@example.org"})
    mail.mode = "refuse"
    failure = declare(chief, "systems", "admin_phones")
    chief.do("failure.restore", failure=failure)
    send(chief, failure)
    chief.do("staff.send")
    send_queued()
    assert alerted() == {"Rita", "Sam"}
    chief.do("staff.call", name="Sam", state="called")
    assert alerted() == {"Rita"}
    chief.do("outage.end", undone="leave")
    assert alerted() == set()


def test_a_script_that_has_gone_to_everyone_says_what_is_left_to_do(chief, mail):
    add("All agencies", "Fire", "Police")
    failure = declare(chief, "systems", "phones_911")
    send(chief, failure, "scripts.message", answers='{"needs": "None"}')
    assert "Then click Mark as broadcast." not in page(chief)
    send_queued()
    assert "Then click Mark as broadcast." in page(chief)
