"""How long a sign-in lasts, and when one that is left alone locks."""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.contrib.sessions.backends.base import UpdateError
from django.http import HttpRequest

from dispatchfallback.core import access_log, clock
from dispatchfallback.core.models import User

SHIFT = timedelta(hours=12)
IDLE_SECONDS = 15 * 60
# Activity is stored no more often than this.
GRAIN_SECONDS = 60


def begin(request: HttpRequest, user: User, **_: Any) -> None:
    """On each sign-in, which also renews or unlocks the one that stands."""
    request.session.set_expiry(clock.now() + SHIFT)
    request.session["active"] = clock.now().timestamp()
    access_log.note(user.username, "Signed in", request)


def end(request: HttpRequest, user: User | None, **_: Any) -> None:
    if user:
        access_log.note(user.username, "Signed out", request)


def seconds_left(request: HttpRequest) -> dict[str, float]:
    idle = clock.now().timestamp() - request.session.get("active", 0)
    return {"ends_in": request.session.get_expiry_age(), "locks_in": IDLE_SECONDS - idle}


def is_locked(request: HttpRequest) -> bool:
    return seconds_left(request)["locks_in"] <= 0


def note_activity(request: HttpRequest) -> None:
    """Once it is locked, only the password counts."""
    if 0 < seconds_left(request)["locks_in"] <= IDLE_SECONDS - GRAIN_SECONDS:
        request.session["active"] = clock.now().timestamp()
        # Here rather than by Django's middleware, which would fail the request if the disk were full.
        with suppress(UpdateError):
            request.session.save()
        request.session.modified = False
