"""What becomes of a queued message, with real receivers and the sender stepped in the test's own thread."""

import socketserver
import threading
from contextlib import suppress

import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext

from dispatchfallback.core import journal
from dispatchfallback.core.actions import Outcome
from dispatchfallback.core.models import JournalEntry, Message, SendingLease
from dispatchfallback.core.sending import couriers, lease, queue, results, schedule
from dispatchfallback.core.sending import sender as sending
from dispatchfallback.core.sending.sender import Sender
from dispatchfallback.core.subjects import CARD
from tests.support.desk import at
from tests.support.messages import add_service, enqueue, send_queued
from tests.support.services import free_port
from tests.support.site import eventually

AMES, BELL = "ames@example.org", "bell@example.org"


@pytest.fixture(params=["smtp", "snpp", "webhook"])
def route(request, desk):
    """A receiver of each kind, and an address that leads to it."""
    fixture, service, address = {
        "smtp": ("mail", "email", AMES),
        "snpp": ("pagers", "pagers", "pagers:5550100"),
        "webhook": ("hook", "hook", "hook"),
    }[request.param]
    receiver = request.getfixturevalue(fixture)
    add_service(service, receiver.url)
    return receiver, address


@pytest.fixture
def mail(mail, desk):
    add_service("email", mail.url)
    return mail


@pytest.fixture
def sender(desk):
    sender = Sender()
    yield sender
    sender.close()


def step_until(sender, condition, what):
    eventually(lambda: sender.step() or condition(), what)


def now(message):
    return Message.objects.get(pk=message.pk)


def events():
    return list(JournalEntry.objects.filter(type__startswith="message.").values_list("type", flat=True))


def test_a_message_arrives_once_and_is_journaled_by_the_server(route):
    receiver, address = route
    message = enqueue(address, subjects=[CARD("M26-0001")])
    assert (message.state, receiver.attempts) == ("queued", 0)
    send_queued()
    send_queued()
    assert [each.body for each in receiver.received] == ["Use the radio."]
    assert (now(message).state, now(message).attempts, now(message).error) == ("sent", 1, "")
    entry = journal.about(CARD("M26-0001")).last()
    assert (entry.type, entry.username) == ("message.sent", "the server")
    assert entry.changes[0]["value"]["to"] == address


def test_the_first_failure_shows_at_once_and_retries_add_nothing_to_the_journal(route):
    receiver, address = route
    receiver.mode, message = "defer", enqueue(address)
    for _ in range(3):
        send_queued()
        assert now(message).is_retrying
        assert now(message).needs_attention
    assert any(code in now(message).error for code in ("451", "554", "503"))
    receiver.release()
    send_queued()
    assert (now(message).state, now(message).error, now(message).needs_attention) == ("sent", "", False)
    assert (now(message).attempts, events()) == (4, ["message.delay", "message.sent"])


def test_a_permanent_refusal_is_not_retried(route):
    receiver, address = route
    receiver.mode, message = "refuse", enqueue(address)
    send_queued()
    send_queued()
    assert (now(message).state, receiver.attempts, events()) == ("failed", 1, ["message.fail"])
    assert now(message).needs_attention


@pytest.mark.parametrize(
    "url", ["smtp://127.0.0.1:{}?from=a@example.org", "snpp://127.0.0.1:{}/7", "json://127.0.0.1:{}"]
)
def test_a_server_that_is_down_is_retried(desk, url):
    add_service("down", url.format(free_port()))
    message = enqueue(f"down:{AMES}" if "smtp" in url else "down")
    send_queued()
    assert now(message).is_retrying
    assert now(message).error.endswith("refused the connection.")


def test_a_server_that_drips_bytes_is_cut_off_and_tried_again(route, sender, monkeypatch):
    receiver, address = route
    # The first message starts the courier, so that the short limit below does not have to cover its start.
    first = enqueue(address)
    step_until(sender, lambda: now(first).state == "sent", "the first message")
    monkeypatch.setattr(couriers, "ATTEMPT_SECONDS", 3)
    receiver.mode, message = "drip", enqueue(address)
    step_until(sender, lambda: now(message).attempts, "the attempt to be cut off")
    assert now(message).error == "The server did not finish answering in time."
    assert now(message).is_retrying
    monkeypatch.setattr(couriers, "ATTEMPT_SECONDS", 30)
    receiver.release()
    step_until(sender, lambda: now(message).state == "sent", "the retry")
    assert len(receiver.received) == 2


