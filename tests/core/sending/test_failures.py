"""Who is told that a message has failed, and what they can do about it."""

from dataclasses import replace

import pytest

from dispatchfallback.core import hooks, journal, receipts
from dispatchfallback.core.actions import Actor, Conflict, Forbidden, Invalid, Outcome, prepare, record
from dispatchfallback.core.live.feeds import Audience
from dispatchfallback.core.models import JournalEntry, Message
from dispatchfallback.core.sending import queue
from tests.cards.test_board import applied, frame
from tests.support.desk import Desk, action, at, create_user
from tests.support.messages import add_service, enqueue, send_queued

AMES = "ames@example.org"
COMMANDER, DISPATCHER = Audience(works=True, commands=True), Audience(works=True)


def alerts(audience=COMMANDER):
    parts = hooks.feeds["board"].parts(audience)
    return " ".join("".join(part.html for part in parts if part.id == "message-alerts").split())


@pytest.fixture
def failed(desk):
    """A message from the dispatcher, which failed because no mail server is set."""
    message = enqueue(AMES)
    send_queued()
    return message


def test_the_alert_names_the_person_and_says_to_phone(failed):
    assert "Notification not sent to Chief Ames. Phone them." in alerts()
    assert "No mail server is set." in alerts()
    assert "data-only-for" not in alerts()
    assert 'data-only-for="dispatcher"' in alerts(DISPATCHER)
    assert alerts(Audience()) == ""


def test_a_large_group_is_one_alert_that_names_everyone_as_text(desk):
    for name in ("Ames", "Bell", "Cho", "Diaz", "<i>Eng"):
        enqueue(AMES, name=name)
    send_queued()
    assert alerts().count('class="alert"') == 1
    assert "not sent to Ames, Bell, Cho and 2 more." in alerts()
    assert "It was also for Diaz, &lt;i&gt;Eng." in alerts()


def test_a_screen_that_is_open_matches_a_fresh_one_at_every_step(desk, mail):
    add_service("email", mail.url)
    seq, screen = journal.head(), applied({}, frame(COMMANDER, None))

    def shows(text):
        nonlocal seq, screen
        if seq != journal.head():
            screen, seq = applied(screen, frame(COMMANDER, seq)), journal.head()
        assert screen == applied({}, frame(COMMANDER, None))
        return text in screen["message-alerts"]["html"]

    message = enqueue(AMES)
    assert not shows("Chief Ames")
    for mail.mode, text in (("defer", "still trying"), ("defer", "still trying"), ("refuse", "Send again")):
        send_queued()
        assert shows(text)
    desk.do("message.retry", message=message.pk)
    assert not shows("Chief Ames")
    send_queued()
    assert shows("Chief Ames")
    desk.do("message.dismiss", message=message.pk)
    assert not shows("Chief Ames")


def test_sending_again_twice_sends_one_message_with_a_new_time_limit(desk, failed, mail, set_clock):
    add_service("email", mail.url)
    set_clock(at("18:00"))
    for _ in range(2):
        desk.do("message.retry", message=str(failed.pk))
    assert (Message.objects.get().expires - Message.objects.get().queued).total_seconds() == 3600
    send_queued()
    assert [each.to for each in mail.received] == [[AMES]]
    assert "was already sent" in str(desk.refused(Conflict, "message.retry", message=failed.pk))


def test_yesterdays_message_cannot_be_sent_again(desk, failed, set_clock):
    set_clock("2026-03-03T03:00:01-08:00")
    assert "more than 12 hours old" in str(desk.refused(Conflict, "message.retry", message=failed.pk))


def test_a_withdrawn_message_cannot_be_sent_again(desk, failed):
    queue.cancel(Outcome(), kind="notice", topic="cad", reason="CAD came back.")
    assert "Chief Ames" not in alerts()
    assert "was withdrawn" in str(desk.refused(Conflict, "message.retry", message=failed.pk))


def test_only_the_sender_or_a_commander_dismisses_an_alert(failed, chief):
    Desk(create_user("dispatcher", "other")).refused(Forbidden, "message.dismiss", message=failed.pk)
    assert "Chief Ames" in alerts()
    chief.do("message.dismiss", message=failed.pk)
    assert "Chief Ames" not in alerts()
    assert Message.objects.get().state == "failed"


@pytest.mark.parametrize("message", [None, "", "x", "1,,2", "9" * 30, 987654, -1, ",".join(["1"] * 501)])
def test_an_unknown_message_is_refused(desk, message):
    assert list(desk.refused(Invalid, "message.retry", message=message).errors) == ["message"]


@pytest.mark.parametrize("late", ["held", "replayed"])
def test_sending_again_has_no_receipt_and_does_nothing_late(desk, failed, late):
    retry, apply = prepare(action("message.retry", message=failed.pk), Actor("dispatcher"), ["dispatcher"])
    with pytest.raises(Conflict):
        record(replace(retry, late=late), apply)
    seq = desk.do("message.retry", message=failed.pk)["seq"]
    assert receipts.issue(JournalEntry.objects.get(seq=seq).action_id, ["dispatcher"]) == {}


def test_the_end_of_a_drill_withdraws_its_messages_and_no_others(chief):
    drill = chief.do("drill.start")["outage"]
    enqueue(AMES, outage=drill, is_drill=True)
    enqueue(AMES)
    chief.open()
    assert list(Message.objects.values_list("state", "error")) == [
        ("failed", "The drill ended."),
        ("queued", ""),
    ]
