"""The staff callback works from the roster, and its message goes through a real mail server."""

from dataclasses import replace

import pytest
from django.core.management import CommandError

from cards import feeds
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Actor, Conflict, Invalid, prepare, record
from dispatchfallback.core.models import Message
from outages import queries
from outages.models import Outage, StaffMember
from outages.notices.callback import callbacks_of
from tests.outages.rosters import rows_of
from tests.outages.work import declare, lines
from tests.support.desk import action, add_list_rows, command
from tests.support.messages import add_service, send_queued
from tests.support.receivers import MailServer

ANN, BOB, CAM = "ann@example.org", "bob@example.org", "cam@example.org"


@pytest.fixture
def roster(agency):
    add_list_rows(
        "staff",
        {"name": "Ann Example", "job": "Dispatcher", "phone": "555-0161", "addresses": ANN, "call_order": 10},
        {"name": "Sample, Bob", "phone": "555-0162", "addresses": BOB, "call_order": 2},
        {"name": "Cam Madeup", "phone": "555-0163", "other_phone": "555-0173", "addresses": CAM},
        {"name": "Dee Ejemplo", "phone": "555-0164", "call_order": 0},
    )


@pytest.fixture
def mail(roster):
    with MailServer() as mail:
        add_service("email", mail.url)
        yield mail


@pytest.fixture
def page(chief, client):
    client.force_login(chief.user)
    return lambda path="/command/callback/": " ".join(client.get(path).text.split())


def delivered(mail):
    """Send what is queued, and return the addresses that have received something since the last call."""
    send_queued()
    received = sorted(address for each in mail.received for address in each.to)
    mail.received.clear()
    return received


def test_everyone_is_listed_in_call_order_and_then_anyone_who_was_added(chief, roster, page):
    chief.do("staff.call", name="Eve Retired", phone="555-0199", state="coming", note="20 minutes")
    chief.do("staff.call", name="ann  EXAMPLE", state="unable")
    rows = rows_of(page())
    assert list(rows) == ["Dee Ejemplo", "Sample, Bob", "Ann Example", "Cam Madeup", "Eve Retired"]
    assert "555-0163 555-0173" in rows["Cam Madeup"]
    assert "Not on the roster 555-0199 Coming 15:00:00 by chief: 20 minutes" in rows["Eve Retired"]
    assert "Coming: Eve Retired" in page("/command/")
    assert "<b>1</b> coming</span> <span><b>1</b> cannot come" in page("/command/")


def test_every_result_stays_in_the_record_with_its_time_and_author(chief, desk, roster):
    desk.do("staff.call", name="Ann Example", state="called", time="1420")
    chief.do("staff.call", name="Ann Example", state=" Coming ", note="By bus", time="1430")
    chief.do("staff.call", name="ann example", state="open", time="1431")
    desk.do("staff.call", name="Ann Example", state="arrived")
    StaffMember.objects.update(job="Promoted", phone="555-0000")
    [ann] = callbacks_of(Outage.objects.get())
    assert (ann.name, ann.job, ann.phones, ann.state) == (
        "Ann Example",
        "Dispatcher",
        ["555-0161"],
        "arrived",
    )
    assert [(str(each), each.note, f"{each.at:%M}", each.username) for each in ann.replies] == [
        ("No answer", "", "20", "dispatcher"),
        ("Coming", "By bus", "30", "chief"),
        ("No result yet", "", "31", "chief"),
        ("Arrived", "", "00", "dispatcher"),
    ]


def test_one_press_sends_to_everyone_who_has_not_answered_and_sent_is_not_reached(chief, mail, page):
    chief.do("staff.call", name="Ann Example", state="unable")
    chief.do("staff.call", name="Sample, Bob", state="called")
    assert "Send to 2 who have not answered" in page("/command/")
    answer = chief.do("staff.send", report_to="the EOC", phone="555-0100", details="Bring a headset")
    assert (answer["messages"], answer["no_address"]) == (2, ["Dee Ejemplo"])
    send_queued()
    assert sorted(each.to for each in mail.received) == [[BOB], [CAM]]
    assert (
        "needs more staff. Please report to the EOC. Call 555-0100 to say whether you can come. "
        "Bring a headset. Replies to this message are not read."
    ) in " ".join(mail.received[0].body.split())
    people = {each.name: each.state for each in callbacks_of(Outage.objects.get())}
    assert people == {"Ann Example": "unable", "Sample, Bob": "called", "Cam Madeup": "open"}
    assert "555-0173 Sent 15:00" in rows_of(page())["Cam Madeup"]
    assert "Send again to 2 who have not answered…" in page()
    assert 'data-send="staff.send"' not in page(), "Sending it twice asks first."