def test_a_hung_recipient_is_shown_and_holds_up_nobody_else(mail, sender, monkeypatch):
    monkeypatch.setattr(sending, "SLOW_SECONDS", 0.2)
    mail.modes[AMES] = "hang"
    hung = enqueue(AMES)
    step_until(sender, lambda: mail.stalled and now(hung).error, "the hang to be shown")
    other = enqueue(BELL)
    step_until(sender, lambda: now(other).state == "sent", "the other message")
    assert (mail.stalled, now(hung).error, now(hung).needs_attention) == (1, results.SLOW, True)
    mail.modes[AMES] = "defer"
    step_until(
        sender, lambda: now(hung).error == "The mail server closed the connection.", "the actual cause"
    )


def test_a_full_service_holds_up_no_other(mail, pagers, sender):
    add_service("pagers", pagers.url)
    mail.mode = "hang"
    enqueue(*(f"person{number}@example.org" for number in range(9)))
    step_until(sender, lambda: mail.stalled == schedule.MAX_ATTEMPTS_PER_SERVICE, "the hangs")
    page = enqueue("pagers:1")
    step_until(sender, lambda: now(page).state == "sent", "the page")
    assert mail.attempts == schedule.MAX_ATTEMPTS_PER_SERVICE


def test_retries_back_off_to_one_a_minute():
    assert [schedule.retry_delay(n) for n in (1, 2, 3, 4, 5, 6, 5000)] == [2, 4, 8, 16, 32, 60, 60]
    plan, message = schedule.Schedule(), Message(pk=1, to=AMES)
    plan.follow([(message, "email")], now=0)
    tried = []
    for second in range(130):
        if plan.next_to_try([], [], second):
            tried.append(second)
            plan.postpone(message, second)
    assert tried == [0, 2, 6, 14, 30, 62, 122]


def test_messages_to_one_address_arrive_in_order_after_a_failure(mail, sender, monkeypatch):
    monkeypatch.setattr(schedule, "retry_delay", lambda failures: 600)
    mail.mode, first = "defer", enqueue(AMES, body="CAD is down.")
    step_until(sender, lambda: now(first).error, "the first failure")
    mail.release()
    enqueue(AMES, body="CAD is back.")
    step_until(sender, lambda: len(mail.received) == 2, "both messages")
    assert [each.body for each in mail.received] == ["CAD is down.", "CAD is back."]


def test_correcting_a_service_retries_its_messages_at_once(mail, sender, monkeypatch):
    monkeypatch.setattr(schedule, "retry_delay", lambda failures: 600)
    add_service("email", f"smtp://127.0.0.1:{free_port()}?from=a@example.org")
    message = enqueue(AMES)
    step_until(sender, lambda: now(message).error, "the first failure")
    add_service("email", mail.url)
    step_until(sender, lambda: now(message).state == "sent", "the retry")


def test_a_stale_message_fails_and_keeps_the_reason(mail, set_clock):
    mail.mode, message = "defer", enqueue(AMES, minutes=10)
    send_queued()
    mail.release()
    set_clock(at("15:10"))
    send_queued()
    assert (now(message).state, mail.received) == ("failed", [])
    assert now(message).error == "The mail server answered “451 Try again later”. It became too old to send."


def test_a_stale_message_gives_its_latest_error(mail, sender, set_clock):
    mail.mode, message = "defer", enqueue(AMES, minutes=10)
    step_until(sender, lambda: now(message).error, "the first failure")
    add_service("email", f"smtp://127.0.0.1:{free_port()}?from=a@example.org")
    step_until(sender, lambda: now(message).attempts > mail.attempts, "another kind of failure")
    set_clock(at("15:10"))
    step_until(sender, lambda: now(message).state == "failed", "it to become too old")
    assert now(message).error == "The mail server refused the connection. It became too old to send."


def test_a_withdrawn_message_is_not_sent_and_raises_no_alert(mail):
    withdrawn, kept = enqueue(AMES), enqueue(AMES, topic="radio")
    assert queue.cancel(Outcome(), kind="notice", topic="cad", reason="CAD came back.") == [withdrawn]
    send_queued()
    assert (len(mail.received), now(kept).state) == (1, "sent")
    assert (now(withdrawn).state, now(withdrawn).error) == ("failed", "CAD came back.")
    assert not now(withdrawn).needs_attention
    assert not now(withdrawn).can_be_sent_again


