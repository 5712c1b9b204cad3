"""Sends email. The URL is `smtp://[USER:PASSWORD@]HOST:PORT?from=ADDRESS`, or the same with `smtps://`."""

import email.policy
import smtplib
import socket
import ssl
from contextlib import closing, suppress
from dataclasses import dataclass, field
from datetime import datetime
from email.headerregistry import Address
from email.message import EmailMessage
from urllib.parse import unquote

from dispatchfallback.core.sending.syntax import is_email, one_line, plain_lines
from dispatchfallback.core.sending.transports.common import (
    LAST_STEP_SECONDS,
    STEP_SECONDS,
    Destination,
    Job,
    Undelivered,
    connection_failure,
    is_loopback,
    quoted_reply,
    scheme_of,
    split_url,
)

FORM = "smtp://USER:PASSWORD@HOST:PORT?from=ADDRESS"
_SERVER = "The mail server"
_POLICY = email.policy.SMTP.clone(cte_type="7bit")


@dataclass(frozen=True)
class Account:
    host: str
    port: int
    starts_encrypted: bool
    sender: str
    user: str
    password: str = field(repr=False)


def account_of(url: str) -> Account:
    if scheme_of(url) not in ("smtp", "smtps"):
        raise ValueError(f"A mail server's URL starts with smtp:// or smtps://. Write it as {FORM}.")
    parts = split_url(url, FORM)
    # This does not use `parse_qs`, which would turn the plus sign in an address into a space.
    option, _, sender = unquote(parts.query).partition("=")
    if option != "from" or not is_email(sender) or parts.path.strip("/"):
        raise ValueError(f"End the URL with ?from= and the address that mail comes from. Write it as {FORM}.")
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    if bool(user) != bool(password):
        raise ValueError("Give the mail server both a user name and a password, or neither.")
    if not (user + password).isascii():
        raise ValueError("The mail server's user name and password can use only ASCII characters.")
    is_smtps = parts.scheme == "smtps"
    port = parts.port or (465 if is_smtps else 587 if user else 25)
    return Account(parts.hostname or "", port, is_smtps, sender, user, password)


def describe(url: str) -> Destination:
    account = account_of(url)
    text = f"Email through {account.host}, port {account.port}, from {account.sender}"
    return Destination(text, needs_recipient=True, is_local=is_loopback(account.host))


def check_recipient(url: str, recipient: str) -> None:
    if not is_email(recipient):
        raise ValueError(f"“{recipient}” is not an email address.")


def compose(job: Job, sender: str) -> bytes:
    mail = EmailMessage(_POLICY)
    mail["From"] = Address(_header_text(job.agency), addr_spec=sender)
    mail["To"] = Address(addr_spec=job.recipient)
    mail["Subject"] = _header_text(job.subject)
    mail["Date"] = datetime.fromisoformat(job.written)
    mail["Message-ID"] = f"<{job.key}@{sender.partition('@')[2]}>"
    mail["Auto-Submitted"] = "auto-generated"
    body = plain_lines(job.body)
    # Paging gateways often read the raw text, so it is encoded only if SMTP could not carry it otherwise.
    is_plain = body.isascii() and all(len(line) < 990 for line in body.split("\n"))
    mail.set_content(body, cte="7bit" if is_plain else "quoted-printable")
    return mail.as_bytes()


def _header_text(text: str) -> str:
    # Python decodes a typed encoded word, such as =?utf-8?q?=0A?=, and it could hold a line break.
    return one_line(text).replace("=?", "= ?")


def deliver(job: Job) -> None:
    account = account_of(job.url)
    try:
        with closing(_connect(account)) as server:
            _sign_in(server, account)
            _hand_over(server, account.sender, job)
            # The message has been accepted, so a slow or rude goodbye must not make it count as unsent.
            with suppress(OSError):
                server.putcmd("quit")
    except smtplib.SMTPAuthenticationError as error:
        text = f"{_SERVER} did not accept the user name and password (error {error.smtp_code})."
        raise Undelivered(text, is_permanent=error.smtp_code >= 500) from None
    except smtplib.SMTPResponseException as error:
        raise _refusal(error.smtp_code, error.smtp_error, account) from None
    except smtplib.SMTPServerDisconnected as error:
        cause = error.__context__ if isinstance(error.__context__, OSError) else ConnectionError()
        raise connection_failure(cause, _SERVER) from None
    except smtplib.SMTPException:
        raise Undelivered(f"{_SERVER} does not offer a way to sign in with a password.") from None
    except OSError as error:
        raise connection_failure(error, _SERVER) from None


def _connect(account: Account) -> smtplib.SMTP:
    # Left to itself, smtplib looks this machine's name up in DNS, which is slow when the network is failing.
    # Strict servers refuse a name that has no domain, but accept an address.
    name = socket.gethostname()
    own_name = name if "." in name and name.isascii() else "[127.0.0.1]"
    if account.starts_encrypted:
        context = ssl.create_default_context()
        return smtplib.SMTP_SSL(account.host, account.port, own_name, timeout=STEP_SECONDS, context=context)
    return smtplib.SMTP(account.host, account.port, own_name, timeout=STEP_SECONDS)


def _sign_in(server: smtplib.SMTP, account: Account) -> None:
    server.ehlo_or_helo_if_needed()
    if not account.starts_encrypted:
        if server.has_extn("starttls"):
            server.starttls(context=ssl.create_default_context())
        elif account.password and not is_loopback(account.host):
            raise Undelivered(f"{_SERVER} does not offer encryption, so the password was not sent to it.")
    if account.password:
        server.login(account.user, account.password)


def _hand_over(server: smtplib.SMTP, sender: str, job: Job) -> None:
    _require_success(*server.mail(sender))
    _require_success(*server.rcpt(job.recipient))
    assert server.sock
    server.sock.settimeout(LAST_STEP_SECONDS)
    _require_success(*server.data(compose(job, sender)))


def _require_success(code: int, reply: bytes) -> None:
    if not 200 <= code < 300:
        raise smtplib.SMTPResponseException(code, reply)


def _refusal(code: int, reply: bytes | str, account: Account) -> Undelivered:
    credentials = f"\0{account.user}\0{account.password}" if account.password else ""
    text = quoted_reply(
        code, reply.encode() if isinstance(reply, str) else reply, credentials, account.password
    )
    return Undelivered(f"{_SERVER} answered “{text}”.", is_permanent=500 <= code < 600)
