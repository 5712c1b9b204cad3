"""Sending a checklist's notifications and scripts, to a real mail server."""

import json
from dataclasses import replace

import pytest

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import COMMAND_LINE, Actor, Conflict, Invalid, prepare, record
from dispatchfallback.core.models import Message, User
from outages import queries
from outages.models import Contact, Failure, Mark
from outages.notices import choosing
from outages.notices.queries import by_change_and_item
from tests.outages.work import declare, lines, mark
from tests.support.desk import action, add_list_rows
from tests.support.messages import add_service, send_queued
from tests.support.receivers import MailServer, PagingServer

PSAPS = "Associated PSAPs"


@pytest.fixture
def mail(chief, settings):
    with MailServer() as server:
        settings.SMTP_URL = server.url
        yield server


def add(role, *names, **fields):
    add_list_rows(
        "contacts",
        *({"name": name, "role": role, "email": f"{name.lower()}@example.org"} | fields for name in names),
    )


def send(desk, failure, item=None, **fields):
    return desk.do("notice.send", failure=failure, item=item, **fields)


def delivered(mail):
    """Send what is queued, and return the text that each mailbox has received since the last call."""
    send_queued()
    received, mail.received = mail.received, []
    boxes = {message.to[0].partition("@")[0]: message.body for message in received}
    assert len(boxes) == len(received), "Someone got two messages."
    return boxes


def log():
    return [text for _, text in queries.log_of(queries.on_screen())]


def page(desk):
    feed = hooks.feeds["command"]
    return " ".join(" ".join(part.html or "" for part in feed.parts(feed.audience(desk.user))).split())


def test_a_contact_whose_role_fits_is_sent_the_facts_and_the_row_stays_owed(chief, mail):
    add("Radio service", "Robin", phone="555-0140")
    User.objects.filter(username="chief").update(name="Lee Example")
    failure = declare(chief, "radio", "1")
    assert send(chief, failure, "notify.radio_service")["queued"] == 1
    assert mail.received == []
    send_queued()
    [message] = mail.received
    assert (message.to, message.subject) == (["robin@example.org"], "Madeup Dispatch: Radio level I")
    assert message.body.splitlines() == [
        "Madeup Dispatch reports: Radio level I, since 15:00 PST on Mar 2.",
        "Please respond, and confirm that you are on the way.",
        "Affected: Dispatch center receivers.",
        "Sent by Lee Example (Desk 1).",
    ]
    assert not Mark.objects.exists()
    assert lines(failure)["notify.radio_service"].is_outstanding
    assert log()[-2:] == [
        "The notification of Radio level I was queued for Robin (Radio service).",
        "The notification of Radio level I was sent to Robin (robin@example.org).",
    ]
    assert 'href="tel:5550140"' in page(chief)


def test_the_message_gives_the_expected_duration(chief, mail):
    add("Duty officer", "Dee")
    send(chief, declare(chief, "systems", "building", answers=json.dumps({"duration": "3 hours"})))
    assert "Expected duration: 3 hours." in delivered(mail)["dee"]


def test_sending_all_skips_finished_rows_and_scripts_and_a_second_press_sends_nothing(chief, mail):
    add("Duty officer", "Dee")
    add(PSAPS, "North", "South")
    add("All agencies", "Fire")
    failure = declare(chief, "systems", "phones_911")
    mark(chief, failure, "notify.duty_officer", "reached")
    assert [send(chief, failure)["queued"] for _ in range(2)] == [2, 0]
    assert delivered(mail).keys() == {"north", "south"}
    assert send(chief, failure)["queued"] == 0


def test_someone_in_two_roles_gets_one_message_with_both_requests(chief, mail):
    add("Duty officer", "Dee")
    add(PSAPS, "Dee", email="DEE@example.org")
    failure = declare(chief, "systems", "phones_911")
    send(chief, failure)
    [body] = delivered(mail).values()
    assert "Please reroute 911." in body
    assert "Please check that every other notification has been made." in body
    assert send(chief, failure)["queued"] == 0


def test_each_member_has_a_result_and_only_the_one_that_failed_is_retried(chief, mail):
    add(PSAPS, "North", "South")
    add(PSAPS, "West", email="", phone="555-0103")
    mail.modes["south@example.org"] = "refuse"
    failure = declare(chief, "systems", "phones_911")
    answer = send(chief, failure)
    assert (answer["no_address"], answer["no_contact"]) == (["West"], ["Duty officer"])
    assert delivered(mail).keys() == {"north"}
    assert "No message can be sent to West (Associated PSAPs). Phone them." in log()
    assert "Sent to 1 of 3." in page(chief)
    assert "Phone South, West." in page(chief)
    mail.release()
    send(chief, failure, "psaps")
    assert delivered(mail).keys() == {"south"}
    assert not Message.objects.filter(needs_attention=True).exists()
    [notices] = by_change_and_item(Failure.objects.get()).values()
    assert [(notice.name, notice.result.split(". ")[0]) for notice in notices] == [
        ("North", "Sent to north@example.org at 15:00:00."),
        ("South", "Not sent to south@example.org"),
        ("West", "Not sent"),
        ("South", "Sent to south@example.org at 15:00:00."),
    ]


