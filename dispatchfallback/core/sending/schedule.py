"""Decides which queued messages to try next.

It is kept in memory, on a clock that never jumps. A process that has just started therefore tries everything
at once, and a correction to the machine's clock cannot postpone a retry.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from dispatchfallback.core.models import Message

MAX_RETRY_SECONDS = 60
MAX_ATTEMPTS_PER_SERVICE = 4
# Retries leave room for new messages, so that a few recipients who hang cannot fill a service.
MAX_RETRIES_PER_SERVICE = 2
# A new page waits this long, so that units that are dispatched together can share it. See `queue.reword`.
PAGE_DELAY_SECONDS = 2.0


@dataclass
class Turn:
    """A queued message's place in the schedule."""

    message: Message
    service: str
    first_seen: float
    last_tried: float
    due: float
    failures: int = 0
    latest_error: str = ""


def retry_delay(failures: int) -> int:
    """Return the seconds to wait after this many failures: 2, 4, 8, 16, 32 and then 60."""
    return min(1 << min(failures, 10), MAX_RETRY_SECONDS)


class Schedule:
    def __init__(self) -> None:
        self.turns: dict[int, Turn] = {}

    def follow(self, queued: list[tuple[Message, str]], now: float) -> None:
        """Match the schedule to the queue, which is given as each message and the name of its service."""
        earlier, self.turns = self.turns, {}
        for message, service in queued:
            turn = earlier.get(message.pk) or Turn(message, service, now, now, now)
            turn.message = message
            self.turns[message.pk] = turn

    def postpone(self, message: Message, now: float) -> None:
        if turn := self.turns.get(message.pk):
            turn.failures += 1
            turn.last_tried, turn.due = now, now + retry_delay(turn.failures)

    def hurry(self, now: float) -> None:
        for turn in self.turns.values():
            turn.due = now

    def next_to_try(self, running: Collection[Turn], settled: Collection[int], now: float) -> list[Turn]:
        """Return the attempts to start now. `settled` has the ids of messages whose result is not saved yet.

        An address gets one attempt at a time. When any of its messages is due, the one that has waited
        longest goes first, so that they arrive in order once the address works again.
        """
        busy = {turn.message.to for turn in running}
        by_address: defaultdict[str, list[Turn]] = defaultdict(list)
        for turn in self.turns.values():
            is_held = turn.message.kind == "page" and now < turn.first_seen + PAGE_DELAY_SECONDS
            if turn.message.to not in busy and turn.message.pk not in settled and not is_held:
                by_address[turn.message.to].append(turn)
        candidates = [
            min(turns, key=lambda turn: (turn.last_tried, turn.message.pk))
            for turns in by_address.values()
            if any(turn.due <= now for turn in turns)
        ]
        candidates.sort(key=lambda turn: (turn.failures > 0, turn.message.kind != "page", turn.last_tried))
        attempts = Counter(turn.service for turn in running)
        retries = Counter(turn.service for turn in running if turn.failures)
        chosen = []
        for turn in candidates:
            is_full = attempts[turn.service] >= MAX_ATTEMPTS_PER_SERVICE
            if not is_full and not (turn.failures and retries[turn.service] >= MAX_RETRIES_PER_SERVICE):
                attempts[turn.service] += 1
                retries[turn.service] += bool(turn.failures)
                chosen.append(turn)
        return chosen
