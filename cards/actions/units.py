"""Sending units, and stamping their times."""

from cards import duty
from cards.actions import handoffs
from cards.actions.duty import change_duty
from cards.actions.forms import CallSign, OnCard, OnUnit, card_text
from cards.actions.work import Work, neighbours
from cards.models import Assignment, Card, Unit
from cards.vocabulary import STAMPS
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Instant
from dispatchfallback.core.times.readings import Doubt, Reading
from outages.actions.work import Timed


class DispatchForm(OnCard, Timed):
    unit = CallSign()
    busy = Choice("reassign", "stack", required=False)
    relay = handoffs.Place(required=False)


def dispatch(work: Work) -> None:
    card = work.card()
    call_sign, choice = work.data["unit"], work.data["busy"]
    when = work.when((card.received, None))
    # After a restore, the desk that closed the card may hand in its work before the one that sent the unit.
    is_overtaken = work.action.late == "replayed" and card.closed is not None and when.instant <= card.closed
    if card.closed and not is_overtaken:
        raise Conflict({"card": [f"{card} is closed. Reopen it to send {call_sign}."]})
    if any(unit.call_sign == call_sign for unit in card.units_on_it):
        raise Conflict({"unit": [f"{call_sign} is on {card} already."]})
    handoffs.before_dispatch(work, card, work.data["relay"])
    times = {"dispatched": make_ready(work, card, call_sign, when, choice)}
    work.new_assignment(card, call_sign, times | ({"cleared": Reading(card.closed)} if card.closed else {}))


def make_ready(work: Work, card: Card, call_sign: str, when: Reading, choice: str) -> Reading:
    """Deal with a unit's other calls. One that takes a call is on duty, whatever the board said.

    Late work cannot be asked what to do, and never clears a unit from a call that it was sent to since.
    So it is stacked, and the time that is returned says so.
    """
    standing = duty.standings(card.outage_id, work.reference, [call_sign]).get(call_sign)
    elsewhere, late = standing.turns if standing else [], work.action.late
    if elsewhere and not choice and not late:
        calls = " and ".join(f"{other.card} ({other.status_label.lower()})" for other in elsewhere)
        advice = "Reassign clears it from there; stack leaves it on both."
        raise Conflict({"busy": [f"{call_sign} is on {calls}. {advice}"]})
    since = [
        other for other in elsewhere if late and (other.dispatched or other.card.received) > when.instant
    ]
    if choice == "reassign":
        for other in (each for each in elsewhere if each not in since):
            work.set_time(other, "cleared", when)
    if standing and standing.duty != Unit.Duty.ON:
        change_duty(work, card.outage_id, call_sign, Unit.Duty.ON, {})
    if (late == "held" and (since if choice else elsewhere)) or work.action.earlier.get("stacked"):
        work.outcome.answer["stacked"] = True
        return Reading(when.instant, Doubt.STACKED)
    return when


class StampForm(OnUnit, Timed):
    stamp = Choice(*list(STAMPS)[1:])
    was = Instant(required=False)
    disposition = card_text("disposition")


def stamp(work: Work) -> None:
    card = work.card()
    name, disposition = work.data["stamp"], work.reference.disposition_code(work.data["disposition"])
    if disposition and name != "cleared":
        raise Invalid({"disposition": ["A disposition goes only with the stamp “cleared”."]})
    turns = work.turns(card)
    when = work.when(neighbours(card, name, turns[-1]))
    begun = [turn for turn in turns if turn.dispatched and turn.dispatched <= when.instant]
    turn = begun[-1] if begun else turns[0]
    current = turn.times[name]
    if "was" in work.action.sent and work.data["was"] != current:
        state = f"{clock.time_text(current)} already" if current else "now empty"
        raise Conflict({"was": [f"{turn}: {STAMPS[name].lower()} is {state}."]}, current=clock.iso(current))
    if current is None or work.data["at"] or work.data["time"]:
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


class PrimaryForm(OnUnit):
    pass


def name_primary(work: Work) -> None:
    card = work.card()
    set_primary(work, card, work.turns(card)[-1])


def set_primary(work: Work, card: Card, turn: Assignment | None) -> None:
    was, was_turn = str(card.units[0]), card.primary_id
    card.primary = turn
    card.save(update_fields=["primary"])
    work.log(card, "primary", was=was, value=str(card.units[0]), was_turn=was_turn, now_turn=card.primary_id)


class AcknowledgeForm(OnUnit):
    pass


def acknowledge(work: Work) -> None:
    """Restart a unit's welfare timer, or with no unit the call's waiting timer."""
    card = work.card()
    owner: Card | Assignment = work.turns(card)[-1] if work.data["unit"] or work.data["assignment"] else card
    # Never ahead of now, or a wrong clock could silence a timer for hours.
    owner.acknowledged = min(work.action.at, work.action.now)
    owner.save(update_fields=["acknowledged"])
    work.log(owner, "acknowledged", value=clock.iso(owner.acknowledged))