def test_a_corrected_address_replaces_the_message_that_was_waiting_for_the_wrong_one(chief, mail):
    add("Records", "Typo")
    mail.modes["typo@example.org"] = "defer"
    failure = declare(chief, "cad", "down")
    send(chief, failure)
    assert delivered(mail) == {}
    Contact.objects.update(email="right@example.org")
    send(chief, failure)
    assert delivered(mail).keys() == {"right"}
    assert not Message.objects.filter(state="queued").exists()


def test_a_contact_who_is_removed_after_a_failed_message_is_not_tried_again(chief, mail):
    add("Records", "Alex", "Left")
    mail.modes["left@example.org"] = "refuse"
    failure = declare(chief, "cad", "down")
    send(chief, failure)
    send_queued()
    Contact.objects.filter(name="Left").delete()
    assert send(chief, failure)["queued"] == 0


def test_a_named_item_is_sent_again_only_once_it_has_gone_out_and_never_with_again_no(chief, mail):
    add("Records", "Alex")
    failure = declare(chief, "cad", "down")
    assert [send(chief, failure, "records", again=again)["queued"] for again in ("", "", "yes")] == [1, 0, 0]
    assert delivered(mail).keys() == {"alex"}
    assert [send(chief, failure, "records", again=again)["queued"] for again in ("no", "")] == [0, 1]


def test_a_member_gets_the_message_at_each_address(chief, mail):
    with PagingServer() as pagers:
        add_service("pagers", pagers.url)
        add("Records", "Alex", addresses="pagers:101, gone:5")
        send(chief, declare(chief, "cad", "down"))
        assert delivered(mail).keys() == {"alex"}
        assert [message.to for message in pagers.received] == [["101"]]


def test_a_notice_is_owed_again_at_each_level_even_one_that_the_failure_was_at_before(chief, mail, set_clock):
    add("Watch commander", "Kim")
    for minute, (level, name) in enumerate([("1", "I"), ("5", "V"), ("1", "I")]):
        set_clock(f"2026-03-02T15:0{minute}:00-08:00")
        send(chief, declare(chief, "radio", level))
        body = delivered(mail)["kim"]
        assert f"Radio level {name}, since 15:0{minute}" in body
        assert ("The failure began at 15:00" in body) == (minute > 0)


@pytest.mark.parametrize("change", ["raise", "restore"])
def test_a_waiting_message_is_withdrawn_when_the_level_changes(chief, mail, change):
    add("Watch commander", "Kim")
    failure = declare(chief, "radio", "1")
    send(chief, failure)
    if change == "raise":
        declare(chief, "radio", "5")
    else:
        chief.do("failure.restore", failure=failure)
    assert delivered(mail) == {}
    assert not Message.objects.get().can_be_sent_again
    chief.refused(Conflict, "notice.send", failure=failure, level="1")


def test_another_failure_does_not_withdraw_a_waiting_message(chief, mail):
    add("Records", "Alex")
    send(chief, declare(chief, "cad", "down"))
    declare(chief, "radio", "1")
    assert delivered(mail).keys() == {"alex"}


def test_restoration_goes_to_those_who_were_told(chief, mail, set_clock):
    add("Neighboring dispatch centers", "North", "South")
    add("Chief", "Pat")
    add("Phone company", "Tel")
    add("Radio service", "Robin", "Gone")
    mail.modes["south@example.org"] = "refuse"
    failure = declare(chief, "radio", "1")
    send(chief, failure, "radio_service")
    assert delivered(mail).keys() == {"robin", "gone"}
    declare(chief, "radio", "5")
    send(chief, failure, "neighbour_centres")  # codespell:ignore
    mark(chief, failure, "notify.chief", "reached")
    mark(chief, failure, "notify.phone_company", "tried")
    assert delivered(mail).keys() == {"north"}
    Contact.objects.filter(name="Gone").delete()
    Contact.objects.filter(name="North").update(name="North County", key="renamed")
    add("Radio service", "Newcomer")
    mail.release()
    set_clock("2026-03-02T16:30:00-08:00")
    chief.do("failure.restore", failure=failure)
    send(chief, failure)
    boxes = delivered(mail)
    assert boxes.keys() == {"robin", "gone", "north", "pat"}
    assert boxes["robin"].splitlines()[:3] == [
        'The failure is over. Madeup Dispatch reports that "Radio level V" ended at 16:30 PST on Mar 2.',
        "The dispatch center's regular number works again.",
        "The failure began at 15:00 PST on Mar 2, as Radio level I.",
    ]
    assert send(chief, failure)["queued"] == 0


def test_a_restoration_that_the_procedure_lists_is_sent_with_its_own_request(chief, mail):
    add("Duty officer", "Dee")
    add(PSAPS, "North")
    failure = declare(chief, "systems", "phones_911")
    mark(chief, failure, "notify.psaps", "reached")
    chief.do("failure.restore", failure=failure)
    send(chief, failure)
    boxes = delivered(mail)
    assert boxes.keys() == {"dee", "north"}
    assert "Please stop rerouting 911." in boxes["north"]


