"""Sends a page by SNPP (RFC 1861). The URL is `snpp://[USER:PASSWORD@]HOST[:PORT][/PAGER]`."""

import re
import socket
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, field
from typing import BinaryIO
from urllib.parse import unquote

from dispatchfallback.core.sending.syntax import RECIPIENT, one_line, plain_lines
from dispatchfallback.core.sending.transports.common import (
    LAST_STEP_SECONDS,
    STEP_SECONDS,
    Destination,
    Job,
    Undelivered,
    connection_failure,
    is_loopback,
    quoted_reply,
    split_url,
)

FORM = "snpp://HOST:PORT"
DEFAULT_PORT = 444
MAX_LINE_BYTES = 1000
_SERVER = "The paging server"
_GREETING, _OK, _BEGIN_INPUT, _NOT_IMPLEMENTED, _REFUSED = 220, 250, 354, 500, 550
_PUNCTUATION = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014\u00b7\u2044", "''\"\"---/")


@dataclass(frozen=True)
class Gateway:
    host: str
    port: int
    user: str
    password: str = field(repr=False)
    pager: str = field(repr=False)


def gateway_of(url: str) -> Gateway:
    parts = split_url(url, FORM)
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    pager = parts.path.strip("/")
    if parts.query or (pager and not re.fullmatch(RECIPIENT, pager)):
        raise ValueError(f"Write the URL as {FORM}. Only a slash and one pager's ID can follow that.")
    if not re.fullmatch(r"[!-~]*", user + password) or (password and not user):
        raise ValueError("An SNPP login needs a user name, and can use only ASCII characters, with no space.")
    return Gateway(parts.hostname or "", parts.port or DEFAULT_PORT, user, password, pager)


def describe(url: str) -> Destination:
    gateway = gateway_of(url)
    text = f"SNPP paging through {gateway.host}, port {gateway.port}, not encrypted"
    return Destination(text, needs_recipient=not gateway.pager, is_local=is_loopback(gateway.host))


def check_recipient(url: str, recipient: str) -> None:
    if not re.fullmatch(RECIPIENT, recipient):
        raise ValueError(f"“{recipient}” is not a pager's ID.")


def page_lines(text: str) -> list[str]:
    """Return the text as lines of ASCII, none of which a server could take for the end of the message."""
    # Without this space, 12½ would become 121/2.
    spaced = re.sub(r"(?<=\d)(?=[\u00bc-\u00be\u2150-\u215e])", " ", text)
    letters = unicodedata.normalize("NFKD", spaced).translate(_PUNCTUATION)
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    lines = plain_lines(unaccented).encode("ascii", "replace").decode().split("\n")
    # Servers differ on whether they remove a doubled dot, and some trim a line before they look for the dot.
    return [f".{line.lstrip()}" if line.lstrip().startswith(".") else line for line in lines]


class _Conversation:
    def __init__(self, connection: socket.socket, replies: BinaryIO, gateway: Gateway) -> None:
        self.connection, self.replies, self.gateway = connection, replies, gateway

    def say(self, *lines: str) -> None:
        self.connection.sendall("".join(f"{line}\r\n" for line in lines).encode("ascii"))

    def expect(self, *codes: int) -> int:
        """Read a reply and return its code. Raise `Undelivered` unless it is one of these."""
        line = b"000-"
        while line[3:4] == b"-":
            line = self.replies.readline(MAX_LINE_BYTES)
        if not line:
            raise ConnectionError
        if not line[:3].isdigit():
            raise Undelivered(f"{_SERVER} gave an answer that is not SNPP. Check its port.")
        code = int(line[:3])
        if code not in codes:
            text = quoted_reply(code, line[3:], self.gateway.password, self.gateway.pager)
            # Unlike SMTP, SNPP uses 554 for a technical failure, which may pass.
            raise Undelivered(f"{_SERVER} answered “{text}”.", is_permanent=code == _REFUSED)
        return code

    def command(self, *lines: str) -> None:
        self.say(*lines)
        self.expect(_OK)

    def enter_text(self, lines: list[str]) -> None:
        """Use DATA for several lines. A level 1 server lacks it, and gets them as one line."""
        if len(lines) > 1:
            self.say("DATA")
            if self.expect(_BEGIN_INPUT, _NOT_IMPLEMENTED) == _BEGIN_INPUT:
                self.command(*lines, ".")
                return
        self.command(f"MESS {one_line(' '.join(line.removeprefix('.') for line in lines))}")


def deliver(job: Job) -> None:
    gateway = gateway_of(job.url)
    try:
        with (
            socket.create_connection((gateway.host, gateway.port), STEP_SECONDS) as connection,
            connection.makefile("rb") as replies,
        ):
            conversation = _Conversation(connection, replies, gateway)
            conversation.expect(_GREETING)
            if gateway.user:
                conversation.command(f"LOGI {gateway.user} {gateway.password}".strip())
            conversation.command(f"PAGE {gateway.pager or job.recipient}")
            conversation.enter_text(page_lines(job.body or job.subject))
            connection.settimeout(LAST_STEP_SECONDS)
            conversation.command("SEND")
            with suppress(OSError):
                conversation.say("QUIT")
    except OSError as error:
        raise connection_failure(error, _SERVER) from None
