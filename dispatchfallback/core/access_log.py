"""The access log, which records who signed in and who exported data."""

import logging

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import transaction
from django.http import HttpRequest

from dispatchfallback.core import clock
from dispatchfallback.core.models import AccessEvent

logger = logging.getLogger(__name__)


def address_of(request: HttpRequest) -> str:
    """Return the client's IP address."""
    # The proxy adds the last address in the header. Earlier ones come from the client and could be forged.
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
    return str((settings.BEHIND_PROXY and forwarded) or request.META.get("REMOTE_ADDR", ""))[:60]


def note(username: str, text: str, request: HttpRequest | None = None) -> None:
    """Add an event to the access log.

    If the database cannot save the event, it goes to the server's log instead. A full disk must not stop
    anyone from printing the board.
    """
    address = address_of(request) if request else ""
    try:
        with transaction.atomic():
            AccessEvent.objects.create(at=clock.now(), username=username, address=address, text=text[:200])
    except DatabaseError:
        logger.error("Could not save this event in the access log: %s, %s, %s", username, address, text)
