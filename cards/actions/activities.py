"""What a unit does apart from its calls' times: busy, back in service, a change of place, an emergency.

`Unit.state` has whichever of these keys apply. Times are ISO 8601.

- `since`: when it last went busy, out of service or back in service.
- `activity` and `minutes`: what it is busy with, and its own timer for that.
- `place`: where it is when it is not on a call.
- `checked`: its last status check when it was not on a call.
- `relay`: the relay that it holds.
- `emergency`: when it called for help. `emergency_place` and `emergency_card` outlast its being cleared.
"""

from django import forms

from cards import duty, queries, questions
from cards.actions import alerts, conflicts
from cards.actions.duty import NOT_BUSY, change_state, is_overtaken, put_on_duty
from cards.actions.forms import CallSign, OnUnit, detail_text
from cards.actions.work import Work
from cards.models import Assignment, Card, Relay
from cards.vocabulary import EMERGENCY_TYPE, at_place
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from outages.actions.work import Timed

MAX_MINUTES = 1440


def unit_of(work: Work, *, must_be_seen: bool = False) -> tuple[int, duty.Standing]:
    """The outage, and the unit that the action names. One that is not on the board is put there.

    Only what must be seen starts a new outage, if its own has ended.
    """
    outage = (work.live_outage() if must_be_seen else work.outage()).number
    call_sign = work.call_sign(outage, work.data["unit"])
    return outage, work.standing(outage, call_sign) or duty.standing_of(call_sign, None, None)


def moment(work: Work) -> str | None:
    """When it happened, but never ahead of now, or a wrong clock could silence a timer for hours."""
    return clock.iso(min(work.when().instant, work.action.now))


class UnitForm(Timed):
    unit = CallSign()


class BusyForm(UnitForm):
    activity = Text(required=False, max_length=60)
    place = detail_text("place")
    minutes = forms.IntegerField(required=False, min_value=1, max_value=MAX_MINUTES)


def go_busy(work: Work) -> None:
    outage, unit = unit_of(work)
    activity = work.data["activity"] or "Busy"
    if is_overtaken(work, unit):
        return
    if unit.turns:
        card = unit.turns[0].card
        if not work.is_held:
            raise Conflict(
                {"unit": [f"{unit.call_sign} is on #{card.short_number}. Clear it from there first."]}
            )
        said = f"{alerts.said_late(work, work.action.at)} had {unit.call_sign} busy ({activity})"
        alerts.report_conflict(work, card, f"{said}, but it is still on this call.")
    details = {"activity": activity, "place": work.data["place"], "minutes": work.data["minutes"]}
    change_state(work, outage, unit.call_sign, **NOT_BUSY | details, since=moment(work))
    put_on_duty(work, outage, unit)


def go_available(work: Work) -> None:
    outage, unit = unit_of(work)
    if is_overtaken(work, unit):
        return
    if unit.turns and not work.is_held:
        number = unit.turns[0].card.short_number
        raise Conflict({"unit": [f"{unit.call_sign} is on #{number}. Clear it from there instead."]})
    change_state(work, outage, unit.call_sign, **NOT_BUSY, since=moment(work))
    put_on_duty(work, outage, unit)


class CheckForm(Envelope):
    unit = CallSign()


def check(work: Work) -> None:
    """A status check of a unit wherever it is, which restarts all of its timers."""
    outage, unit = unit_of(work)
    for turn in unit.turns:
        if not turn.acknowledged or turn.acknowledged <= work.action.at:
            work.about(turn.card)
            work.set_acknowledged(turn, work.action.at)
    if not unit.turns and not _is_heard_since(work, unit):
        change_state(work, outage, unit.call_sign, checked=moment(work))


def _is_heard_since(work: Work, unit: duty.Standing) -> bool:
    return work.is_held and (unit.time_of("checked") or work.action.at) > work.action.at


class MoveForm(OnUnit, Timed):
    card = Text(required=False, max_length=60)
    unit = CallSign()
    place = detail_text("place", required=True)


def move(work: Work) -> None:
    """The call keeps its address. Hearing from the unit also counts as a status check."""
    if work.data["card"]:
        turn = work.turns(work.card())[-1]
        conflicts.put_back(work, turn, work.when().instant, f"at {work.data['place']}")
    else:
        outage, unit = unit_of(work)
        if not unit.turns:
            _move_off_call(work, outage, unit)
            return
        turn = _whole(work, unit.turns[0])
    # A status or a place that is later than this says better where the unit is now.
    latest = filter(None, (turn.since, turn.acknowledged if turn.place else None))
    if work.is_held and max(latest, default=work.action.at) > work.action.at:
        _say_old_place(work, str(turn))
    else:
        work.set_detail(turn, "place", work.data["place"])
        if turn.unit and "emergency" in turn.unit.state:
            change_state(work, turn.card.outage_id, turn.call_sign, emergency_place=work.data["place"])
    _hear_from(work, turn)


