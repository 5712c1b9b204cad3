"""Which URLs are allowed, where they lead, and how each transport treats a server."""

import asyncio
import base64
import ssl
import subprocess
import sys

import pytest
from aiosmtpd.smtp import AuthResult
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatchfallback import certificates
from dispatchfallback.core.models import Agency
from dispatchfallback.core.sending import addresses, services
from dispatchfallback.core.sending.transports import apprise_services, smtp
from dispatchfallback.core.sending.transports.common import Undelivered
from tests.core.sending.jobs import deliver
from tests.support.messages import add_service
from tests.support.receivers import MailServer, Webhook

AMES, SECRET = "ames@example.org", "s3cretT0ken"
# These are only read. Nothing is sent to any of them.
DESTINATIONS = {
    f"smtp://me:{SECRET}@mail.example.org?from=a+b@example.org": "Email through mail.example.org, port 587",
    "smtps://[::1]?from=a@example.org": "Email through ::1, port 465,",
    f"snpp://me:{SECRET}@page.example.org/{SECRET}": "SNPP paging through page.example.org, port 444, not",
    f"json://me:{SECRET}@example.org:81/{SECRET}?key={SECRET}": "JSON webhook at example.org, port 81, not",
    f"forms://example.org/{SECRET}": "Form webhook at example.org, port 443",
    f"xmls://example.org/{SECRET}": "XML webhook at example.org, port 443",
    f"ntfys://{SECRET}@ntfy.example.org/{SECRET}": "ntfy at ntfy.example.org, port 443",
    f"gotifys://example.org/{SECRET}": "Gotify at example.org, port 443",
    f"mmosts://example.org/{SECRET}": "Mattermost at example.org, port 443",
    f"twilio://AC{'a' * 32}:{'b' * 32}@14155550199": "Text messages by Twilio, at twilio.com",
    f"vonage://key:{SECRET}@14155550199": "Text messages by Vonage, at nexmo.com",
    f"workflows://example.org/flow/{SECRET}": "Microsoft Teams at example.org, port 443",
    f"slack://T1/B2/{SECRET}": "Slack, at slack.com",
    f"gchat://space/key/{SECRET}": "Google Chat, at googleapis.com",
    f"pover://user@{SECRET}": "Pushover, at pushover.net",
    f"pagerduty://key@{SECRET}": "PagerDuty, at pagerduty.com",
}


@pytest.mark.parametrize(("url", "destination"), DESTINATIONS.items())
def test_a_service_shows_its_real_destination_and_no_secret(url, destination):
    service = services.described("any", url)
    assert service.destination.startswith(destination)
    assert SECRET.lower() not in service.destination.lower()


def test_every_apprise_scheme_has_an_example():
    examples = {url.partition(":")[0].removesuffix("s") for url in DESTINATIONS}
    assert {scheme.removesuffix("s") for scheme in apprise_services.SCHEMES} <= examples


@pytest.mark.parametrize(
    ("url", "advice"),
    [
        (SECRET, "Start the URL with"),
        (f"mailto://me:{SECRET}@example.org", "Start the URL with"),
        (f"syslog://{SECRET}", "Start the URL with"),
        (f"https://example.org/{SECRET}", "change https:// to jsons://"),
        (f"ntfy://{SECRET}", "public server"),
        (f"ntfy://example.org/{SECRET}?mode=cloud", "public server"),
        (f"json://example.org/{SECRET}?optional=yes", "must see each failure"),
        (f"jsons://example.org/{SECRET}?verify=no", "check certificates"),
        (f"json://example.org/{SECRET}?redirect=yes", "only to the server"),
        (f"slack://T1/B2/{SECRET}?%74emplate=layout.json", "would read a file"),
        (f"json://example.org/{SECRET}\njson://example.net", "line break"),
        (f"twilio://{SECRET}@1", "Apprise cannot use this"),
        (f"smtp://me:{SECRET}@example.org", "?from="),
        (f"smtp://me:{SECRET}@example.org?from=a@example.org&to=b@example.org", "?from="),
        (f"smtp://me:{SECRET}/x@example.org?from=a@example.org", "write / as %2F"),
        ("smtp://example.org:99999?from=a@example.org", "host or port"),
        ("smtp://mail..example.org?from=a@example.org", "host or port"),
        ("smtp://me@example.org?from=a@example.org", "both a user name and a password"),
        (f"snpp://me:{SECRET}%0D%0A.@example.org", "with no space"),
        ("snpp://example.org/1,2", "one pager"),
        (f"json://example.org/{'x' * 2000}", "2,000 characters"),
    ],
)
def test_a_bad_url_is_refused_without_being_repeated(url, advice, caplog):
    with pytest.raises(ValueError, match=advice.replace("?", r"\?")) as caught:
        services.described("any", url)
    assert SECRET.lower() not in f"{caught.value}{caplog.text}".lower()


