"""Stores checked calls: one action each, a few to a transaction, so that a load can stop and resume."""

import time
import uuid
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from cards.actions.work import Work
from cards.loading.calls import Call
from cards.models import Card
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Action, Actor, Invalid, Outcome, record
from dispatchfallback.core.models import JournalEntry
from outages import actions as outage_actions
from outages import queries as outage_queries
from outages.models import Outage

# A writer in another process polls for SQLite's lock at most 25 ms apart for its first 128 ms, so
# with these a dispatcher's action waits for one step at most.
STEP_SECONDS = 0.06
PAUSE_SECONDS = 0.025


@dataclass
class Result:
    outage: Outage | None = None
    added: int = 0
    present: list[Card] = field(default_factory=list)
    differing: list[Card] = field(default_factory=list)
    """Cards loaded before, for which this file says something else. They are left as they are."""


def store(
    calls: list[Call], *, outage_option: str | None, actor: Actor, progress: Callable[[int], object]
) -> Result:
    """`outage_option` is a number, "new", or None for the open outage."""
    result = Result()
    present = _already_here(calls, result)
    to_add = deque(call for call in calls if call.action_id not in present)
    is_past = outage_option == "new"
    if outage_option and not is_past:
        result.outage = outage_queries.numbered(outage_option)
    elif to_add:
        result.outage = _resumable(result.present) if is_past else _open_outage(result.present)
    progress(len(present))

    def add(action: Action, call: Call) -> Outcome:
        work = Work(action)
        if result.outage is None:
            start = min(call.received.instant, action.now)
            if is_past:
                result.outage = outage_actions.start(
                    work.outcome, at=start, ended=max(c.last_time for c in calls)
                )
            else:
                result.outage = outage_actions.open_or_start(work.outcome, at=start)
        result.added += 1
        return _add(work, call, result.outage)

    while to_add:
        waiting = len(to_add)
        with journal.writing():
            deadline = time.monotonic() + STEP_SECONDS
            while to_add and time.monotonic() < deadline:
                call = to_add.popleft()
                action = Action(
                    id=call.action_id, type="card.load", actor=actor, sent={"digest": call.digest}
                )
                record(action, partial(add, call=call))
        progress(waiting - len(to_add))
        if to_add:
            time.sleep(PAUSE_SECONDS)
    return result


def _add(work: Work, call: Call, outage: Outage) -> Outcome:
    card = work.new_card(outage, call.received, external_id=call.external_id, **call.fields)
    for call_sign, times in call.turns:
        work.new_assignment(card, call_sign, times)
    for text in call.notes:
        work.new_note(card, text, at=card.received, note_id=uuid.uuid4())
    if call.closed:
        work.set_time(card, "closed", call.closed)
    work.outcome.at = card.received
    return work.outcome


def _already_here(calls: list[Call], result: Result) -> set[uuid.UUID]:
    """Calls loaded before, into any outage, and calls that were exported from this very database."""
    present = set()
    for start in range(0, len(calls), 400):
        chunk = calls[start : start + 400]
        ids = [call.action_id for call in chunk]
        loaded = Card.objects.in_bulk(ids, field_name="opened_by")
        ours = Card.objects.in_bulk([call.external_id for call in chunk], field_name="number")
        sent = dict(JournalEntry.objects.filter(action_id__in=ids).values_list("action_id", "sent"))
        for call in chunk:
            own = ours.get(call.external_id)
            card = loaded.get(call.action_id) or (
                own if own and own.received == call.received.instant else None
            )
            if card:
                present.add(call.action_id)
                result.present.append(card)
                if call.action_id in sent and sent[call.action_id]["digest"] != call.digest:
                    result.differing.append(card)
    return present


def _strangers(outage: Outage, present: list[Card]) -> int:
    return outage.cards.count() - len({card.pk for card in present if card.outage_id == outage.number})


def _open_outage(present: list[Card]) -> Outage | None:
    outage = outage_queries.open_outage()
    if outage and (count := _strangers(outage, present)):
        message = (
            f"The open outage already has cards from elsewhere ({count}), so say where these go. "
            f"--outage {outage.number} adds them to it; --outage new makes a separate, past outage. "
            "Nothing was stored."
        )
        raise Invalid({"outage": [message]})
    return outage


def _resumable(present: list[Card]) -> Outage | None:
    """The past outage that an interrupted load of this file had begun."""
    begun = Outage.objects.filter(number__in={card.outage_id for card in present}).exclude(ended=None)
    return next((outage for outage in begun if not _strangers(outage, present)), None)