def test_nobody_is_told_that_it_is_restored_once_it_has_failed_again(chief, mail):
    add(PSAPS, "North")
    failure = declare(chief, "systems", "phones_911")
    chief.do("failure.restore", failure=failure)
    send(chief, failure)
    declare(chief, "systems", "mdc")
    assert Message.objects.get().state == "queued"
    declare(chief, "systems", "phones_911")
    assert delivered(mail) == {}
    assert "failed again" in str(chief.refused(Conflict, "notice.send", failure=failure))


def test_a_script_is_sent_in_its_own_words_once_its_blanks_are_filled(chief, mail):
    add("All agencies", "Fire", "Medic")
    failure = declare(chief, "systems", "paging")
    refusal = chief.refused(Invalid, "notice.send", failure=failure, item="scripts.message")
    assert "What is needed immediately?" in str(refusal)
    send(chief, failure, "scripts.message", answers=json.dumps({"needs": "Monitor the radio"}))
    line = lines(failure)["scripts.message"]
    assert delivered(mail) == dict.fromkeys(("fire", "medic"), f"{line.text}\nSent by chief (Desk 1).")
    assert "Immediate needs: Monitor the radio." in line.text
    assert line.is_outstanding
    chief.do("checklist.answer", failure=failure, question="needs", answer="Nothing")
    assert "Send correction" in page(chief)
    send(chief, failure, "scripts.message", again="no")
    assert delivered(mail)["fire"].startswith("Correction: ")


def test_the_return_of_cad_is_not_sent_while_its_script_is_locked(chief, mail):
    add("All agencies", "Fire")
    failure = declare(chief, "systems", "cad")
    chief.do("cad.back")
    [key] = [key for key, line in lines(failure).items() if line.item.send_to]
    assert "locked" in str(chief.refused(Conflict, "notice.send", failure=failure, item=key))
    assert f"{key}-send" not in page(chief)


def test_a_drill_sends_nothing_unless_asked_and_then_says_drill_first(chief, mail):
    add("Records", "Alex")
    add("Watch commander", "Kim")
    drill = chief.do("drill.start", scenario="police", speed=0)["outage"]
    failure = declare(chief, "cad", "down", outage=drill)
    assert "In a drill, nothing is sent unless you ask." in page(chief)
    assert send(chief, failure)["queued"] == 0
    assert not Message.objects.exists()
    assert "Practiced, not sent" in page(chief)
    send(chief, failure, "records", in_drill="send")
    send_queued()
    assert [(each.subject[:5], each.body[:5]) for each in mail.received] == [("DRILL", "DRILL")]
    send(chief, failure, in_drill="send")
    chief.open()
    send_queued()
    assert len(mail.received) == 1


def test_when_nothing_can_be_sent_the_action_says_why_and_there_is_no_button(chief, desk):
    failure = declare(chief, "cad", "down")
    assert "No contact has been chosen for: Records." in str(
        chief.refused(Conflict, "notice.send", failure=failure, item="records")
    )
    assert ("/roles/?role=Records" in page(chief), "/roles/" in page(desk)) == (True, False)
    add("Records", "Alex")
    assert "No mail server is set" in str(chief.refused(Conflict, "notice.send", failure=failure))
    assert "No mail server is set" in page(chief)
    assert "notice.send" not in page(chief)
    choosing.choose("Watch commander", actor=COMMAND_LINE, exemption="in_person")
    assert "Tell them in person." in page(chief)


@pytest.mark.parametrize("item", ["nobody", "steps.relay", "scripts.broadcast"])
def test_an_item_that_cannot_be_sent_is_refused_with_those_that_can(chief, mail, item):
    refusal = chief.refused(Conflict, "notice.send", failure=declare(chief, "radio", "1"), item=item)
    assert "Use one of: notify.commander, notify.radio_service." in str(refusal)


def test_a_receipt_that_is_replayed_after_a_restore_sends_nothing(chief, mail):
    add("Records", "Alex")
    payload = action("notice.send", failure=declare(chief, "cad", "down"))
    prepared, apply = prepare(payload, Actor("chief"), chief.user.roles)
    record(replace(prepared, late="replayed"), apply)
    assert not Message.objects.exists()
    assert "have not been sent again" in log()[-1]


def test_typed_text_stays_text_on_the_row_the_page_of_roles_and_the_message(chief, mail, client):
    markup = "\"'><i x="
    add("All agencies", f"Fire{markup}", email="fire@example.org", phone=markup, notify_as="Duty officer")
    add("Duty officer", f"Dee{markup}", email=markup)
    failure = declare(chief, "systems", "paging")
    client.force_login(chief.user)
    shown = [page(chief), client.get("/roles/?role=Duty officer").text]
    needs = f"Radios{markup}\nBcc: other@example.org\n.\nRCPT TO:<other@example.org>"
    send(chief, failure, "scripts.message", answers=json.dumps({"needs": needs}))
    send_queued()
    [message] = mail.received
    assert (message.to, message.raw["Bcc"]) == (["fire@example.org"], None)
    assert needs in message.body
    for html in (*shown, page(chief)):
        assert "&lt;i x=" in html
        assert "<i x=" not in html
