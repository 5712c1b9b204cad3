"""Who signed in, and who took data out."""

import logging

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import transaction
from django.http import HttpRequest

from dispatchfallback.core import clock
from dispatchfallback.core.models import AccessEvent

logger = logging.getLogger(__name__)


def address_of(request: HttpRequest) -> str:
    # The proxy adds the last of these. Any before it are the sender's own word.
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
    return str((settings.BEHIND_PROXY and forwarded) or request.META.get("REMOTE_ADDR", ""))[:60]


def note(username: str, text: str, request: HttpRequest | None = None) -> None:
    """A full disk must not stop the board from being printed, so the log then takes the line instead."""
    address = address_of(request) if request else ""
    try:
        with transaction.atomic():
            AccessEvent.objects.create(at=clock.now(), username=username, address=address, text=text[:200])
    except DatabaseError:
        logger.error("The access log could not store: %s, %s, %s", username, address, text)