@settings(max_examples=400)
@given(
    st.sampled_from(list(DESTINATIONS)),
    st.integers(0, 80),
    st.text("/:@?&=#%[].;, -0a\\é", max_size=5),
    st.integers(0, 9),
)
def test_any_damaged_url_is_described_or_refused(url, position, inserted, removed):
    destination = error_text = ""
    try:
        destination = services.described(
            "any", url[:position] + inserted + url[position + removed :]
        ).destination
    except ValueError as error:
        error_text = str(error)
    assert destination or error_text.endswith(".")
    assert SECRET not in error_text


def test_each_address_says_why_it_cannot_be_used(desk, settings):
    add_service("pagers", "snpp://127.0.0.1:9")
    add_service("chat", "json://127.0.0.1:9")
    add_service("texts", f"vonage://key:{SECRET}@14155550199")
    assert [addresses.problem(each) for each in ("PAGERS:7", "chat", "texts:4155550100")] == [""] * 3
    for address, advice in {
        "pagers": "needs a recipient",
        "chat:7": "takes no recipient",
        "texts:5550100": "not a phone number",
        f"pagers:{AMES}": "not a pager's ID",
        AMES: "No mail server is set",
    }.items():
        assert advice in addresses.problem(address)
    settings.SMTP_URL = f"me:{SECRET}@example.org"
    assert addresses.problem(AMES).startswith("DISPATCHFALLBACK_SMTP_URL cannot be used. A mail server's URL")
    settings.SMTP_URL = "smtp://127.0.0.1:9?from=a@example.org"
    assert addresses.problem(AMES) == ""
    add_service("email", "smtp://127.0.0.1:10?from=a@example.org")
    assert services.Services().route("email", AMES).startswith("smtp://127.0.0.1:10?")


def test_the_demonstration_uses_no_address_that_could_leave_the_machine(desk, settings):
    Agency.objects.update(is_demo=True)
    add_service("local", "json://127.0.0.1:9")
    add_service("remote", "json://127.0.0.1.example.org")
    add_service("texts", f"vonage://key:{SECRET}@14155550199")
    settings.SMTP_URL = "smtp://localhost:9?from=a@example.org"
    assert [addresses.problem(each) for each in ("local", AMES)] == ["", ""]
    refusals = {
        addresses.problem(each) for each in ("remote", "texts:4155550100", "ames@example.org.localdomain")
    }
    settings.SMTP_URL = "smtp://mail.example.org?from=a@example.org"
    assert refusals == {addresses.problem(AMES)} == {"The demonstration sends nothing off this machine."}


def test_starting_the_server_does_not_import_apprise(site):
    program = "import sys, dispatchfallback.asgi, dispatchfallback.urls, dispatchfallback.core.sending.sender"
    check = [sys.executable, "-c", f"{program}; sys.exit('apprise' in sys.modules)"]
    assert subprocess.run(check, env=site.environment, check=False).returncode == 0


@pytest.fixture
def tls(settings, tmp_path):
    """A server's context with a certificate for 127.0.0.1, which nothing trusts until a test says so."""
    settings.DATA_DIR = tmp_path
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificates.generate(["127.0.0.1"])[0])
    return context


def checking_passwords(logins, password=SECRET):
    def check(server, session, envelope, mechanism, login):
        logins.append(login.password.decode())
        return AuthResult(success=logins[-1] == password, handled=False)

    return {"authenticator": check}


def with_login(mail, scheme="smtp", password=SECRET):
    return mail.url.replace("smtp://", f"{scheme}://me:{password}@")


# aiosmtpd warns about its own use of a deprecated attribute when anyone signs in.
signs_in = pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")


