"""What a message says about the failure, the phones and the volunteers must be so when it is sent."""

import json

import pytest
from django.urls import reverse

from catchup.models import UnusedDetail
from catchup.readiness import items
from dispatchfallback.core.actions import Invalid
from dispatchfallback.core.models import Message
from outages import loose_ends, queries
from outages.procedures import library
from tests.outages.test_notices import add, delivered, log, page, send
from tests.outages.test_notices import mail as mail
from tests.outages.work import declare, lines, mark, work_through
from tests.support.desk import add_list_rows
from tests.support.messages import enqueue, send_queued

DO_NOT_CALL = "Do not call the dispatch center's regular number."


def is_ready(label):
    found = [each for group in items.groups().values() for each in group if each.label == label]
    assert found
    return all(each.is_ready for each in found)


def call_out(desk):
    add_list_rows("volunteers", {"name": "Ray", "addresses": "ray@example.org"})
    declare(desk, "radio", "3")
    answers = json.dumps({"authority": "Lt Example", "consulted": "Sam Sample"})
    return declare(desk, "channels", "volunteers", answers=answers)


def test_news_that_cad_is_back_says_that_dispatch_is_on_cards_until_it_is_announced(chief, mail):
    add("Duty officer", "Dee")
    failure = declare(chief, "cad", "down")
    chief.do("cad.back")
    send(chief, failure)
    assert "When this was written, dispatch had not yet moved back from cards" in delivered(mail)["dee"]
    assert Message.objects.last().subject == "RESTORED at Madeup Dispatch: CAD down has ended"
    work_through(chief, failure)
    send(chief, failure, "duty_officer", again="yes")
    assert "cards" not in delivered(mail)["dee"] + Message.objects.last().subject


def test_the_comments_are_in_each_message_and_on_the_page_before_it_is_sent(chief, mail):
    add("Duty officer", "Dee")
    add("All agencies", "Fire")
    add("Watch commander", "Wes")
    failure = declare(chief, "systems", "building", reason="Gas leak")
    assert "Comment: Gas leak." in page(chief)
    assert "The message adds: “Please check that every other notification" in page(chief)
    send(chief, failure)
    send(chief, failure, "scripts.message", answers='{"needs": "None"}')
    boxes = delivered(mail)
    assert all("Comment: Gas leak." in boxes[name] for name in ("dee", "fire"))
    radio = declare(chief, "radio", "1", reason="Lightning")
    declare(chief, "radio", "3")
    send(chief, radio)
    assert "Comment at 15:00 PST on Mar 2: Lightning." in delivered(mail)["wes"]


def test_nobody_is_told_to_call_phones_that_are_down_and_another_number_is_remembered(chief, mail):
    add("Chief", "Cleo")
    add_list_rows("staff", {"name": "Sam", "addresses": "sam@example.org"})
    failure = declare(chief, "radio", "4")
    chief.do("staff.send", phone="555-0100")
    assert "Call 555-0100 to say" in delivered(mail)["sam"]
    assert "number_to_call" not in page(chief)
    declare(chief, "radio", "5")
    assert "number_to_call" in page(chief)
    assert 'data-prompt="staff-number"' in page(chief)
    chief.do("staff.send")
    body = delivered(mail)["sam"]
    assert DO_NOT_CALL in body
    assert "Call " not in body
    send(chief, failure, answers='{"number_to_call": "555-0199"}')
    chief.do("staff.send")
    boxes = delivered(mail)
    assert f"{DO_NOT_CALL}\nTo reach us, call 555-0199." in boxes["cleo"].replace("\r", "")
    assert "Call 555-0199 to say" in boxes["sam"]
    assert "number_to_call" not in page(chief)


def test_sending_all_asks_where_volunteers_report_and_their_release_says_to_stand_down(chief, mail):
    failure = call_out(chief)
    assert "radio_room" in page(chief).partition(f'id="failure-{failure}-send-all"')[2].partition(">")[0]
    with pytest.raises(Invalid, match="Fill this in first"):
        send(chief, failure, answers='{"radio_room": ""}')
    send(chief, failure, answers='{"radio_room": "Room 12"}')
    assert "Please report to Room 12." in delivered(mail)["ray"]
    chief.do("failure.restore", failure=failure)
    send(chief, failure)
    assert "Please stand down." in delivered(mail)["ray"]
    assert Message.objects.last().subject == "Madeup Dispatch: Amateur radio call-out has ended"


def test_a_volunteer_who_came_is_reached_and_still_counts_after_leaving(chief, mail):
    failure = call_out(chief)
    chief.do("volunteer.call", name="Kit", state="coming")
    chief.do("volunteer.check_in", name="Ray")
    assert "Volunteer 1 (Ray): Checked in." in log()
    assert lines(failure)["notify.members"].mark.state == "reached"
    chief.do("volunteer.check_out", name="Ray")
    assert "Still on the way: Kit." in page(chief)
    chief.do("volunteer.call", name="Kit", state="unable")
    assert lines(failure)["steps.call_signs"].is_settled


def test_the_callback_step_counts_those_who_have_not_been_called(chief):
    add_list_rows("staff", *({"name": name} for name in ("Ann", "Bob", "Cam")))
    failure = declare(chief, "radio", "5")
    chief.do("staff.call", name="Ann", state="coming")
    note = lines(failure)["steps.call_back"].mark.note
    assert note == "1 person is coming and 2 people have no result yet."


