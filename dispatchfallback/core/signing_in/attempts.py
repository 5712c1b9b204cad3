"""Checks a sign-in attempt, and locks the account after five failures."""

import threading
from datetime import timedelta

import pyotp
from django.contrib.auth.hashers import make_password
from django.http import HttpRequest

from dispatchfallback.core import access_log, clock, journal, limits
from dispatchfallback.core.actions import Forbidden, TooFast
from dispatchfallback.core.models import User
from dispatchfallback.core.text import is_storable

MAX_FAILURES = 5
LOCKED_FOR = timedelta(minutes=15)
# Checking a password uses 100 MB and a whole core. Allow only two at once, so that dispatching can continue.
hashing = threading.Semaphore(2)


def check_rate_limit(request: HttpRequest) -> None:
    """Raise `TooFast` if too many sign-in attempts have come from this address."""
    if not limits.SIGN_INS.allows(access_log.address_of(request)):
        raise TooFast({"request": ["Too many sign-in attempts from this computer. Wait a few seconds."]})


def check(request: HttpRequest, username: str, password: str, code: str = "") -> User:
    """Return the user if the password and authenticator code are correct, or else raise a `Refusal`."""
    check_rate_limit(request)
    with hashing:
        user = _count_attempt(User.normalize_username(username)) if is_storable(username) else None
        if user is None:
            make_password("")  # Take as long as a real check, so that timing does not reveal user names.
        elif user.check_password(password) and user.is_active and _accept_code(user, code):
            User.objects.filter(pk=user.pk).update(failures=0, locked_until=None)
            return user
    # An unknown user name is not logged, because it may be a password typed in the wrong box.
    event = "Wrong password or code" if user else "Unknown user name"
    is_locked = user is not None and user.is_locked
    access_log.note(user.username if user else "", event + (": now locked" if is_locked else ""), request)
    if user and is_locked:
        raise _lockout_error(user)
    message = "That user name and password do not match, or the authenticator code is missing or wrong."
    raise Forbidden({"password": [message]})


def _count_attempt(username: str) -> User | None:
    """Count the attempt as a failure before the password is checked, and return the user.

    A correct password then resets the count. This order limits even simultaneous guesses to five.
    """
    with journal.writing():
        user = User.objects.filter(username=username).first()
        if user is None:
            return None
        if user.is_locked:
            raise _lockout_error(user)
        user.failures = (user.failures + 1) % MAX_FAILURES
        user.locked_until = None if user.failures else clock.now() + LOCKED_FOR
        user.save(update_fields=["failures", "locked_until"])
        return user


def _lockout_error(user: User) -> Forbidden:
    assert user.locked_until is not None
    message = (
        f"Five failed sign-ins have locked this account until {clock.time_text(user.locked_until)}. "
        "A watch commander can unlock it, or give you a one-time code."
    )
    return Forbidden({"password": [message]})


def step_of(secret: str, code: str) -> int | None:
    """Return the 30-second time step that an authenticator code belongs to, or None if the code is wrong.

    The steps before and after the current one are accepted too, because a phone's clock may be slightly off.
    """
    now, typed = int(clock.now().timestamp()) // 30, "".join(code.split())
    steps = (step for step in (now + 1, now, now - 1) if pyotp.HOTP(secret).verify(typed, counter=step))
    return next(steps, None)


def _accept_code(user: User, code: str) -> bool:
    """Return whether the code is valid or none is needed. A valid code is used up, so it works only once."""
    if not user.authenticator:
        return True
    step = step_of(user.authenticator, code)
    unused = User.objects.filter(pk=user.pk, authenticator_step__lt=step or 0)
    return bool(unused.update(authenticator_step=step or 0))
