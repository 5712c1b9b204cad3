"""An address says where a message goes: an email address, `SERVICE`, or `SERVICE:RECIPIENT`.

Only a service holds secrets, so an address is safe to journal and to export. An address has no space, comma,
slash, quote or question mark, so it cannot name a second recipient or add to a URL or a protocol line.
"""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from django import forms

from dispatchfallback.core.lists.columns import Words
from dispatchfallback.core.sending import services
from dispatchfallback.core.sending.syntax import EMAIL, RECIPIENT, SERVICE_NAME, is_email

MAX_LENGTH = 254
HELP_TEXT = (
    "An email address, the name of a service, or a service and a recipient, such as pagers:5550100. "
    "Separate several with commas."
)
_SEPARATOR = re.compile(r"[,;\r\n]|\s/\s")
# A mail program adds these to a copied address: a quoted name, which may hold a comma, and "mailto:".
_MAIL_PROGRAM_EXTRAS = re.compile(r'"[^"]*"\s*(?=<)|(?<![\w:-])mailto:(?!//)')
_NAME_AND_EMAIL = re.compile(rf"[^<>@:]*<({EMAIL})>")
_SERVICE_AND_PHONE = re.compile(rf"({SERVICE_NAME}) ?: ?(\+?[0-9 ()-]*[ (][0-9 ()-]*)")


class Address(NamedTuple):
    service: str
    recipient: str


def parse(address: str) -> Address:
    """Return an address's service and recipient. Raise a `ValueError` that explains a malformed one."""
    if "://" in address:
        # The message does not repeat the URL, which may hold a password.
        raise ValueError(
            "A URL cannot be used as an address, because it may hold a password. An administrator can add it "
            "as a service under Setup, then Messages. Then use the service's name here."
        )
    if len(address) > MAX_LENGTH:
        raise ValueError(f"An address can have at most {MAX_LENGTH} characters.")
    if is_email(address):
        return Address(services.MAIL, address)
    service, colon, recipient = address.partition(":")
    if re.fullmatch(SERVICE_NAME, service) and (
        not colon or re.fullmatch(RECIPIENT, recipient) or is_email(recipient)
    ):
        return Address(service.lower(), recipient)
    raise ValueError(
        f"“{address}” is not an address. Use an email address, the name of a service, or a service and a "
        "recipient, such as pagers:5550100."
    )


def split(cell: str) -> list[str]:
    """Return the different addresses in one cell of a list, in order. They may still be malformed."""
    found: dict[str, str] = {}
    for piece in _SEPARATOR.split(_MAIL_PROGRAM_EXTRAS.sub("", cell)):
        for address in _addresses_in(" ".join(piece.split())):
            found.setdefault(address.lower() if is_email(address) else address, address)
    return list(found.values())


def _addresses_in(piece: str) -> list[str]:
    if pasted := _NAME_AND_EMAIL.fullmatch(piece):
        return [pasted[1]]
    if phone := _SERVICE_AND_PHONE.fullmatch(piece):
        return [f"{phone[1]}:{re.sub(r'[ ()-]', '', phone[2])}"]
    words = piece.replace(": ", ":").split()
    return words if len(words) == 1 or all("@" in word or ":" in word for word in words) else [piece]


def problem(address: str, known: services.Services | None = None) -> str:
    """Return why nothing can be sent to this address now, or "" if something can.

    This makes one query. To check many addresses with one, pass the same `services.Services()` each time.
    """
    try:
        (known or services.Services()).route(*parse(address))
    except ValueError as error:
        return str(error)
    return ""


def has_any(cells: Iterable[str]) -> bool:
    """Return whether any of these cells is plainly meant as an address, or names a service that exists."""
    known = services.Services().by_name
    return any("@" in each or ":" in each or each.lower() in known for cell in cells for each in split(cell))


class Addresses(Words):
    """A list column that holds any number of addresses. Their services need not exist yet."""

    def __init__(
        self, label: str, limit: int = 500, *, required: bool = False, help_text: str = HELP_TEXT
    ) -> None:
        super().__init__(label, limit, required=required, help_text=help_text)

    def to_python(self, value: Any) -> str:
        addresses = split(str(value or ""))
        try:
            # A URL is reported first, because a comma in its password would have split it into pieces.
            for address in sorted(addresses, key=lambda each: "://" not in each):
                parse(address)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return ", ".join(addresses)