def test_a_second_press_goes_only_to_those_whose_message_failed_unless_asked(chief, mail, page):
    mail.modes[BOB] = "refuse"
    chief.do("staff.send", report_to="the EOC")
    assert "already sent or queued" in str(chief.refused(Conflict, "staff.send"))
    assert delivered(mail) == [ANN, CAM]
    assert "Not sent." in rows_of(page())["Sample, Bob"]
    assert "1 not sent" in page("/command/")
    del mail.modes[BOB]
    chief.do("staff.send")
    assert not Message.objects.filter(needs_attention=True).exists()
    assert delivered(mail) == [BOB]
    chief.do("staff.send", again="yes")
    assert delivered(mail) == [ANN, BOB, CAM]
    assert all("the EOC" in body for body in Message.objects.values_list("body", flat=True))


def test_a_new_place_replaces_a_message_that_is_still_waiting_and_an_answer_drops_it(chief, mail):
    mail.mode = "defer"
    chief.do("staff.send")
    send_queued()
    chief.do("staff.send", report_to="Station 4")
    chief.do("staff.call", name="Ann Example", state="unable")
    chief.do("staff.call", name="Cam Madeup", state="called")
    mail.mode = "accept"
    send_queued()
    assert sorted((each.to, "Station 4" in each.body) for each in mail.received) == [
        ([BOB], True),
        ([CAM], True),
    ]


def test_ending_the_outage_names_who_is_on_the_way_and_drops_what_has_not_gone(chief, mail):
    mail.mode = "defer"
    chief.do("staff.send")
    send_queued()
    chief.do("staff.call", name="Dee Ejemplo", state="coming")
    assert "still on their way: Dee Ejemplo." in str(chief.refused(Conflict, "outage.end", undone="ask"))
    chief.do("outage.end")
    mail.mode = "accept"
    assert delivered(mail) == []
    assert [each.error[-34:] for each in Message.objects.all()] == ["Outage 1 ended before it was sent."] * 3


def test_sixty_messages_add_one_line_to_the_log(chief, mail):
    add_list_rows("staff", *({"name": f"P {n}", "addresses": f"p{n}@example.org"} for n in range(57)))
    chief.do("staff.send")
    assert len(delivered(mail)) == 60
    assert [text for _, text in queries.log_of(Outage.objects.get())] == [
        "Staff callback message for 60 people, to report to the dispatch center. It is queued. "
        "No message can reach Dee Ejemplo. Phone them."
    ]


def test_chosen_people_are_sent_the_message_even_if_they_have_answered(chief, mail):
    chief.do("staff.call", name="Ann Example", state="coming")
    chief.do("staff.send", names="sample, bob\r\nAnn Example\n\nAnn Example")
    assert delivered(mail) == [ANN, BOB]


def test_typed_text_cannot_add_a_header_or_a_recipient(chief, mail):
    chief.do("staff.send", names="Ann Example", report_to="here\r\nBcc: eve@example.org\r\n.\r\nQUIT")
    send_queued()
    [received] = mail.received
    assert (received.to, received.subject) == ([ANN], "Staff callback")
    assert "here Bcc: eve@example.org . QUIT" in " ".join(received.body.split())


@pytest.mark.parametrize(
    ("fields", "error", "reason"),
    [
        ({"names": ""}, Invalid, "Choose at least one person"),
        ({"names": "Ann Example\nZed"}, Invalid, "not on the staff roster: Zed."),
        ({"names": "Dee Ejemplo"}, Conflict, "Dee Ejemplo has no email or message address"),
        ({"report_to": " "}, Invalid, "Enter where staff should report"),
    ],
)
def test_a_message_that_cannot_be_sent_is_refused_with_the_reason(chief, mail, fields, error, reason):
    assert reason in str(chief.refused(error, "staff.send", **fields))
    assert not Message.objects.exists()
    assert not Outage.objects.exists()


