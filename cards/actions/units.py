"""Sending units, and stamping their times."""

from cards import queries
from cards.actions.forms import CallSign, OnCard, OnUnit, Timed, card_text
from cards.actions.work import Work, neighbours
from cards.vocabulary import STAMPS
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Action, Conflict, Invalid, Outcome
from dispatchfallback.core.actions.fields import Choice, Instant
from dispatchfallback.core.times.readings import Reading


class DispatchForm(OnCard, Timed):
    unit = CallSign()
    busy = Choice("reassign", "stack", required=False)


def dispatch(action: Action) -> Outcome:
    work = Work(action)
    card = work.card()
    call_sign, choice = action.data["unit"], action.data["busy"]
    if card.closed:
        raise Conflict({"card": [f"{card} is closed. Reopen it to send {call_sign}."]})
    if any(unit.call_sign == call_sign for unit in card.units_on_it):
        raise Conflict({"unit": [f"{call_sign} is on {card} already."]})
    when = work.when((card.received, None))
    elsewhere = queries.unfinished_assignments().filter(
        unit__outage=card.outage_id, unit__call_sign=call_sign
    )
    if elsewhere and not choice:
        calls = " and ".join(f"{other.card} ({other.status_label.lower()})" for other in elsewhere)
        advice = "Reassign clears it from there; stack leaves it on both."
        raise Conflict({"busy": [f"{call_sign} is on {calls}. {advice}"]})
    if choice == "reassign":
        for other in elsewhere:
            work.set_time(other, "cleared", when)
    work.new_assignment(card, call_sign, {"dispatched": when})
    return work.outcome


class StampForm(OnUnit, Timed):
    stamp = Choice(*list(STAMPS)[1:])
    was = Instant(required=False)
    disposition = card_text("disposition")


def stamp(action: Action) -> Outcome:
    work = Work(action)
    card = work.card()
    name, disposition = action.data["stamp"], action.data["disposition"]
    if disposition and name != "cleared":
        raise Invalid({"disposition": ["A disposition goes only with the stamp “cleared”."]})
    turns = work.turns(card)
    when = work.when(neighbours(card, name, turns[-1]))
    begun = [turn for turn in turns if turn.dispatched and turn.dispatched <= when.instant]
    turn = begun[-1] if begun else turns[0]
    current = turn.times[name]
    if "was" in action.sent and action.data["was"] != current:
        state = f"{clock.time_text(current)} already" if current else "now empty"
        raise Conflict({"was": [f"{turn}: {STAMPS[name].lower()} is {state}."]}, current=clock.iso(current))
    if current is None or action.data["at"] or action.data["time"]:
        work.set_time(turn, name, when)
    else:
        # Said twice with no time of its own: the first saying is the true one.
        work.log(turn, "repeated", value=name)
    if disposition:
        work.set_field(card, "disposition", disposition)
        if not card.closed and not card.units_on_it:
            # A back-dated clear must not close the card before another unit had left it.
            last = max(unit.cleared for unit in card.units if unit.cleared)
            work.set_time(card, "closed", when if when.instant >= last else Reading(last))
    return work.outcome
