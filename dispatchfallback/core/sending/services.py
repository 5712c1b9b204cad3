"""Finds the service that carries messages to an address."""

from functools import cached_property

from django.conf import settings

from dispatchfallback.core.models import Service

MAIL = "email"
"""The name of the service that carries plain email addresses."""


class Services:
    """The agency's services. They are read once, when they are first needed."""

    @cached_property
    def urls(self) -> dict[str, str]:
        from_environment = {MAIL: settings.SMTP_URL} if settings.SMTP_URL else {}
        return from_environment | dict(Service.objects.values_list("name", "url"))

    def route(self, service: str, recipient: str) -> str:
        """Return the service's URL, or raise a `ValueError` that says why it cannot carry the message."""
        if service not in self.urls:
            missing = "No mail server is set" if service == MAIL else f"There is no service named “{service}”"
            raise ValueError(f"{missing}. An administrator can add it under Setup, then Messages.")
        return self.urls[service]
