"""One try at a password, and the lock that five wrong ones bring."""

import threading
from datetime import timedelta

import pyotp
from django.contrib.auth.hashers import make_password
from django.http import HttpRequest

from dispatchfallback.core import access_log, clock, journal, limits
from dispatchfallback.core.actions import Forbidden, TooFast
from dispatchfallback.core.models import User
from dispatchfallback.core.text import is_storable

MOST_FAILURES = 5
LOCKED_FOR = timedelta(minutes=15)
# Each check takes 100 MB and a whole core, and dispatching must go on meanwhile.
hashing = threading.Semaphore(2)


def demand_patience(request: HttpRequest) -> None:
    if not limits.SIGN_INS.allows(access_log.address_of(request)):
        raise TooFast({"request": ["There have been too many tries from this computer. Wait a few seconds."]})


def check(request: HttpRequest, username: str, password: str, code: str = "") -> User:
    demand_patience(request)
    with hashing:
        user = _count_a_try(User.normalize_username(username)) if is_storable(username) else None
        if user is None:
            make_password("")  # As slow as a real check.
        elif user.check_password(password) and user.is_active and _takes_code(user, code):
            User.objects.filter(pk=user.pk).update(failures=0, locked_until=None)
            return user
    # What was typed as an unknown name may be someone's password.
    said = "Wrong password or code" if user else "Unknown user name"
    is_locked = user is not None and user.is_locked
    access_log.note(user.username if user else "", said + (": now locked" if is_locked else ""), request)
    if user and is_locked:
        raise _locked(user)
    message = "That user name and password do not match, or the authenticator code is missing or wrong."
    raise Forbidden({"password": [message]})


def _count_a_try(username: str) -> User | None:
    """As a failure until it proves otherwise, so that guesses sent together get no more than five."""
    with journal.writing():
        user = User.objects.filter(username=username).first()
        if user is None:
            return None
        if user.is_locked:
            raise _locked(user)
        user.failures = (user.failures + 1) % MOST_FAILURES
        user.locked_until = None if user.failures else clock.now() + LOCKED_FOR
        user.save(update_fields=["failures", "locked_until"])
        return user


def _locked(user: User) -> Forbidden:
    assert user.locked_until is not None
    message = (
        f"Five wrong tries have locked this account until {clock.time_text(user.locked_until)}. "
        "A watch commander can release it, or give you a one-time code."
    )
    return Forbidden({"password": [message]})


def step_of(secret: str, code: str) -> int | None:
    """The half minute that the code is for. A phone's clock may be one step out."""
    now, typed = int(clock.now().timestamp()) // 30, "".join(code.split())
    steps = (step for step in (now + 1, now, now - 1) if pyotp.HOTP(secret).verify(typed, counter=step))
    return next(steps, None)


def _takes_code(user: User, code: str) -> bool:
    """Each code works once."""
    if not user.authenticator:
        return True
    step = step_of(user.authenticator, code)
    unused = User.objects.filter(pk=user.pk, authenticator_step__lt=step or 0)
    return bool(unused.update(authenticator_step=step or 0))