def test_a_refused_address_is_flagged_until_a_message_to_it_goes_through(chief, mail, client):
    client.force_login(chief.user)
    add("Duty officer", "Rita")
    enqueue("other@example.org", kind="test")
    send_queued()
    assert is_ready("Messages")
    mail.modes["rita@example.org"] = "refuse"
    failure = declare(chief, "systems", "admin_phones")
    send(chief, failure)
    send_queued()
    mark(chief, failure, "notify.duty_officer", "reached")
    chief.do("failure.restore", failure=failure)
    assert "The last message to it failed." in client.get(reverse("roles")).text
    assert not is_ready("Messages")
    mail.modes.clear()
    send(chief, failure)
    send_queued()
    assert "The last message to it failed." not in client.get(reverse("roles")).text
    assert is_ready("Messages")


def test_a_real_page_counts_for_readiness(chief, mail):
    add_list_rows("units", {"call_sign": "E1", "pager": "e1@example.org"})
    assert not is_ready("Paging")
    enqueue("e1@example.org", kind="page")
    send_queued()
    assert is_ready("Paging")


def test_the_procedure_pages_leave_out_unused_details_and_give_a_questions_words(chief, client):
    client.force_login(chief.user)
    UnusedDetail.objects.create(procedure="trunked", name="fallback_channels")
    assert library.entries()["trunked"].unfilled == ["Relay locations, separated by semicolons"]
    text = client.get(reverse("procedure", args=["systems"])).text
    assert "“Does manual paging from the radio console work?” is no" in " ".join(text.split())


@pytest.mark.parametrize(
    ("procedure", "level", "news"),
    [
        ("systems", "room", "The dispatch room has been evacuated."),
        ("systems", "building", "building has been evacuated."),
        ("radio", "5d", "has been hit by a disaster"),
    ],
)
def test_staff_are_not_sent_into_danger_by_default(chief, mail, procedure, level, news):
    add("Chief", "Cleo")
    add("Duty officer", "Dee")
    add_list_rows("staff", {"name": "Sam", "addresses": "sam@example.org"})
    declare(chief, "cad", "down")
    chief.do("staff.send")
    assert "report to the dispatch center" in delivered(mail)["sam"]
    send(chief, declare(chief, procedure, level), answers='{"number_to_call": "555-0199"}')
    button = page(chief).partition('id="call-backs-send"')[2].partition(">")[0]
    assert all(each in button for each in ("staff-number", 'data-report_to=""', 'data-phone="555-0199"'))
    assert news in str(chief.refused(Invalid, "staff.send"))
    if procedure == "systems":
        assert "another place" in str(chief.refused(Invalid, "staff.send", report_to="the dispatch center"))
    chief.do("staff.send", report_to="Station 4")
    body = delivered(mail)["sam"]
    assert news in body
    assert "Please report to Station 4." in body
    chief.do("staff.send", again="yes")
    assert delivered(mail)["sam"] == body


def test_a_script_gives_the_other_number_and_the_all_clear_withdraws_it(chief, mail):
    add("Duty officer", "Dee")
    add("All agencies", "Fire")
    phones = declare(chief, "radio", "5")
    failure = declare(chief, "systems", "building")
    assert "number_to_call" in page(chief).partition('scripts.message-send"')[2].partition(">")[0]
    send(chief, failure, "scripts.message", answers='{"needs": "None", "number_to_call": "555-0199"}')
    send(chief, failure)
    boxes = delivered(mail)
    assert all(DO_NOT_CALL in boxes[name] and "call 555-0199" in boxes[name] for name in ("dee", "fire"))
    chief.do("failure.restore", failure=failure)
    send(chief, failure)
    body = delivered(mail)["dee"]
    assert ("555-0199" in body, "works again" in body) == (True, False)
    chief.do("failure.restore", failure=phones)
    send(chief, failure, "duty_officer", again="yes")
    body = delivered(mail)["dee"]
    assert ("555-0199" in body, DO_NOT_CALL in body, "works again" in body) == (False, False, True)


def test_the_page_shows_what_was_sent_and_not_what_would_be_sent_now(chief, mail):
    add("Radio service", "Robin")
    send(chief, declare(chief, "radio", "1"))
    body = " ".join(delivered(mail)["robin"].split())
    declare(chief, "systems", "room")
    assert f"The last message, to Robin, said: “{body}”" in page(chief)
    assert "Do not call the dispatch" not in page(chief)
    add("Radio service", "Newcomer")
    assert "Do not call the dispatch" in page(chief).partition("The next message will say")[2]


def test_ending_the_outage_names_only_the_members_who_are_left(chief):
    add("Radio service", "Ann", "Bob", "Cam")
    failure = declare(chief, "radio", "1")
    for name in ("Ann", "Cam"):
        chief.do("notice.reach", failure=failure, item="notify.radio_service", member=name)
    [paragraph] = loose_ends.describe(queries.on_screen())
    assert "Bob (Radio service)" in paragraph
    assert ("Ann" in paragraph, "Cam" in paragraph) == (False, False)