def test_a_message_that_went_out_while_it_was_withdrawn_counts_as_sent(mail, sender):
    message = enqueue(AMES)
    sender.step()
    queue.cancel(Outcome(), kind="notice", topic="cad", reason="CAD came back.")
    step_until(sender, lambda: now(message).state == "sent", "the result")
    assert len(mail.received) == 1


@pytest.mark.parametrize(
    ("address", "error"),
    [
        (AMES, "No mail server is set."),
        ("pagers:1", "no service named “pagers”"),
        ("555 0100", "not an address"),
    ],
)
def test_a_message_with_nowhere_to_go_fails_and_says_why(desk, address, error):
    message = enqueue(address)
    send_queued()
    assert (now(message).state, now(message).attempts, now(message).needs_attention) == ("failed", 0, True)
    assert error in now(message).error


def test_a_refused_action_leaves_no_message(desk):
    with desk.rolled_back():
        enqueue(AMES)
    assert not Message.objects.exists()


def test_a_drill_says_so_first_and_only_once(route):
    receiver, address = route
    assert enqueue(address, is_drill=True, body="Drilling rig fire").subject == "DRILL: CAD is down"
    enqueue(address, is_drill=True, body="DRILL: use the radio.")
    send_queued()
    assert [each.body for each in receiver.received] == ["DRILL: Drilling rig fire", "DRILL: use the radio."]


def test_late_work_sends_nothing(mail):
    assert enqueue(AMES, late="replayed") is None
    held = enqueue(AMES, late="held")
    send_queued()
    assert (now(held).state, now(held).needs_attention, mail.attempts) == ("failed", True, 0)


def test_a_group_shares_its_journal_entry_and_its_line_in_the_log(mail, monkeypatch):
    monkeypatch.setattr(sending, "GATHER_SECONDS", 600)
    mail.modes["cho@example.org"] = "refuse"
    enqueue(AMES, BELL, "cho@example.org", name="", log_as="The notification")
    send_queued()
    assert sorted(events()) == ["message.fail", "message.sent"]
    lines = [
        each["value"]
        for entry in JournalEntry.objects.all()
        for each in entry.changes
        if each["what"] == "log"
    ]
    assert sorted(lines) == [
        "The notification was not sent to cho@example.org. The mail server answered “550 No such recipient”.",
        f"The notification was sent to {AMES} and {BELL}.",
    ]


def test_a_result_that_cannot_be_saved_is_kept_and_the_message_is_not_repeated(mail, sender, monkeypatch):
    failures = []

    def fail(reports):
        failures.append(reports)
        raise OperationalError("database or disk is full")

    def has_failed_often():
        try:
            sender.step()
        except OperationalError:
            return len(failures) > 40

    message = enqueue(AMES)
    with monkeypatch.context() as patch:
        patch.setattr(results, "save", fail)
        patch.setattr(schedule, "retry_delay", lambda failures: 0)
        eventually(has_failed_often, "the saves to fail")
    step_until(sender, lambda: now(message).state == "sent", "the result to be saved")
    assert len(mail.received) == 1


def test_only_one_process_holds_the_lease_until_it_falls_silent(desk, monkeypatch):
    seconds = [0.0]
    monkeypatch.setattr(lease, "time", type("Clock", (), {"monotonic": lambda: seconds[0]}))
    first, second = lease.Lease(), lease.Lease()
    for seconds[0] in range(0, 60, 3):
        assert (first.hold(), second.hold()) == (True, False)
    seconds[0] += lease.TAKE_OVER_SECONDS
    assert (second.hold(), first.hold()) == (True, False)
    second.release()
    assert first.hold()


def test_an_idle_sender_only_looks(mail, sender):
    message = enqueue(AMES)
    step_until(sender, lambda: now(message).state == "sent", "the message")
    sender.step()
    with CaptureQueriesContext(connection) as queries:
        sender.step()
    assert (len(queries), SendingLease.objects.get().holder) == (1, "")


def test_a_reply_that_never_ends_is_cut_off_before_it_fills_the_memory(sender):
    class Flood(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError):
                self.request.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
                while not is_over.wait(0.02):
                    self.request.sendall(bytes(1 << 20))

    is_over = threading.Event()
    with socketserver.TCPServer(("127.0.0.1", 0), Flood) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        add_service("flood", f"json://127.0.0.1:{server.server_address[1]}/")
        message = enqueue("flood")
        try:
            step_until(sender, lambda: now(message).attempts, "the attempt to be cut off")
        finally:
            is_over.set()
    assert (now(message).error, now(message).is_retrying) == ("Sending was cut off.", True)
