"""Which units were not heard in the roll call, and which units were sent to look for them."""

import json
import re
from collections.abc import Iterable

from cards.models import RollCall, RollEntry
from cards.vocabulary import sign_key

NOT_HEARD = "Not heard"


def searchers(sent: str) -> set[str]:
    """Return the key of each call sign in text such as `Engine 5, 1A16 1A14` or `Sgt Lee (1S10)`."""
    pieces = re.split(r"[,;/&+()]|\band\b", sent, flags=re.IGNORECASE)
    words = [word for word in re.findall(r"[\w-]+", sent) if not (word.isalpha() or word.isdecimal())]
    return {sign_key(each) for each in (*pieces, *words) if each.strip()}


class Missing:
    """What a roll call has to say about each unit. static/cards/roll_marks.js does the same on screens."""

    def __init__(self, entries: Iterable[RollEntry]) -> None:
        self.entries = [entry for entry in entries if entry.result == RollEntry.Result.NOT_HEARD]
        self.not_heard = [entry.call_sign for entry in self.entries]
        self._sought_by: dict[str, list[str]] = {}
        for entry in self.entries:
            for key in sorted(searchers(entry.sent)):
                self._sought_by.setdefault(key, []).append(entry.call_sign)

    @classmethod
    def of(cls, outage: int | None) -> "Missing":
        latest = RollCall.objects.filter(outage=outage).order_by("-pk").values("pk")[:1]
        return cls(RollEntry.objects.filter(roll_call=latest, result=RollEntry.Result.NOT_HEARD))

    def mark(self, call_sign: str) -> str:
        """Return "Not heard", or a phrase such as "Looking for 2A10", or an empty string."""
        if call_sign in self.not_heard:
            return NOT_HEARD
        sought = self._sought_by.get(sign_key(call_sign))
        return f"Looking for {', '.join(sought)}" if sought else ""

    @property
    def as_json(self) -> str:
        return json.dumps({"notHeard": self.not_heard, "soughtBy": self._sought_by})
