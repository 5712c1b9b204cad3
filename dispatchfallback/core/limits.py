"""How much one sender may ask of one server process. docs/promises.md lists these."""

import threading
import time
from collections.abc import Hashable

MOST_SOCKETS = 500
# A file to load, and the form around it.
MOST_REQUEST_BYTES = 52 << 20
TOO_FAST = "That is over 1,000 actions a second. Wait a moment, and send the same one again."
MOST_UNSENT_BYTES = 4 << 20
MOST_SENDERS = 10_000


class Rate:
    """Up to `burst` at once, and after that `per_second`."""

    def __init__(self, *, per_second: float, burst: int) -> None:
        self.per_second, self.burst = per_second, burst
        self._left: dict[Hashable, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def allows(self, sender: Hashable) -> bool:
        with self._lock:
            now = time.monotonic()
            left, then = self._left.pop(sender, (self.burst, now))
            left = min(self.burst, left + (now - then) * self.per_second)
            self._left[sender] = (left - 1 if left >= 1 else left, now)
            if len(self._left) > MOST_SENDERS:
                del self._left[next(iter(self._left))]
            return left >= 1


ACTIONS = Rate(per_second=1000, burst=5000)
SIGN_INS = Rate(per_second=1, burst=120)
