"""The code that talks to other servers. It does not use Django, because it runs in a courier's process.

Each transport is a module with three functions:

- `describe(url)` returns a `Destination`, or raises a `ValueError` that says what is wrong with the URL.
- `check_recipient(url, recipient)` raises a `ValueError` if the service cannot take that recipient.
- `deliver(job)` hands one message over, or raises `Undelivered`.

A URL may hold a secret, so no error repeats any part of one but its host and port.
"""

from typing import Protocol

from dispatchfallback.core.sending.transports import apprise_services, smtp, snpp
from dispatchfallback.core.sending.transports.common import Destination, Job, scheme_of

MAX_URL_LENGTH = 2000


class Transport(Protocol):
    def describe(self, url: str) -> Destination: ...
    def check_recipient(self, url: str, recipient: str) -> None: ...
    def deliver(self, job: Job) -> None: ...


_BY_SCHEME: dict[str, Transport] = {
    "smtp": smtp,
    "smtps": smtp,
    "snpp": snpp,
    **dict.fromkeys(apprise_services.SCHEMES, apprise_services),
}


def for_url(url: str) -> Transport:
    """Return the transport for a URL, or raise a `ValueError` if there is none."""
    if len(url) > MAX_URL_LENGTH:
        raise ValueError(f"A URL can have at most {MAX_URL_LENGTH:,} characters.")
    if " " in url or not url.isprintable():
        raise ValueError("A URL cannot contain a space or a line break. Write a space as %20.")
    if scheme_of(url) in ("http", "https"):
        raise ValueError("For a webhook, change https:// to jsons://, or change http:// to json://.")
    if scheme_of(url) not in _BY_SCHEME:
        raise ValueError(f"Start the URL with one of these, followed by “://”: {', '.join(_BY_SCHEME)}.")
    return _BY_SCHEME[scheme_of(url)]
