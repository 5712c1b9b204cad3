"""Stores checked calls, one action each, so that a load can stop and resume."""

import uuid
from dataclasses import dataclass, field
from functools import partial

from cards.actions.work import Work
from cards.changes import What
from cards.loading.calls import Call
from cards.models import Card
from cards.vocabulary import SELF_ASSIGNED
from dispatchfallback.core.actions import Action, Actor, Invalid, Outcome, record
from dispatchfallback.core.loading.loaders import Progress, in_short_steps
from dispatchfallback.core.models import JournalEntry
from outages import queries as outage_queries
from outages.actions import lifetime
from outages.models import Outage


@dataclass
class Load:
    calls: list[Call]
    is_past: bool
    outage: Outage | None = None
    """None until the first card starts one."""
    new: list[Call] = field(default_factory=list)
    present: list[Card] = field(default_factory=list)
    differing: list[Card] = field(default_factory=list)
    """Cards loaded before, for which this file says something else. They are left as they are."""


def prepare(calls: list[Call], outage_option: str) -> Load:
    """`outage_option` is a number, "new", or empty for the open outage."""
    load = Load(calls, is_past=outage_option == "new")
    present = _already_here(calls, load)
    load.new = [call for call in calls if call.action_id not in present]
    if outage_option and not load.is_past:
        load.outage = outage_queries.numbered(outage_option)
        if load.outage.is_drill:
            raise Invalid(
                {"outage": [f"{load.outage} is a drill. A drill plays a file that is given when it starts."]}
            )
    elif load.new:
        load.outage = _resumable(load.present) if load.is_past else _open_outage(load.present)
    return load


def store(load: Load, actor: Actor, progress: Progress) -> None:
    def add(action: Action, call: Call) -> Outcome:
        work = Work(action)
        start = min(call.received.instant, action.now)
        if load.outage is None and load.is_past:
            load.outage = lifetime.start(work.outcome, at=start, ended=max(c.last_time for c in load.calls))
        load.outage = load.outage or lifetime.open_or_start(work.outcome, at=start)
        return _add(work, call, load.outage)

    def store_one(call: Call) -> None:
        action = Action(id=call.action_id, type="card.load", actor=actor, sent={"digest": call.digest})
        record(action, partial(add, call=call))

    in_short_steps(load.new, store_one, progress)


def _add(work: Work, call: Call, outage: Outage) -> Outcome:
    card = work.new_card(
        outage, call.received, external_id=call.external_id, origin=call.origin, **call.fields
    )
    work.set_flag(card, What.INCOMPLETE, call.incomplete)
    for index, (call_sign, times) in enumerate(call.turns):
        found_there = call.origin and "dispatched" not in times
        found_as = SELF_ASSIGNED if index in call.self_assigned else "dispatched" if found_there else ""
        work.new_assignment(card, call_sign, times, found_as=found_as, details=call.details.get(index))
    for text in call.notes:
        work.new_note(card, text, at=card.received, note_id=uuid.uuid4())
    if call.closed:
        work.set_time(card, "closed", call.closed)
    work.outcome.at = card.received
    return work.finish()


def _already_here(calls: list[Call], load: Load) -> set[uuid.UUID]:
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
                load.present.append(card)
                if call.action_id in sent and sent[call.action_id]["digest"] != call.digest:
                    load.differing.append(card)
    return present


def _strangers(outage: Outage, present: list[Card]) -> int:
    return outage.cards.count() - len({card.pk for card in present if card.outage_id == outage.number})


def _open_outage(present: list[Card]) -> Outage | None:
    outage = outage_queries.open_outage()
    if outage and (count := _strangers(outage, present)):
        message = (
            f"The open outage already has cards from elsewhere ({count}), so say where these go. "
            f"They can join outage {outage.number} (--outage {outage.number}), or make a "
            "separate, past outage "
            "(--outage new). Nothing was stored."
        )
        raise Invalid({"outage": [message]})
    return outage


def _resumable(present: list[Card]) -> Outage | None:
    """The past outage that an interrupted load of this file had begun."""
    begun = Outage.objects.filter(number__in={card.outage_id for card in present}).exclude(ended=None)
    return next((outage for outage in begun if not _strangers(outage, present)), None)
