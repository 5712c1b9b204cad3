"""Lets only one server process send at a time.

The holder keeps raising a counter in the database. Another process takes over when it has watched it stand
still for long enough. Each process times that by itself, so the machines' clocks need not agree.
"""

import secrets
import time

from dispatchfallback.core import journal
from dispatchfallback.core.models import SendingLease

RENEW_SECONDS = 2
TAKE_OVER_SECONDS = 8


class Lease:
    def __init__(self) -> None:
        self._name = secrets.token_hex(16)
        self._renewed: float | None = None
        self._seen, self._seen_at = ("", 0), 0.0

    def hold(self) -> bool:
        """Take or renew the lease if possible, and return whether this process has it."""
        now = time.monotonic()
        if self._renewed is not None and now - self._renewed < RENEW_SECONDS:
            return True
        self._renewed = None
        holder, renewals = seen = SendingLease.objects.values_list("holder", "renewals").first() or ("", 0)
        if seen != self._seen:
            self._seen, self._seen_at = seen, now
        if holder not in ("", self._name) and now - self._seen_at < TAKE_OVER_SECONDS:
            return False
        with journal.writing():
            SendingLease.objects.get_or_create()
            unchanged = SendingLease.objects.filter(holder=holder, renewals=renewals)
            is_held = bool(unchanged.update(holder=self._name, renewals=renewals + 1))
        self._renewed = now if is_held else None
        return is_held

    def release(self) -> None:
        """Give the lease up, so that an idle server writes nothing and the next sender need not wait."""
        if self._renewed is not None:
            with journal.writing():
                SendingLease.objects.filter(holder=self._name).update(holder="")
            self._renewed = None
