"""Limits on what one client may ask of one server process. docs/promises.md lists them."""

import threading
import time
from collections.abc import Hashable

MAX_SOCKETS = 500
# This leaves room for the largest file that can be loaded, plus the rest of its form.
MAX_REQUEST_BYTES = 52 << 20
TOO_FAST = "You are sending over 1,000 actions a second. Wait a moment, and then send this action again."
MAX_UNSENT_BYTES = 4 << 20
MAX_SENDERS = 10_000


class Rate:
    """A token-bucket rate limit. Each sender may make `burst` requests at once, and then `per_second`."""

    def __init__(self, *, per_second: float, burst: int) -> None:
        self.per_second, self.burst = per_second, burst
        self._left: dict[Hashable, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def allows(self, sender: Hashable) -> bool:
        """Return whether the sender is within the limit. If so, count this request against it."""
        with self._lock:
            now = time.monotonic()
            tokens, last_seen = self._left.pop(sender, (self.burst, now))
            tokens = min(self.burst, tokens + (now - last_seen) * self.per_second)
            self._left[sender] = (tokens - 1 if tokens >= 1 else tokens, now)
            if len(self._left) > MAX_SENDERS:
                del self._left[next(iter(self._left))]
            return tokens >= 1


ACTIONS = Rate(per_second=1000, burst=5000)
SIGN_INS = Rate(per_second=1, burst=120)
