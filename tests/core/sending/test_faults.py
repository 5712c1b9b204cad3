"""Real server processes send through refusals, hangs, kills and restores."""

import sys

import pytest

from tests.support.messages import add_service_to, enqueue_in
from tests.support.services import PostgreSQL
from tests.support.site import Site, eventually

AMES = "ames@example.org"


def messages_of(server):
    return server.request("/api/v1/messages")[1]["messages"]


def states(server):
    return [message["state"] for message in messages_of(server)]


def test_notifications_arrive_through_a_refusal_a_hang_and_a_kill(site, mail, pagers, hook):
    receivers = (mail, pagers, hook)
    site.environment["DISPATCHFALLBACK_SMTP_URL"] = mail.url
    add_service_to(site, "pagers", pagers.url)
    add_service_to(site, "chat", hook.url)
    site.load("contacts", f'name,role,email,addresses\nPat Ames,Chief,{AMES},"pagers:5550100, chat"\n')
    server = site.serve()
    for receiver in receivers:
        receiver.mode = "defer"
    failure = server.do("failure.declare", procedure="radio", level="5")["failure"]
    assert server.do("notice.send", failure=failure)["queued"] == 3
    eventually(lambda: all(message["error"] for message in messages_of(server)), "each refusal to show")
    assert states(server) == ["queued"] * 3

    for receiver in receivers:
        receiver.mode = "hang"
    eventually(lambda: all(receiver.stalled for receiver in receivers), "each retry to hang")
    attempts = [receiver.attempts for receiver in receivers]
    cards = [server.open() for _ in range(5)]
    # No attempt has ended, so these actions were answered while all three were hanging.
    assert [message["attempts"] for message in messages_of(server)] == [count - 1 for count in attempts]

    server.kill()
    for receiver in receivers:
        assert receiver.received == []
        receiver.release()
    server = site.serve()
    # Nothing is asked of the new server until the messages have arrived.
    eventually(lambda: all(receiver.received for receiver in receivers), "the messages")
    eventually(lambda: states(server) == ["sent"] * 3, "the results")
    assert [[each.to for each in receiver.received] for receiver in receivers] == [
        [[AMES]],
        [["5550100"]],
        [[]],
    ]
    assert all("Radio level V" in receiver.received[0].body for receiver in receivers)
    assert server.card(cards[-1])["location"] == "12 Alder St"
    for kind in ("message.delay", "message.sent"):
        assert (
            sum(each["what"] == "message" for entry in server.journal(kind) for each in entry["changes"]) == 3
        )
    site.run("verify")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot ask a process to stop")
def test_a_hung_server_delays_neither_backups_nor_stopping(site, mail):
    site.environment |= {"DISPATCHFALLBACK_SMTP_URL": mail.url, "DISPATCHFALLBACK_BACKUP_MINUTES": "0.02"}
    mail.mode = "drip"
    enqueue_in(site, AMES)
    server = site.serve()
    eventually(lambda: mail.stalled, "the attempt")
    server.open()
    eventually(lambda: list(site.folder.glob("backups/*.zip")), "an automatic backup")
    server.process.terminate()
    assert server.process.wait(timeout=30) == 0
    mail.release()
    server = site.serve()
    eventually(lambda: states(server) == ["sent"], "the message")
    # The first attempt was still going when the server stopped, so it was never counted.
    assert (mail.attempts, messages_of(server)[0]["attempts"], len(mail.received)) == (2, 1, 1)


def test_a_restored_backup_sends_only_new_messages(site, empty_site, mail):
    add_service_to(site, "email", mail.url)
    enqueue_in(site, AMES, body="Old")
    site.run("backup", "backup.zip")
    empty_site.run("restore", "backup.zip")
    empty_site.tokens = site.tokens
    enqueue_in(empty_site, AMES, body="New")
    server = empty_site.serve()
    eventually(lambda: states(server) == ["failed", "sent"], "the new message")
    assert "may have sent it since" in messages_of(server)[0]["error"]
    assert [each.body for each in mail.received] == ["New"]


def test_a_malformed_mail_setting_is_explained_and_stops_nothing(site):
    site.environment["DISPATCHFALLBACK_SMTP_URL"] = "smtp://me:s3cret@[127.0.0.1"
    server = site.serve()
    assert server.open()
    assert "DISPATCHFALLBACK_SMTP_URL cannot be used. The URL's host or port cannot be read." in server.output
    assert "s3cret" not in server.output


@pytest.mark.slow
def test_two_servers_on_postgresql_send_once_and_one_takes_over_from_the_other(tmp_path, mail):
    people = [f"person{number}@example.org" for number in range(12)]
    with PostgreSQL() as database, Site(tmp_path / "data", DATABASE_URL=database.url) as site:
        site.prepare()
        add_service_to(site, "email", mail.url)
        mail.modes[AMES] = "drip"
        enqueue_in(site, AMES)
        holder = site.serve()
        eventually(lambda: mail.stalled, "the first server's attempt")
        other = site.serve()
        enqueue_in(site, *people)
        eventually(lambda: states(other) == ["queued", *["sent"] * 12], "the other messages")
        assert mail.attempts == 13
        holder.kill()
        mail.release()
        eventually(lambda: states(other) == ["sent"] * 13, "the takeover")
    assert sorted(each.to[0] for each in mail.received) == sorted([AMES, *people])
