"""What the transports share: a message to deliver, a destination, and the words for a failure."""

import base64
import ipaddress
import re
import socket
import ssl
from dataclasses import dataclass, field
from typing import NamedTuple
from urllib.parse import SplitResult, quote, urlsplit

from dispatchfallback.core.sending.syntax import one_line

STEP_SECONDS = 15
"""How long a server may stay silent. The courier also limits a whole attempt."""
LAST_STEP_SECONDS = 30
"""A server that has the whole message gets longer, because giving up then may send it twice."""
MAX_REPLY_LENGTH = 160


@dataclass(frozen=True, kw_only=True)
class Job:
    """One message, with all that a transport needs to deliver it."""

    url: str = field(repr=False)
    recipient: str
    subject: str
    body: str
    agency: str
    key: str
    """This is the same for each attempt, so that a mail program can recognize a duplicate."""
    written: str
    """When the message was created, in ISO 8601."""


class Destination(NamedTuple):
    text: str
    """Where a URL leads, in words that hold no secret."""
    needs_recipient: bool
    """True if an address must name a recipient, and False if it must not."""
    is_local: bool
    """Whether the server is on this machine."""


class Undelivered(Exception):
    """A message was not accepted. The text is shown to users and journaled."""

    def __init__(self, text: str, *, is_permanent: bool = False) -> None:
        super().__init__(text)
        self.is_permanent = is_permanent


def scheme_of(url: str) -> str:
    scheme, separator, _ = url.partition("://")
    return scheme.lower() if separator else ""


def split_url(url: str, form: str) -> SplitResult:
    """Split a URL that must have a host. `form` shows how to write it, for the error."""
    advice = f"Write it as {form}. In a password, write / as %2F, ? as %3F, # as %23 and % as %25."
    try:
        parts = urlsplit(url)
        is_sound = parts.port != 0 and re.fullmatch(r"([a-z0-9_:-]{1,63}(\.|\Z))+", parts.hostname or "")
    except ValueError:
        is_sound = False
    # A password with a bare slash or question mark would be read as the host, and then be shown.
    if not is_sound or "#" in url or "@" in parts.path:
        raise ValueError(f"The URL's host or port cannot be read. {advice}")
    return parts


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def connection_failure(error: OSError, server: str) -> Undelivered:
    """Describe a network error. `server` starts the sentence, as in "The mail server"."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return Undelivered(f"{server} has a certificate that is not trusted ({error.verify_message}).")
    causes: dict[type[OSError], str] = {
        ssl.SSLError: "could not set up an encrypted connection",
        socket.gaierror: "could not be found by its name",
        ConnectionRefusedError: "refused the connection",
        TimeoutError: "did not answer in time",
        ConnectionError: "closed the connection",
    }
    cause = next((text for kind, text in causes.items() if isinstance(error, kind)), "could not be reached")
    return Undelivered(f"{server} {cause}.")


def quoted_reply(code: int, reply: bytes, *secrets: str) -> str:
    """Return a server's reply for an error message, without any of the secrets that it may repeat."""
    text = reply.decode(errors="replace")
    for secret in filter(None, secrets):
        for spelling in (base64.b64encode(secret.encode()).decode(), quote(secret, safe=""), secret):
            text = re.sub(re.escape(spelling), "[hidden]", text, flags=re.IGNORECASE)
    return one_line(f"{code} {text}")[:MAX_REPLY_LENGTH]
