"""How long a session lasts, and when an idle session locks."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.contrib.sessions.backends.base import UpdateError
from django.http import HttpRequest

from dispatchfallback.core import access_log, clock
from dispatchfallback.core.models import User

SHIFT = timedelta(hours=12)
IDLE_SECONDS = 15 * 60
# The time of the last activity is saved at most this often.
ACTIVITY_SAVE_SECONDS = 60


def begin(request: HttpRequest, user: User, **_: Any) -> None:
    """Start the session's 12 hours and its idle timer. Signing in again therefore renews or unlocks it."""
    request.session.set_expiry(clock.now() + SHIFT)
    request.session["active"] = clock.now().timestamp()
    access_log.note(user.username, "Signed in", request)


def end(request: HttpRequest, user: User | None, **_: Any) -> None:
    if user:
        access_log.note(user.username, "Signed out", request)


def seconds_left(request: HttpRequest) -> dict[str, float]:
    """Return the seconds until the session ends, and until it locks for being idle."""
    idle = clock.now().timestamp() - request.session.get("active", 0)
    return {"ends_in": request.session.get_expiry_age(), "locks_in": IDLE_SECONDS - idle}


def is_locked(request: HttpRequest) -> bool:
    return seconds_left(request)["locks_in"] <= 0


def note_activity(request: HttpRequest) -> None:
    """Restart the idle timer, unless the session has already locked. Only the password can unlock it."""
    if 0 < seconds_left(request)["locks_in"] <= IDLE_SECONDS - ACTIVITY_SAVE_SECONDS:
        request.session["active"] = clock.now().timestamp()
        # Save the session here, because Django's middleware would fail the request if the disk were full.
        with suppress(UpdateError):
            request.session.save()
        request.session.modified = False
