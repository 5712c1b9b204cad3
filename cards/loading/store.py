"""Saves checked calls with one action each, so that an interrupted load can be resumed."""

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
from outages.actions import lifecycle
from outages.models import Outage


@dataclass
class Load:
    calls: list[Call]
    is_past: bool
    outage: Outage | None = None
    """The outage to load into. If it is None, saving the first card starts one."""
    new: list[Call] = field(default_factory=list)
    present: list[Card] = field(default_factory=list)
    differing: list[Card] = field(default_factory=list)
    """Cards that were loaded earlier and differ from this file. They are not changed."""


def prepare(calls: list[Call], outage_option: str) -> Load:
    """Work out which calls are new, and which outage they go into.

    `outage_option` is an outage number, "new" for a separate past outage, or empty for the open outage.
    """
    load = Load(calls, is_past=outage_option == "new")
    present = _already_here(calls, load)
    load.new = [call for call in calls if call.action_id not in present]
    if outage_option and not load.is_past:
        load.outage = outage_queries.outage_by_number(outage_option)
        if load.outage.is_drill:
            raise Invalid(
                {
                    "outage": [
                        f"{load.outage} is a drill. To play a file in a drill, choose the file when you "
                        "start the drill."
                    ]
                }
            )
    elif load.new:
        load.outage = _resumable(load.present) if load.is_past else _open_outage(load.present)
    return load


def store(load: Load, actor: Actor, progress: Progress) -> None:
    def add(action: Action, call: Call) -> Outcome:
        work = Work(action)
        start = min(call.received.instant, action.now)
        if load.outage is None and load.is_past:
            load.outage = lifecycle.start(work.outcome, at=start, ended=max(c.last_time for c in load.calls))
        load.outage = load.outage or lifecycle.open_or_start(work.outcome, at=start)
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
    for index, (call_sign, times) in enumerate(call.assignments):
        was_already_assigned = call.origin and "dispatched" not in times
        found_as = (
            SELF_ASSIGNED if index in call.self_assigned else "dispatched" if was_already_assigned else ""
        )
        work.new_assignment(card, call_sign, times, found_as=found_as, details=call.details.get(index))
    for text in call.notes:
        work.new_note(card, text, at=card.received, note_id=uuid.uuid4())
    if call.closed:
        work.set_time(card, "closed", call.closed)
    work.outcome.at = card.received
    return work.finish()


def _already_here(calls: list[Call], load: Load) -> set[uuid.UUID]:
    """Return the action ids of calls that are already in the database, and add their cards to `load`.

    These are calls that were loaded earlier, into any outage, and calls that were exported from this
    database.
    """
    present = set()
    for start in range(0, len(calls), 400):
        chunk = calls[start : start + 400]
        ids = [call.action_id for call in chunk]
        loaded = Card.objects.in_bulk(ids, field_name="opened_by")
        by_number = Card.objects.in_bulk([call.external_id for call in chunk], field_name="number")
        sent = dict(JournalEntry.objects.filter(action_id__in=ids).values_list("action_id", "sent"))
        for call in chunk:
            same_number = by_number.get(call.external_id)
            card = loaded.get(call.action_id) or (
                same_number if same_number and same_number.received == call.received.instant else None
            )
            if card:
                present.add(call.action_id)
                load.present.append(card)
                if call.action_id in sent and sent[call.action_id]["digest"] != call.digest:
                    load.differing.append(card)
    return present


def _count_other_cards(outage: Outage, present: list[Card]) -> int:
    """Count the outage's cards that are not in this file."""
    return outage.cards.count() - len({card.pk for card in present if card.outage_id == outage.number})


def _open_outage(present: list[Card]) -> Outage | None:
    outage = outage_queries.open_outage()
    if outage and (count := _count_other_cards(outage, present)):
        message = (
            f"The open outage already has other cards ({count}), so choose where to load this file. "
            f"Add it to outage {outage.number} (--outage {outage.number}), or load it as a separate, "
            "past outage (--outage new). Nothing was saved."
        )
        raise Invalid({"outage": [message]})
    return outage


def _resumable(present: list[Card]) -> Outage | None:
    """Return the past outage that an interrupted load of this file started, if there is one."""
    past_outages = Outage.objects.filter(number__in={card.outage_id for card in present}).exclude(ended=None)
    return next((outage for outage in past_outages if not _count_other_cards(outage, present)), None)
