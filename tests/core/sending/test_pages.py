"""The administrator's pages for messages, and the API's list."""

import io
import zipfile

import pytest

from dispatchfallback.core import journal, tokens
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.models import JournalEntry, Message, Service
from dispatchfallback.core.sending.transports import smtp
from dispatchfallback.core.views import messages
from tests.core.test_access import GUARDED, POSTED
from tests.support.desk import PASSWORD, at
from tests.support.messages import add_service, enqueue, send_queued

AMES, SECRET = "ames@example.org", "s3cretT0ken"
MAIL = {"host": "mail.example.org", "port": "587", "sender": "a+b@example.org", "user": "me@example.org"}


@pytest.fixture
def admin(chief, client):
    client.force_login(chief.user)
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {tokens.issue(user=chief.user, actor=COMMAND_LINE)}"
    return client


def test_a_service_is_added_tested_changed_and_removed(admin, pagers, hook):
    page = admin.post(
        "/messages/services/", {"name": "Pagers", "url": f" {pagers.url}\r\n"}, follow=True
    ).text
    assert f"SNPP paging through 127.0.0.1, port {pagers.port}" in page
    assert (
        "already a service named"
        in admin.post("/messages/services/", {"name": "pagers", "url": hook.url}).text
    )
    admin.post("/messages/", {"service": "pagers", "address": "555 0100"})
    admin.post("/messages/", {"service": "pagers", "address": "pagers:5550100"})
    send_queued()
    assert [page.to for page in pagers.received] == [["5550100"]] * 2
    assert pagers.received[0].body.startswith("TEST from Madeup Dispatch")
    admin.post("/messages/services/pagers/", {"url": hook.url})
    assert [(each.name, each.url) for each in Service.objects.all()] == [("pagers", hook.url)]
    admin.post("/messages/services/pagers/", {"remove": ""})
    assert admin.get("/messages/services/pagers/").status_code == 404
    assert JournalEntry.objects.filter(type__startswith="service.", username="chief").count() == 3


def test_a_test_is_tried_once_raises_no_alert_and_can_be_sent_again(admin, hook):
    add_service("chat", hook.url)
    hook.mode = "defer"
    admin.post("/messages/", {"address": "chat"})
    seq = journal.head()
    assert admin.get(f"/messages/recent?seq={seq}").status_code == 204
    send_queued()
    assert "HTTP status 503" in admin.get(f"/messages/recent?seq={seq}").text
    message = Message.objects.get()
    assert (message.state, message.needs_attention) == ("failed", False)
    hook.release()
    admin.post("/messages/", {"again": message.pk})
    send_queued()
    assert "was already sent" in admin.post("/messages/", {"again": message.pk}).text


@pytest.mark.parametrize(
    ("typed", "advice"),
    [(AMES, "No mail server is set"), ("a, b", "Enter one address"), (f"jsons://x/{SECRET}", "A URL cannot")],
)
def test_a_test_that_cannot_be_sent_says_why(admin, typed, advice):
    page = admin.post("/messages/", {"address": typed}).text
    assert advice in page
    assert (f'value="{typed}"' in page) == (SECRET not in typed)
    assert not Message.objects.exists()


def test_the_mail_form_keeps_its_password_only_for_the_same_server(admin):
    def account():
        return smtp.account_of(Service.objects.get(name="email").url)

    admin.post("/messages/services/email/", MAIL | {"password": "a/b?c#d %41"})
    admin.post("/messages/services/email/", MAIL | {"port": "465"})
    assert account() == smtp.Account(
        "mail.example.org", 465, True, "a+b@example.org", "me@example.org", "a/b?c#d %41"
    )
    page = admin.post("/messages/services/email/", MAIL | {"host": "other.example.org"}).text
    assert "Enter the password for this server" in page
    assert account().host == "mail.example.org"


def test_a_malformed_variable_is_explained_and_can_be_replaced(admin, settings):
    settings.SMTP_URL = f"smtp://me:{SECRET}@mail.example.org"
    page = admin.get("/messages/").text
    assert "DISPATCHFALLBACK_SMTP_URL cannot be used" in page
    assert SECRET not in page
    assert (
        "cannot be used" not in admin.post("/messages/services/email/", MAIL | {"user": ""}, follow=True).text
    )


def test_no_page_export_journal_entry_or_log_holds_a_secret(admin, chief, hook, pagers, settings, caplog):
    settings.SMTP_URL = f"smtp://me:{SECRET}@127.0.0.1:{pagers.port}?from=a@example.org"
    for receiver in (hook, pagers):
        receiver.mode, receiver.refusal = "refuse", f"Bad token {SECRET}"
    urls = {"chat": f"{hook.url}/{SECRET}?key={SECRET}", "pager": f"{pagers.url}/{SECRET}"}
    posts = [("/messages/services/", {"name": name, "url": url}) for name, url in urls.items()]
    posts += [("/messages/services/", {"name": "bad name", "url": urls["chat"]})]
    posts += [("/messages/services/chat/", {"url": f"gotify://{SECRET}:x"})]
    posts += [("/messages/services/email/", MAIL | {"port": "x", "password": SECRET})]
    contents = [admin.post(path, data, follow=True).content for path, data in posts]
    chief.open()
    enqueue("chat", "pager", AMES, log_as="The notification", outage=1)
    send_queued()
    assert [message.state for message in Message.objects.all()] == ["failed"] * 3
    for path in [*GUARDED.keys() - POSTED, "/messages/services/chat/"]:
        contents.append(admin.get(path, follow=True).getvalue())
        if path.endswith(".zip"):
            with zipfile.ZipFile(io.BytesIO(contents[-1])) as archive:
                contents += map(archive.read, archive.namelist())
    assert any(b"Bad token [hidden]" in content for content in contents)
    assert not any(
        SECRET.lower().encode() in content.lower() for content in [*contents, caplog.text.encode()]
    )


def test_a_page_that_is_left_open_still_locks(client, chief, set_clock):
    client.post("/sign-in/", {"username": "chief", "password": PASSWORD})
    assert client.get("/messages/").status_code == client.get("/messages/recent").status_code == 200
    for minutes in range(10, 130, 10):
        set_clock(at(f"{15 + minutes // 60}:{minutes % 60:02}"))
        status = client.get("/messages/recent").status_code
    assert (status, client.get("/messages/").status_code) == (204, 302)


def test_the_api_lists_messages_a_page_at_a_time(admin, monkeypatch):
    monkeypatch.setattr(messages, "API_PAGE", 2)
    enqueue(AMES, "pagers:7", "chat")
    first = admin.get("/api/v1/messages").json()["messages"]
    rest = admin.get(f"/api/v1/messages?after={first[-1]['id']}").json()["messages"]
    assert [[each["to"] for each in page] for page in (first, rest)] == [[AMES, "pagers:7"], ["chat"]]
    assert {
        "state": "queued",
        "error": "",
        "created": "2026-03-02T15:00:00-08:00",
        "sent": None,
    }.items() <= rest[0].items()
    assert admin.get("/api/v1/messages?after=x").status_code == 422
