"""Finds the service that carries messages to an address, and saves an administrator's changes to services."""

import re
from functools import cached_property

from django.conf import settings

from dispatchfallback.core.actions import Action, Actor, Outcome, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import Agency, Service
from dispatchfallback.core.sending import transports
from dispatchfallback.core.sending.transports import smtp
from dispatchfallback.core.subjects import SERVICES

MAIL = "email"
"""The name of the service that carries plain email addresses."""
VARIABLE = "DISPATCHFALLBACK_SMTP_URL"
_ADVICE = "An administrator can add it under Setup, then Messages."
# RFC 2606 reserves these domains, so even a mail server that relays cannot deliver to them.
_MADE_UP_EMAIL = re.compile(r".*[@.](example\.(com|net|org)|example|invalid|test)", re.IGNORECASE)


def described(name: str, url: str) -> Service:
    """Return an unsaved service, or raise a `ValueError` that says what is wrong with its URL."""
    if name == MAIL:
        smtp.account_of(url)
    text, needs_recipient, is_local = transports.for_url(url).describe(url)
    return Service(name=name, url=url, destination=text, needs_recipient=needs_recipient, is_local=is_local)


def variable_problem() -> str:
    """Return what is wrong with the mail server that the environment names, or "" if nothing is."""
    try:
        if settings.SMTP_URL:
            described(MAIL, settings.SMTP_URL)
    except ValueError as error:
        return f"{VARIABLE} cannot be used. {error}"
    return ""


class Services:
    """The agency's services. They are read once, when they are first needed."""

    @cached_property
    def by_name(self) -> dict[str, Service]:
        """A mail server that was set in the browser takes the place of the environment's."""
        found = {service.name: service for service in Service.objects.all()}
        if MAIL not in found and settings.SMTP_URL and not variable_problem():
            found[MAIL] = described(MAIL, settings.SMTP_URL)
        return found

    @property
    def urls(self) -> dict[str, str]:
        return {name: service.url for name, service in self.by_name.items()}

    @cached_property
    def _is_demonstration(self) -> bool:
        return settings.DEMO or Agency.current().is_demo

    def route(self, name: str, recipient: str) -> str:
        """Return the service's URL, or raise a `ValueError` that says why it cannot carry the message."""
        service = self.by_name.get(name)
        if service is None and name == MAIL:
            raise ValueError(variable_problem() or f"No mail server is set. {_ADVICE}")
        if service is None:
            raise ValueError(f"There is no service named “{name}”. {_ADVICE}")
        if service.needs_recipient and not recipient:
            raise ValueError(
                f"The service “{name}” needs a recipient. Write the address as {name}:RECIPIENT."
            )
        if recipient and not service.needs_recipient:
            raise ValueError(f"The service “{name}” takes no recipient. Write the address as just {name}.")
        if recipient:
            transports.for_url(service.url).check_recipient(service.url, recipient)
        could_leave = not service.is_local or ("@" in recipient and not _MADE_UP_EMAIL.fullmatch(recipient))
        if could_leave and self._is_demonstration:
            raise ValueError("The demonstration sends nothing off this machine.")
        return service.url


def save(service: Service, *, actor: Actor) -> None:
    """Add a service, or replace the one that has its name. The journal gets its destination, not its URL."""

    def apply(action: Action) -> Outcome:
        before = Service.objects.filter(name=service.name).first()
        service.pk = before.pk if before else None
        service.save()
        was = before.destination if before else None
        return Outcome(
            changes=[Change(what="destination", was=was, value=service.destination)], subjects={SERVICES()}
        )

    record(Action(type="service.save", actor=actor, sent={"name": service.name}), apply)


def remove(service: Service, *, actor: Actor) -> None:
    def apply(action: Action) -> Outcome:
        Service.objects.filter(name=service.name).delete()
        return Outcome(
            changes=[Change(what="destination", was=service.destination, value=None)], subjects={SERVICES()}
        )

    record(Action(type="service.remove", actor=actor, sent={"name": service.name}), apply)