def _hear_from(work: Work, turn: Assignment) -> None:
    work.set_acknowledged(turn, max(filter(None, (work.when().instant, turn.acknowledged))), implied=True)


def _move_off_call(work: Work, outage: int, unit: duty.Standing) -> None:
    has_changed = work.is_held and (unit.since or work.action.at) > work.action.at
    if has_changed or ("place" in unit.state and _is_heard_since(work, unit)):
        _say_old_place(work, unit.call_sign)
    else:
        change_state(work, outage, unit.call_sign, place=work.data["place"], checked=moment(work))


def _say_old_place(work: Work, name: str) -> None:
    work.say(f"{name} was at {work.data['place']} at {clock.time_text(work.action.at)}, and has moved since")


def _whole(work: Work, turn: Assignment) -> Assignment:
    card = queries.whole_cards().get(pk=turn.card_id)
    work.about(card)
    return next(each for each in card.turns if each == turn)


class EmergencyForm(UnitForm):
    place = detail_text("place")
    over = Choice("yes", required=False)


def emergency(work: Work) -> None:
    """It is never refused. A unit with no call gets one, so that help can be dispatched to it."""
    outage, unit = unit_of(work, must_be_seen=not work.data["over"])
    name, began, when = unit.call_sign, unit.time_of("emergency"), work.when()
    turn = _whole(work, unit.turns[0]) if unit.turns and unit.status != "in_cad" else None
    if work.data["over"]:
        if not began and not work.action.late:
            raise Conflict({"unit": [f"{name} has no emergency."]})
        # A late "over" is about an earlier emergency than one that began after it.
        if began and not (work.is_held and began > work.action.at):
            card = turn.card if turn else queries.find(unit.state.get("emergency_card", ""))
            change_state(work, outage, name, emergency=None, emergency_place=None, emergency_card=None)
            _tell(work, card, f"{name} is safe, and its emergency is over")
        return
    place = work.data["place"] or unit.place
    is_replayed = work.action.late == "replayed"
    # After a restore, the work that put it on its call, or took it off, may not have come back yet.
    # A label says that its desk was cut off and knew of no call, so it may have sent help to the new card.
    if work.did_before("opened") or work.did_before("label") or (turn is None and not is_replayed):
        work.remember("opened")
        fields = {"location": place, "call_type": EMERGENCY_TYPE, "narrative": f"{name} needs help."}
        priority = work.reference.assumed_priority.code
        card = work.new_card(
            work.live_outage(), when, origin=Card.Origin.OFFICER, priority=priority, **fields
        )
        turn = work.new_assignment(card, name, {"arrived": when}, found_as="en_route")
        put_on_duty(work, outage, unit)
    elif turn:
        work.set_detail(turn, "place", work.data["place"] or turn.place)
        _hear_from(work, turn)
        urgent = work.reference.assumed_priority.code
        if urgent and work.reference.rank(urgent) < work.reference.rank(turn.card.priority):
            work.set_field(turn.card, "priority", urgent)
    card = turn.card if turn else None
    where = {"emergency_place": place, "emergency_card": card and card.number}
    change_state(work, outage, name, **NOT_BUSY, **where, emergency=clock.iso(began) or moment(work))
    _tell(work, card, f"EMERGENCY: {name} needs help {at_place(place)}")


def _tell(work: Work, card: Card | None, sentence: str) -> None:
    work.say(f"{sentence} ({card})" if card else sentence)
    if card := card or queries.find(work.action.earlier.get("card", "")):
        work.about(card)
        work.new_note(card, sentence, at=work.when().instant, note_id=work.action.id)


def follow_relay(work: Work, relay: Relay) -> None:
    """A unit that holds a relay is not available, so the board shows it as busy there."""
    for name, unit in duty.standings(relay.outage_id, work.reference).items():
        holds = not relay.stood_down and questions.names_unit(relay.holder, name)
        if holds != (unit.state.get("relay") == relay.name):
            change_state(work, relay.outage_id, name, relay=relay.name if holds else None, since=moment(work))
