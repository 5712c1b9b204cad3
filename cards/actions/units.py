"""Sending units, and stamping their times."""

from cards import questions
from cards.actions import alerts, conflicts, handoffs
from cards.actions.duty import NOT_BUSY, change_state, put_on_duty
from cards.actions.forms import CallSign, Confirmable, Mileage, OnCard, OnUnit, card_text, detail_text
from cards.actions.work import Work, neighbours, turns_of
from cards.changes import What
from cards.models import Assignment, Card
from cards.statuses import STAMPS, STATUSES
from cards.vocabulary import SELF_ASSIGNED
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Instant
from dispatchfallback.core.times.readings import Doubt, Reading
from outages.actions.work import Timed

TRANSPORT_DETAILS = ("destination", "start_mileage", "end_mileage")


class DispatchForm(OnCard, Timed, Confirmable):
    unit = CallSign()
    busy = Choice("reassign", "stack", required=False)
    relay = handoffs.Place(required=False)


def dispatch(work: Work) -> None:
    _put_on_call(work, work.card(), "dispatched")


class JoinForm(DispatchForm):
    status = Choice("en_route", "arrived", required=False)


def join(work: Work) -> None:
    """A unit puts itself on a call. Nobody dispatched it, so it has no dispatched time."""
    _put_on_call(work, work.card(), work.data["status"] or "en_route")


def _put_on_call(work: Work, card: Card, stamp: str) -> None:
    call_sign, when = work.call_sign(card.outage_id, work.data["unit"]), work.when((card.received, None))
    if work.is_held:
        for turn in card.turns:
            # Two desks that could not see each other have both put it on this call.
            if turn.call_sign == call_sign and (turn.cleared is None or turn.cleared > when.instant):
                _stamp_again(work, turn, stamp, when)
                return
        if (card.closed or card.off_board) and conflicts.may_put_back(work):
            conflicts.reopen(work, card, when.instant, f"{call_sign} {STATUSES[stamp].label.lower()}")
    # After a restore, the desk that closed the card may hand in its work before the one that sent the unit.
    is_overtaken = work.action.late == "replayed" and card.closed is not None and when.instant <= card.closed
    if card.closed and not is_overtaken:
        raise Conflict({"card": [f"{card} is closed. Reopen it to send {call_sign}."]})
    if any(unit.call_sign == call_sign for unit in card.units_on_it):
        raise Conflict({"unit": [f"{call_sign} is on {card} already."]})
    # A unit that is rolling must be on the board, even if the rule for diverted calls was not kept.
    if work.data.get("relay") or (stamp == "dispatched" and not work.is_held):
        handoffs.before_dispatch(work, card, work.data["relay"])
    times = {stamp: make_ready(work, card, call_sign, when, work.data.get("busy", ""))}
    times |= {"cleared": Reading(card.closed)} if card.closed else {}
    if not card.closed:
        # CAD does not know of this unit until it is given the correction, so its timer must run here.
        work.set_flag(card, What.OFF_BOARD, False)
    work.new_assignment(card, call_sign, times, found_as="" if stamp == "dispatched" else SELF_ASSIGNED)


def _stamp_again(work: Work, turn: Assignment, stamp: str, when: Reading) -> None:
    """The first time stands, but the second is still a sign that the unit was on the call then."""
    if turn.times[stamp] is None and stamp != "dispatched":
        work.set_time(turn, stamp, when)
        return
    work.log(turn, What.REPEATED, value=stamp)
    if stamp != "cleared" and when.instant > (turn.acknowledged or turn.began or turn.card.received):
        work.set_acknowledged(turn, when.instant, implied=True)


def make_ready(work: Work, card: Card, call_sign: str, when: Reading, choice: str) -> Reading:
    """Deal with a unit's other calls. One that takes a call is on duty and not busy, whatever the board said.

    Late work cannot be asked what to do, and never clears a unit from a call that it has been on since.
    So it is stacked, the time that is returned says so, and the card gets an alert.
    """
    call_sign = work.call_sign(card.outage_id, call_sign)
    standing = work.standing(card.outage_id, call_sign)
    elsewhere, late = standing.turns if standing else [], work.action.late
    if elsewhere and not choice and not late:
        calls = " and ".join(f"{other.card} ({other.status_label.lower()})" for other in elsewhere)
        advice = "Reassign clears it from there; stack leaves it on both."
        raise Conflict({"busy": [f"{call_sign} is on {calls}. {advice}"]})
    if work.is_asking:
        work.ask(questions.before_sending(card.outage_id, call_sign, standing))
    since = [other for other in elsewhere if late and (other.last_sign or other.card.received) > when.instant]
    if choice == "reassign":
        for other in (each for each in elsewhere if each not in since):
            work.set_time(other, "cleared", when)
    if standing:
        put_on_duty(work, card.outage_id, standing)
        is_busy_since = late and (standing.time_of("since") or when.instant) > when.instant
        if standing.state.keys() & NOT_BUSY and not is_busy_since:
            change_state(work, card.outage_id, call_sign, **NOT_BUSY)
    if (late == "held" and (since if choice else elsewhere)) or work.action.earlier.get("stacked"):
        work.outcome.answer["stacked"] = True
        others = " and ".join(_named(other.card) for other in elsewhere)
        if work.is_held and elsewhere:
            said = f"{alerts.said_late(work, when.instant)} put {call_sign} on {_named(card)}"
            sentence = f"{said}, but it is on {others} too. Ask which call it has."
            both = [[each.number, each.short_number] for each in (card, *(turn.card for turn in elsewhere))]
            alerts.report_conflict(work, card, sentence, unit=call_sign, calls=both)
        return Reading(when.instant, Doubt.STACKED)
    return when