@signs_in
@pytest.mark.parametrize("scheme", ["smtp", "smtps"])
def test_mail_is_encrypted_and_the_certificate_is_checked(tls, scheme, monkeypatch):
    logins = []
    options = {"tls_context": tls} if scheme == "smtp" else {"ssl_context": tls, "auth_require_tls": False}
    with MailServer(**options, **checking_passwords(logins, "a/b@c")) as mail:
        url = with_login(mail, scheme, "a%2Fb%40c")
        with pytest.raises(Undelivered, match="certificate that is not trusted"):
            deliver(url, AMES)
        monkeypatch.setenv("SSL_CERT_FILE", str(certificates.authority_file()))
        with pytest.raises(Undelivered, match="certificate that is not trusted"):
            deliver(url.replace("127.0.0.1", "localhost"), AMES)
        assert logins == []
        deliver(url, AMES)
    assert (logins, len(mail.received)) == (["a/b@c"], 1)


@signs_in
def test_a_password_goes_unencrypted_only_to_this_machine(monkeypatch):
    logins = []
    with MailServer(auth_require_tls=False, **checking_passwords(logins)) as mail:
        with monkeypatch.context() as patch:
            patch.setattr(smtp, "is_loopback", lambda host: False)
            with pytest.raises(Undelivered, match="does not offer encryption"):
                deliver(with_login(mail), AMES)
        assert logins == []
        with pytest.raises(Undelivered, match="did not accept the user name and password") as caught:
            deliver(with_login(mail, password="wrong"), AMES)
        assert caught.value.is_permanent
        mail.mode, mail.refusal = "refuse", f"{SECRET} {base64.b64encode(SECRET.encode()).decode()}"
        with pytest.raises(Undelivered, match=r"answered “550 \[hidden\] \[hidden\]”"):
            deliver(with_login(mail), AMES)


def test_an_email_keeps_its_accents_and_says_who_sent_it(mail):
    deliver(mail.url, AMES, subject="Peña Blvd", body="José\n.\nDone")
    (received,) = mail.received
    assert (received.subject, received.body) == ("Peña Blvd", "José\n.\nDone")
    assert received.raw["From"] == "Madeup Dispatch <dispatch@example.org>"


def test_a_page_keeps_its_lines_if_the_server_can_take_them(pagers):
    pagers.login = f"me {SECRET}"
    url = pagers.url.replace("://", f"://me:{SECRET}@")
    for pagers.takes_data in (True, False):
        deliver(f"{url}/7", body="CALL: Fire\nADDR: 12½ Peña Blvd")
    deliver(url, "8", body="FIRE;12 Alder St")
    assert [(page.to, page.body) for page in pagers.received] == [
        (["7"], "CALL: Fire\nADDR: 12 1/2 Pena Blvd"),
        (["7"], "CALL: Fire ADDR: 12 1/2 Pena Blvd"),
        (["8"], "FIRE;12 Alder St"),
    ]


def test_a_mail_server_that_takes_its_time_to_accept_is_waited_for(monkeypatch):
    class Slow(MailServer):
        async def handle_DATA(self, *arguments):
            await asyncio.sleep(3)
            return await super().handle_DATA(*arguments)

    monkeypatch.setattr(smtp, "STEP_SECONDS", 2)
    with Slow() as mail:
        deliver(mail.url, AMES)
    assert len(mail.received) == 1


def test_the_wrong_kind_of_server_is_a_failure(mail, pagers):
    with pytest.raises(Undelivered, match="The paging server answered “500"):
        deliver(f"snpp://127.0.0.1:{mail.port}", "7")
    with pytest.raises(Undelivered, match="The mail server answered “500"):
        deliver(f"smtp://127.0.0.1:{pagers.port}?from=a@example.org", AMES)


@pytest.mark.parametrize("scheme", ["json", "form", "gotify"])
def test_a_webhook_gets_the_title_and_the_text(hook, scheme):
    deliver(f"{scheme}://127.0.0.1:{hook.port}/{SECRET}")
    assert [(each.subject, each.body) for each in hook.received] == [("CAD is down", "Use the radio.")]


def test_a_redirect_is_not_followed(hook):
    with Webhook() as elsewhere:
        hook.mode, hook.redirect_to = "redirect", f"http://127.0.0.1:{elsewhere.port}/"
        with pytest.raises(Undelivered, match="HTTP status 307"):
            deliver(hook.url)
        assert elsewhere.attempts == 0
