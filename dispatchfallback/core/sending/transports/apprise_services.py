"""Sends through Apprise, to the services that are listed here and no others.

Apprise is imported only when it is needed. Its own messages can quote a URL, so none is logged or shown.
"""

from __future__ import annotations

import logging
import re
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote, unquote

from dispatchfallback.core.sending.syntax import one_line, plain_lines
from dispatchfallback.core.sending.transports.common import (
    STEP_SECONDS,
    Destination,
    Job,
    Undelivered,
    is_loopback,
    scheme_of,
    split_url,
)

if TYPE_CHECKING:
    from apprise import AppriseAsset


class Scheme(NamedTuple):
    label: str
    domain: str = ""
    """The vendor's domain. Without one, the URL names the host."""
    targets: str = ""
    """For a service that can take a recipient, the attribute in which Apprise lists the URL's own."""


_SELF_HOSTED = {
    "json": Scheme("JSON webhook"),
    "form": Scheme("Form webhook"),
    "xml": Scheme("XML webhook"),
    "ntfy": Scheme("ntfy", targets="topics"),
    "gotify": Scheme("Gotify"),
    "mmost": Scheme("Mattermost"),
}
SCHEMES = {
    **{name + secure: scheme for name, scheme in _SELF_HOSTED.items() for secure in ("", "s")},
    "twilio": Scheme("Text messages by Twilio", "twilio.com", "targets"),
    "vonage": Scheme("Text messages by Vonage", "nexmo.com", "targets"),
    "workflows": Scheme("Microsoft Teams"),
    "slack": Scheme("Slack", "slack.com"),
    "gchat": Scheme("Google Chat", "googleapis.com"),
    "pover": Scheme("Pushover", "pushover.net"),
    "pagerduty": Scheme("PagerDuty", "pagerduty.com"),
}
_NEEDS_HOST = (
    "Name the ntfy server, as in ntfys://ntfy.example.org/TOPIC. Without one, messages would go to a public "
    "server."
)
_NETWORK_FAILURES = {
    "CERTIFICATE_VERIFY_FAILED": "has a certificate that is not trusted",
    "SSLError": "could not set up an encrypted connection",
    "NameResolutionError": "could not be found by its name",
    "refused": "refused the connection",
    "timed out": "did not answer in time",
    "Connection aborted": "closed the connection",
    "Socket Exception": "could not be reached",
}
_LOGGER = logging.getLogger("apprise")
_WORTH_RETRYING = (408, 425, 429)


def _asset(agency: str) -> AppriseAsset:
    import apprise

    _LOGGER.propagate = False
    _LOGGER.setLevel(logging.CRITICAL + 1)
    # With no image URLs, a receiver is never told to fetch Apprise's logo.
    return apprise.AppriseAsset(
        app_id="dispatchfallback",
        app_desc=one_line(agency),
        image_url_mask="",
        image_url_logo="",
        http_redirects=False,
        async_mode=False,
    )


def _with_option(url: str, name: str, value: object) -> str:
    return f"{url}{'&' if '?' in url else '?'}{name}={quote(str(value), safe='')}"


def _plugin(url: str, agency: str = "") -> Any:
    """Return Apprise's sender for a URL, or raise a `ValueError` if the URL cannot be used."""
    import apprise

    scheme = SCHEMES[scheme_of(url)]
    if not scheme.domain:
        parts = split_url(url, f"{scheme_of(url)}://HOST:PORT/PATH")
        if scheme.targets:
            is_topic = not (parts.port or parts.path.strip("/") or re.search(r"[.:]", parts.hostname or ""))
            if is_topic or "mode=cloud" in url.lower():
                raise ValueError(_NEEDS_HOST)
            url = _with_option(url, "mode", "private")
    if re.search(r"[?&;](template|attach)\s*=", unquote(url), re.IGNORECASE):
        raise ValueError("Remove the template or attach option. It would read a file or another address.")
    url = _with_option(_with_option(url, "cto", STEP_SECONDS), "rto", STEP_SECONDS)
    plugin: Any = apprise.Apprise.instantiate(url, asset=_asset(agency))
    if plugin is None:
        raise ValueError(f"Apprise cannot use this as a URL for {scheme.label}. Check each part of it.")
    if plugin.optional or plugin.retry or plugin.redirects or not plugin.verify_certificate:
        raise ValueError(
            "Remove the optional, retry, redirect or verify option. The console must see each failure, "
            "check certificates, and send only to the server that you named."
        )
    if scheme.targets == "topics" and plugin.mode != "private":
        raise ValueError(_NEEDS_HOST)
    return plugin


def describe(url: str) -> Destination:
    scheme, plugin = SCHEMES[scheme_of(url)], _plugin(url)
    needs_recipient = bool(scheme.targets) and not getattr(plugin, scheme.targets)
    if scheme.domain:
        return Destination(f"{scheme.label}, at {scheme.domain}", needs_recipient, is_local=False)
    port = plugin.port or (443 if plugin.secure else 80)
    text = f"{scheme.label} at {plugin.host}, port {port}{'' if plugin.secure else ', not encrypted'}"
    return Destination(text, needs_recipient, is_loopback(plugin.host))


def check_recipient(url: str, recipient: str) -> None:
    _target(url, recipient)


def _target(url: str, recipient: str) -> str:
    """Return the recipient as Apprise must be given it."""
    if SCHEMES[scheme_of(url)].targets == "topics":
        if not re.fullmatch(r"[A-Za-z0-9_-]+", recipient):
            raise ValueError(f"“{recipient}” is not an ntfy topic. Use letters, digits, - and _.")
        return recipient
    number = re.sub(r"[.-]", "", recipient)
    # Apprise would read the area code of a ten-digit number as a country code.
    if re.fullmatch(r"1?[0-9]{10}", number):
        return f"+1{number[-10:]}"
    if not re.fullmatch(r"\+[0-9]{11,14}", number):
        raise ValueError(f"“{recipient}” is not a phone number. Use ten digits, or + and a country code.")
    return number


def plugin_for(job: Job) -> Any:
    url = _with_option(job.url, "to", _target(job.url, job.recipient)) if job.recipient else job.url
    return _plugin(url, job.agency)


def deliver(job: Job) -> None:
    import apprise

    plugin = plugin_for(job)
    sender = apprise.Apprise(asset=plugin.asset)
    sender.add(plugin)
    # A service that has no titles would put the subject in front of the text, and spoil a page's layout.
    title = one_line(job.subject) if plugin.title_maxlen else ""
    # Apprise copies its log into the result. This runs only in a courier, whose own log is discarded.
    _LOGGER.setLevel(logging.DEBUG)
    result = sender.notify(
        plain_lines(job.body) or one_line(job.subject),
        title,
        body_format=apprise.NotifyFormat.TEXT,
        log_level=logging.DEBUG,
    )
    if not result:
        raise _failure([entry.message for entry in result.logs()])


def _failure(log: list[str]) -> Undelivered:
    """Describe a failure in our own words. Apprise reports the cause only in its log."""
    for line in log:
        if line.startswith("Failed to") and (found := re.search(r"error=([345][0-9]{2})\b", line)):
            status = int(found[1])
            is_permanent = status < 500 and status not in _WORTH_RETRYING
            return Undelivered(f"The service answered with HTTP status {status}.", is_permanent=is_permanent)
    network_error = " ".join(line for line in log if line.startswith("Socket Exception"))
    causes = (text for sign, text in _NETWORK_FAILURES.items() if sign in network_error)
    return Undelivered(f"The service {next(causes, 'did not accept the message')}.")