def test_with_no_mail_server_the_page_says_to_phone_and_offers_no_button(chief, roster, page):
    assert "No mail server is set" in str(chief.refused(Conflict, "staff.send"))
    assert "Call them by phone, because no message can be sent. No mail server is set" in page()
    assert 'data-send="staff.send"' not in page() + page("/command/")


def test_a_drill_sends_nothing_unless_asked_and_then_says_drill_first(chief, mail, page):
    drill = chief.do("drill.start", speed=0)["outage"]
    assert chief.do("staff.send", outage=drill)["messages"] == 0
    assert not Message.objects.exists()
    assert "Nothing was sent, because this is a drill" in page()
    chief.do("staff.send", outage=drill, in_drill="send")
    chief.refused(Conflict, "staff.send", outage=drill, in_drill="send")
    send_queued()
    assert [(each.subject[:5], each.body[:5]) for each in mail.received] == [("DRILL", "DRILL")] * 3
    chief.do("drill.end")
    assert "has ended" in str(chief.refused(Conflict, "staff.send", outage=drill, in_drill="send"))
    assert "Sent" not in rows_of(page())["Ann Example"]


def test_a_press_that_is_replayed_after_a_restore_sends_nothing_and_says_so(chief, mail):
    replayed, apply = prepare(action("staff.send"), Actor("chief"), chief.user.roles)
    record(replace(replayed, late="replayed"), apply)
    assert not Message.objects.exists()
    [(_, sentence)] = queries.log_of(Outage.objects.get())
    assert "Whether it went out is not known" in sentence


def test_the_step_is_done_when_someone_agrees_to_come_at_the_present_level(chief, mail, page):
    chief.do("staff.call", name="Dee Ejemplo", state="arrived", time="-30")
    failure = declare(chief, "radio", "5")
    chief.do("staff.send")
    assert not lines(failure)["steps.call_back"].is_settled
    assert "1 person has arrived and 3 people have no result yet." in page("/command/")
    chief.do("staff.call", name="Ann Example", state="coming")
    assert lines(failure)["steps.call_back"].mark.is_automatic


def test_a_result_redraws_only_that_persons_row(chief, roster):
    chief.do("staff.call", name="Ann Example", state="called")
    seq = chief.do("staff.call", name="Cam Madeup", state="coming")["seq"]
    parts = feeds.CALLBACK.parts(feeds.CALLBACK.audience(chief.user), journal.changed_between(seq - 1, seq))
    assert list(rows_of("".join(part.html or "" for part in parts))) == ["Cam Madeup"]


def test_a_roster_loads_with_names_in_one_column_or_two_and_a_bad_address_is_named(agency, tmp_path):
    path = tmp_path / "staff.csv"
    path.write_text("Name,First Name,Last Name\nAnn Example,Ann,Example\n")
    command("load", "staff", path)
    path.write_text("Last,First,Order\nExample,Ann,2\nLee,Lee,1\nSample,,\n")
    command("load", "staff", path)
    assert [each.name for each in StaffMember.objects.all()] == ["Lee Lee", "Ann Example", "Sample"]
    path.write_text("Name,Email\nAnn Example,ann at example\n")
    with pytest.raises(CommandError, match="“ann at example” is not an address"):
        command("load", "staff", path)


def test_the_log_names_whoever_must_be_phoned(chief, mail):
    chief.do("staff.send")
    log = [text for _, text in queries.log_of(Outage.objects.get())]
    assert log[-1].endswith("No message can reach Dee Ejemplo. Phone them.")


def test_staff_are_not_sent_to_the_backup_room_once_the_evacuation_is_over(chief, mail):
    failure = declare(chief, "systems", "room")
    chief.do("staff.send", names="Ann Example", report_to="Room B12")
    chief.do("failure.restore", failure=failure)
    chief.do("staff.send", names="Cam Madeup")
    assert "report to the dispatch center" in Message.objects.get(to=CAM).body