def _named(card: Card) -> str:
    """Its number may be seconds old, so it is not enough."""
    about = ", ".join(filter(None, (card.call_type, card.location[:60])))
    return f"#{card.short_number}{f' ({about})' if about else ''}"


class StampForm(OnUnit, Timed):
    stamp = Choice(*list(STAMPS)[1:])
    was = Instant(required=False)
    disposition = card_text("disposition")
    destination = detail_text("destination")
    mileage = Mileage()


def stamp(work: Work) -> None:
    card = work.card()
    name, disposition = work.data["stamp"], work.reference.disposition_code(work.data["disposition"])
    if disposition and name != "cleared":
        raise Invalid({"disposition": ["A disposition goes only with the stamp “cleared”."]})
    for field in ("destination", "mileage"):
        if work.data[field] and name not in ("transporting", "at_hospital"):
            raise Invalid({field: [f"A {field} goes only with a transport's stamps."]})
    if name != "cleared" and conflicts.may_put_back(work) and _is_a_stranger(work, card):
        card = _bring_onto(work, card, name)
    turns = work.turns(card)
    when = work.when(neighbours(card, name, turns[-1]))
    begun = [turn for turn in turns if turn.began and turn.began <= when.instant]
    turn = begun[-1] if begun else turns[0]
    if name == "cleared" and conflicts.stops_clearing(work, turn):
        return
    is_back = name != "cleared" and conflicts.put_back(work, turn, when.instant, STATUSES[name].label.lower())
    _set_stamp(work, turn, name, when, may_repeat=is_back or work.is_held)
    if work.data["destination"]:
        work.set_detail(turn, "destination", work.data["destination"])
    if work.data["mileage"]:
        work.set_detail(
            turn, "start_mileage" if name == "transporting" else "end_mileage", work.data["mileage"]
        )
    if disposition and not conflicts.stops_disposing(work, card, disposition):
        work.set_field(card, "disposition", disposition)
        if not card.closed and not card.units_on_it and not conflicts.stops_closing(work, card, disposition):
            # A back-dated clear must not close the card before another unit had left it.
            last = max(unit.cleared for unit in card.units if unit.cleared)
            work.set_time(card, "closed", when if when.instant >= last else Reading(last))


def _is_a_stranger(work: Work, card: Card) -> bool:
    """Whether the unit has no turn on the card, even one whose call sign has been corrected since."""
    call_sign, pk = work.data["unit"], work.data["assignment"]
    return bool(call_sign) and not turns_of(card, call_sign) and all(each.pk != pk for each in card.turns)


def _bring_onto(work: Work, card: Card, stamp: str) -> Card:
    """A late stamp of a unit that is not on the card shows that it is on the call after all."""
    call_sign, when = work.call_sign(card.outage_id, work.data["unit"]), work.when()
    conflicts.reopen(
        work, card, when.instant, f"{call_sign} {STATUSES[stamp].label.lower()}, though it was not sent"
    )
    make_ready(work, card, call_sign, when, "stack")
    work.new_assignment(card, call_sign, {}, found_as=SELF_ASSIGNED)
    return work.card()


def _set_stamp(work: Work, turn: Assignment, name: str, when: Reading, *, may_repeat: bool) -> None:
    current = turn.times[name]
    if "was" in work.action.sent and work.data["was"] != current:
        if may_repeat and work.data["was"] is None:
            _stamp_again(work, turn, name, when)
            return
        state = f"{clock.time_text(current)} already" if current else "now empty"
        raise Conflict({"was": [f"{turn}: {STAMPS[name].lower()} is {state}."]}, current=clock.iso(current))
    if current is None or work.data["at"] or work.data["time"]:
        status = turn.status
        work.set_time(turn, name, when)
        # A new status says where the unit is now, unless it has been heard from since.
        if name != "cleared" and turn.status != status and turn.last_sign == when.instant:
            work.set_detail(turn, "place", turn.place_of_help if name == "arrived" else "")
    else:
        # Said twice with no time of its own: the first saying is the true one.
        work.log(turn, What.REPEATED, value=name)


class TransportForm(OnUnit):
    destination = detail_text("destination")
    start_mileage = Mileage()
    end_mileage = Mileage()


def correct_transport(work: Work) -> None:
    """Give or correct the destination and mileage, with no stamp. What is left out stays as it is."""
    turn = work.turns(work.card())[-1]
    for name in (name for name in TRANSPORT_DETAILS if name in work.action.sent):
        work.set_detail(turn, name, work.data[name])


class PrimaryForm(OnUnit):
    pass


def name_primary(work: Work) -> None:
    card = work.card()
    set_primary(work, card, work.turns(card)[-1])


def set_primary(work: Work, card: Card, turn: Assignment | None) -> None:
    was, was_turn = str(card.units[0]), card.primary_id
    card.primary = turn
    card.save(update_fields=["primary"])
    work.log(
        card, What.PRIMARY, was=was, value=str(card.units[0]), was_turn=was_turn, now_turn=card.primary_id
    )


class AcknowledgeForm(OnUnit):
    pass


def acknowledge(work: Work) -> None:
    """Restart a unit's timer on this call, or with no unit the call's own."""
    card = work.card()
    owner: Card | Assignment = work.turns(card)[-1] if work.data["unit"] or work.data["assignment"] else card
    if work.action.late and isinstance(owner, Assignment):
        conflicts.put_back(work, owner, work.action.at, "answer a status check")
    latest = owner.acknowledged if work.is_held else None
    work.set_acknowledged(owner, max(work.action.at, latest or work.action.at))
