"""Typed text cannot add a recipient, a header or a protocol line. The transports run in this process."""

import email
import re

import pytest
from django import forms
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from dispatchfallback.core.sending import addresses, transports
from dispatchfallback.core.sending.syntax import one_line, plain_lines
from dispatchfallback.core.sending.transports import apprise_services, smtp
from tests.core.sending.jobs import deliver, job

BREAKS = ["\r", "\n", "\r\n", "\x0b", "\x0c", "\x1c", "\x85", "\u2028", "\u2029", "\x00", "\t", " ", "\xa0"]
PIECES = [
    *BREAKS,
    *[
        ".",
        "..",
        "\uff0e",
        "\u2024",
        "\r\n.\r\n",
        "\n.\n",
        "\n . \n",
        ",",
        ";",
        ":",
        "@",
        "/",
        "%0A",
        "%2C",
        "#",
    ],
    *["?to=", "&to=", "Bcc: ", "RCPT TO:<", ">", '"', "PAGE 911", "SEND", "=?utf-8?q?a=0D=0ABcc=3A_x?="],
    *["other@example.org", "pagers", "4155550100", "José", "火", "x" * 120],
]
typed = st.lists(st.sampled_from(PIECES) | st.characters(codec="utf-8"), max_size=12).map("".join)
HEADERS = "From To Subject Date Message-ID Auto-Submitted Content-Type Content-Transfer-Encoding MIME-Version"
with_a_receiver = settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])


@settings(max_examples=300)
@given(typed, typed, typed)
@example("=?utf-8?q?a=0D=0ABcc=3A_x?=", "", "=?utf-8?q?a=0D=0ABcc=3A_x?=")
def test_an_email_has_only_its_own_headers(subject, body, agency):
    raw = smtp.compose(
        job("", "ames@example.org", subject=subject, body=body, agency=agency), "d@example.org"
    )
    mail = email.message_from_bytes(raw, policy=email.policy.default)
    assert mail.keys() == HEADERS.split()
    assert [each.addr_spec for each in (*mail["From"].addresses, *mail["To"].addresses)] == [
        "d@example.org",
        "ames@example.org",
    ]
    assert raw.isascii()
    assert not re.search(rb"\r(?!\n)|(?<!\r)\n|\0|[^\n]{1000}", raw)


@with_a_receiver
@given(typed, typed)
@example("a\r\nBcc: other@example.org", "a\r\n.\r\nRCPT TO:<other@example.org>\r\nDATA\r\nb")
def test_an_email_arrives_whole_for_one_recipient(mail, subject, body):
    mail.received.clear()
    deliver(mail.url, "ames@example.org", subject=subject, body=body)
    assert [(each.to, each.body) for each in mail.received] == [(["ames@example.org"], plain_lines(body))]


@with_a_receiver
@given(typed, st.booleans())
@example("a\r\n.\r\nPAGE 911\r\nSEND", True)
@example("a\n \uff0e \nPAGE 911", True)
@example("a\r\nPAGE 911\r\nSEND", False)
def test_a_page_has_only_its_own_commands(pagers, body, takes_data):
    pagers.received.clear()
    pagers.takes_data = takes_data
    deliver(pagers.url, "7", body=body)
    (page,) = pagers.received
    assert page.to == ["7"]
    assert " ".join(line[:4] for line in page.raw[:4]).removesuffix(" QUIT") in (
        "PAGE MESS SEND",
        "PAGE DATA SEND",
        "PAGE DATA MESS SEND",
    )
    assert re.fullmatch(r"[ -~\n]*", page.body)


@with_a_receiver
@given(typed, typed)
def test_a_webhook_gets_one_request_with_the_text_in_its_body(hook, subject, body):
    hook.received.clear()
    deliver(f"ntfy://127.0.0.1:{hook.port}", "station-4", subject=subject, body=f"a{body}z")
    (request,) = hook.received
    assert (request.to, request.raw["target"], request.body) == (["station-4"], "/", plain_lines(f"a{body}z"))
    assert request.subject == one_line(subject)


TWILIO = f"twilio://AC{'a' * 32}:{'b' * 32}@14155550199"


@settings(max_examples=500)
@given(st.sampled_from(["", "s:", "s:4155550100", "s:topic", "ames@example.org"]), typed)
def test_an_accepted_address_is_one_recipient_for_every_transport(start, rest):
    try:
        recipient = addresses.parse(start + rest).recipient
    except ValueError:
        return
    assert not re.search(r"[^!-~]|[,;:/?#%<>\"\\]", recipient)
    assert recipient.count("@") <= 1
    for url, attribute in ((TWILIO, "targets"), ("ntfy://127.0.0.1:9", "topics")):
        try:
            transports.for_url(url).check_recipient(url, recipient)
        except ValueError:
            continue
        # This only builds Apprise's sender. Nothing is sent.
        assert len(getattr(apprise_services.plugin_for(job(url, recipient)), attribute)) == 1


@pytest.mark.parametrize("recipient", ["4155550100", "415-555-0100", "1.415.555.0100", "+14155550100"])
def test_a_phone_number_keeps_its_area_code(recipient):
    assert [number for _, number in apprise_services.plugin_for(job(TWILIO, recipient)).targets] == [
        "+14155550100"
    ]


@settings(max_examples=300)
@given(typed)
def test_a_list_cell_is_refused_or_reads_back_the_same(cell):
    field = addresses.Addresses("Addresses", 5000)
    try:
        stored = field.clean(cell)
    except forms.ValidationError:
        return
    assert field.clean(stored) == stored
    assert all(addresses.parse(address) for address in addresses.split(stored))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (" ", []),
        ("a@example.org; A@Example.org / pagers:7,chat", ["a@example.org", "pagers:7", "chat"]),
        ("a@example.org b@example.org", ["a@example.org", "b@example.org"]),
        ("Pat Ames <a@example.org>", ["a@example.org"]),
        ('"Ames, Pat" <a@example.org>; mailto:b@example.org', ["a@example.org", "b@example.org"]),
        ("texts: (415) 555-0100", ["texts:4155550100"]),
        ("call the desk", ["call the desk"]),
    ],
)
def test_a_cell_is_split_as_people_type_it(cell, expected):
    assert addresses.split(cell) == expected


@pytest.mark.parametrize(
    "cell", ["jsons://host/SECRET", "snpp://me:SECRET,SECRET@host", "a b, twilio://x:SECRET@1"]
)
def test_a_url_is_refused_as_an_address_and_is_not_repeated(cell):
    with pytest.raises(forms.ValidationError, match="A URL cannot be used") as caught:
        addresses.Addresses("Addresses").clean(cell)
    assert "SECRET" not in str(caught.value)
