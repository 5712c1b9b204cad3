"""Works out which phone number a message gives, so that nobody is told to call phones that are down."""

from typing import NamedTuple

from dispatchfallback.core import journal
from dispatchfallback.core.actions import Outcome
from dispatchfallback.core.changes import Change
from outages import queries, subjects
from outages.models import LevelChange, Outage

NAME = "number_to_call"
"""Its name among a notification's `answers`, and the `what` of the journal change that remembers it."""
QUESTION = "Number that they can call, such as a cell phone (leave empty if there is none)"
MAX_LENGTH = 100
_EVACUATED = ("room", "building")


class Phones(NamedTuple):
    number: str = ""
    are_down: bool = False
    """Whether a level in effect says that the center's phones are down, or that nobody is there."""
    must_ask: bool = False
    """Whether they are down, and nobody has been asked for another number since."""


def _down(outage: Outage | None) -> set[str]:
    """Return the conditions in effect that keep an ordinary call from being answered."""
    return {
        name
        for failure in queries.failures_in_effect(outage)
        for name in failure.level.down
        if _takes_phones(name)
    }


def _takes_phones(condition: str) -> bool:
    return condition in _EVACUATED or ("phone" in condition and "911" not in condition)


def were_down(outage: Outage) -> bool:
    """Whether any level in the outage, now or earlier, has taken the phones away."""
    changes = LevelChange.objects.filter(failure__outage=outage).select_related("failure")
    return any(_takes_phones(name) for change in changes if change.level_id for name in change.level.down)


def phones_in(outage: Outage | None) -> Phones:
    """Return the outage's number to call. One that was given before more phones failed may be one of them."""
    down = _down(outage)
    entries = journal.about(subjects.LOG(outage and outage.number))
    for entry in entries.filter(type__in=("staff.send", "notice.send")).reverse():
        for given in (change["value"] for change in entry.changes if change["what"] == NAME):
            if given["down"] and not down:
                # The number stood in for phones that are back.
                return Phones()
            is_current = down <= set(given["down"])
            return Phones(given["number"] if is_current else "", bool(down), must_ask=not is_current)
    return Phones("", bool(down), must_ask=bool(down))


def remember(outcome: Outcome, outage: Outage, number: str) -> Phones:
    """Keep a number for the rest of the outage. The action must also write to the outage's log."""
    down = _down(outage)
    outcome.changes.append(Change(what=NAME, was=None, value={"number": number, "down": sorted(down)}))
    return Phones(number, bool(down))
