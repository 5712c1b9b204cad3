"""What the report's first page says about the calls. It never gives an address or a caller's details."""

import heapq
from collections import Counter
from collections.abc import Sequence

from cards.reference import Reference
from cards.vocabulary import CANCELED
from catchup.review.tables import Section, count_text, moment_text
from catchup.review.timings import CallFacts

# These keep the summary to one page.
MAX_LISTED, MAX_TEXT_LENGTH = 5, 40
_CLOSED, _CANCELED, _IN_CAD, _OPEN = "closed", "canceled", "handed to CAD while still open", "still open"


def _ending(call: CallFacts) -> str:
    if call.closed:
        return _CANCELED if call.disposition == CANCELED else _CLOSED
    return _IN_CAD if call.in_cad else _OPEN


def endings_text(calls: Sequence[CallFacts]) -> str:
    """Return how many calls there were and how they ended, such as `3 calls: 2 closed, 1 still open.`"""
    if not calls:
        return "None."
    counts = Counter(map(_ending, calls))
    endings = ", ".join(
        f"{counts[each]} {each}" for each in (_CLOSED, _CANCELED, _IN_CAD, _OPEN) if counts[each]
    )
    unanswered = sum(not call.has_unit for call in calls)
    without = f" {count_text(unanswered, 'call')} had no unit recorded." if unanswered else ""
    return f"{count_text(len(calls), 'call')}: {endings}.{without}"


def most_urgent(calls: Sequence[CallFacts], reference: Reference) -> Section:
    """List the first calls in order of priority. Those with no priority are last."""
    ranks = {
        priority: (reference.lacks_priority(priority), reference.rank(priority))
        for priority in {call.timing.priority for call in calls}
    }
    listed = heapq.nsmallest(
        MAX_LISTED, calls, lambda call: (ranks[call.timing.priority], call.timing.received)
    )
    note = f"These are the first {len(listed)} of {len(calls)} calls, by priority and then by time received."
    return Section(
        "Most urgent calls",
        (("Card", 1.7), ("Received", 2.1), ("Call type", 2.3), ("Priority", 1), ("Outcome", 3.4)),
        [
            (
                call.number,
                moment_text(call.timing.received),
                _shortened(call.call_type) or "Not given",
                call.timing.priority or "None",
                _outcome(call),
            )
            for call in listed
        ],
        notes=[note] if len(calls) > len(listed) else [],
    )


def _outcome(call: CallFacts) -> str:
    ending = _ending(call)
    disposition = f": {_shortened(call.disposition)}" if ending == _CLOSED and call.disposition else ""
    without = "" if call.has_unit else " No unit was recorded."
    return f"{ending[0].upper()}{ending[1:]}{disposition}.{without}"


def _shortened(text: str) -> str:
    return text if len(text) <= MAX_TEXT_LENGTH else f"{text[: MAX_TEXT_LENGTH - 1]}…"
