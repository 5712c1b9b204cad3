"""Unit actions other than call times: going busy, going back in service, moving, and emergencies.

`Unit.state` has whichever of these keys apply. Times are in ISO 8601.

- `since`: when the unit last went busy, out of service or back in service.
- `activity` and `minutes`: what the unit is busy with, and the length of its timer for that activity.
- `place`: where the unit is when it is not on a call.
- `checked`: the time of its last status check when it was not on a call.
- `relay`: the relay location that it is staffing.
- `emergency`: when it called for help. `emergency_place` and `emergency_card` are kept even if the unit is
  cleared from the call.
"""

from django import forms

from cards import duty, queries, questions
from cards.actions import alerts, conflicts
from cards.actions.duty import NOT_BUSY, change_state, has_newer_status, put_on_duty
from cards.actions.forms import CallSign, OnUnit, detail_text
from cards.actions.work import Work
from cards.models import Assignment, Card, Relay
from cards.vocabulary import EMERGENCY_TYPE, at_place
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from outages.actions.work import TimedForm

MAX_MINUTES = 1440


def unit_of(work: Work, *, may_start_outage: bool = False) -> tuple[int, duty.BoardUnit]:
    """Return the outage's number and the status of the unit that the action names.

    A unit that is not on the board gets a blank status. If the action's outage has ended, a new one is
    started only when `may_start_outage` is true, as it is for an emergency.
    """
    outage = (work.live_outage() if may_start_outage else work.outage()).number
    call_sign = work.call_sign(outage, work.data["unit"])
    return outage, work.board_unit(outage, call_sign) or duty.board_unit_of(call_sign, None, None)


def action_time(work: Work) -> str | None:
    """Return when the action happened, capped at now so that a fast clock cannot silence a timer."""
    return clock.iso(min(work.when().instant, work.action.now))


class UnitForm(TimedForm):
    unit = CallSign()


class BusyForm(UnitForm):
    activity = Text(required=False, max_length=60)
    place = detail_text("place")
    minutes = forms.IntegerField(required=False, min_value=1, max_value=MAX_MINUTES)


def go_busy(work: Work) -> None:
    outage, unit = unit_of(work)
    activity = work.data["activity"] or "Busy"
    if has_newer_status(work, unit):
        return
    if unit.assignments:
        card = unit.assignments[0].card
        if not work.was_offline:
            raise Conflict(
                {"unit": [f"{unit.call_sign} is on #{card.short_number}. Clear it from that call first."]}
            )
        attempt = (
            f"{alerts.late_action_intro(work, work.action.at)} marked {unit.call_sign} busy ({activity})"
        )
        alerts.report_conflict(work, card, f"{attempt}, but the unit is still on this call.")
    details = {"activity": activity, "place": work.data["place"], "minutes": work.data["minutes"]}
    change_state(work, outage, unit.call_sign, **NOT_BUSY | details, since=action_time(work))
    put_on_duty(work, outage, unit)


def go_available(work: Work) -> None:
    outage, unit = unit_of(work)
    if has_newer_status(work, unit):
        return
    if unit.assignments and not work.was_offline:
        number = unit.assignments[0].card.short_number
        raise Conflict({"unit": [f"{unit.call_sign} is on #{number}. Clear it from that call instead."]})
    change_state(work, outage, unit.call_sign, **NOT_BUSY, since=action_time(work))
    put_on_duty(work, outage, unit)


class CheckForm(Envelope):
    unit = CallSign()


def check(work: Work) -> None:
    """Record a status check of a unit, on or off a call. This restarts all of the unit's timers."""
    outage, unit = unit_of(work)
    for assignment in unit.assignments:
        if not assignment.acknowledged or assignment.acknowledged <= work.action.at:
            work.set_answer_card(assignment.card)
            work.set_acknowledged(assignment, work.action.at)
    if not unit.assignments and not _was_checked_later(work, unit):
        change_state(work, outage, unit.call_sign, checked=action_time(work))


def _was_checked_later(work: Work, unit: duty.BoardUnit) -> bool:
    """Whether this is an offline action and the unit has had a later status check."""
    return work.was_offline and (unit.time_of("checked") or work.action.at) > work.action.at


class MoveForm(OnUnit, TimedForm):
    card = Text(required=False, max_length=60)
    unit = CallSign()
    place = detail_text("place", required=True)


def move(work: Work) -> None:
    """Change a unit's location, but not its call's address. This also counts as a status check."""
    if work.data["card"]:
        assignment = work.named_assignments(work.card())[-1]
        conflicts.put_back(work, assignment, work.when().instant, f"at {work.data['place']}")
    else:
        outage, unit = unit_of(work)
        if not unit.assignments:
            _move_off_call(work, outage, unit)
            return
        assignment = _with_whole_card(work, unit.assignments[0])
    # If the unit has a later status or location, that is a better guide to where it is now, so the late
    # location only goes in the log.
    latest = filter(None, (assignment.since, assignment.acknowledged if assignment.place else None))
    if work.was_offline and max(latest, default=work.action.at) > work.action.at:
        _log_outdated_place(work, str(assignment))
    else:
        work.set_detail(assignment, "place", work.data["place"])
        if assignment.unit and "emergency" in assignment.unit.state:
            change_state(
                work, assignment.card.outage_id, assignment.call_sign, emergency_place=work.data["place"]
            )
    _restart_timer(work, assignment)


def _restart_timer(work: Work, assignment: Assignment) -> None:
    """Restart the unit's timer on this call, unless a later status check has already done so."""
    work.set_acknowledged(
        assignment, max(filter(None, (work.when().instant, assignment.acknowledged))), implied=True
    )


def _move_off_call(work: Work, outage: int, unit: duty.BoardUnit) -> None:
    has_changed = work.was_offline and (unit.since or work.action.at) > work.action.at
    if has_changed or ("place" in unit.state and _was_checked_later(work, unit)):
        _log_outdated_place(work, unit.call_sign)
    else:
        change_state(work, outage, unit.call_sign, place=work.data["place"], checked=action_time(work))


def _log_outdated_place(work: Work, name: str) -> None:
    work.write_to_log(
        f"{name} was at {work.data['place']} at {clock.time_text(work.action.at)} and has moved since"
    )


def _with_whole_card(work: Work, assignment: Assignment) -> Assignment:
    """Reload the assignment with its whole card, and make that the card in the action's answer."""
    card = queries.whole_cards().get(pk=assignment.card_id)
    work.set_answer_card(card)
    return next(each for each in card.ordered_assignments if each == assignment)


class EmergencyForm(UnitForm):
    place = detail_text("place")
    over = Choice("yes", required=False)


def emergency(work: Work) -> None:
    """Start or end a unit's emergency.

    Starting one is never refused. If the unit is not on a call, a card is opened for it so that help can be
    dispatched.
    """
    outage, unit = unit_of(work, may_start_outage=not work.data["over"])
    call_sign, began, when = unit.call_sign, unit.time_of("emergency"), work.when()
    assignment = (
        _with_whole_card(work, unit.assignments[0]) if unit.assignments and unit.status != "in_cad" else None
    )
    if work.data["over"]:
        if not began and not work.action.late:
            raise Conflict({"unit": [f"{call_sign} has no emergency."]})
        # If the current emergency began after a late "over" was entered, that "over" was about an earlier
        # emergency and must not end this one.
        if began and not (work.was_offline and began > work.action.at):
            card = assignment.card if assignment else queries.find(unit.state.get("emergency_card", ""))
            change_state(work, outage, call_sign, emergency=None, emergency_place=None, emergency_card=None)
            _log_and_note(work, card, f"{call_sign} is safe, and its emergency is over")
        return
    place = work.data["place"] or unit.place
    is_replayed = work.action.late == "replayed"
    # A replay opens a card only if the action opened one when it first ran. The board cannot decide this,
    # because the actions that put the unit on its call, or took it off, may not have been replayed yet. An
    # action with a label always opens a card: its desk was offline and knew of no call, so it may already
    # have sent help to the new card.
    if work.did_before("opened") or work.did_before("label") or (assignment is None and not is_replayed):
        work.remember("opened")
        fields = {"location": place, "call_type": EMERGENCY_TYPE, "narrative": f"{call_sign} needs help."}
        priority = work.reference.assumed_priority.code
        card = work.new_card(
            work.live_outage(), when, origin=Card.Origin.OFFICER, priority=priority, **fields
        )
        assignment = work.new_assignment(card, call_sign, {"arrived": when}, found_as="en_route")
        put_on_duty(work, outage, unit)
    elif assignment:
        work.set_detail(assignment, "place", work.data["place"] or assignment.place)
        _restart_timer(work, assignment)
        urgent = work.reference.assumed_priority.code
        if urgent and work.reference.rank(urgent) < work.reference.rank(assignment.card.priority):
            work.set_field(assignment.card, "priority", urgent)
    card = assignment.card if assignment else None
    emergency_details = {"emergency_place": place, "emergency_card": card and card.number}
    change_state(
        work,
        outage,
        call_sign,
        **NOT_BUSY,
        **emergency_details,
        emergency=clock.iso(began) or action_time(work),
    )
    _log_and_note(work, card, f"EMERGENCY: {call_sign} needs help {at_place(place)}")


def _log_and_note(work: Work, card: Card | None, sentence: str) -> None:
    """Write the sentence in the outage's log, and add it as a note if there is a card."""
    work.write_to_log(f"{sentence} ({card})" if card else sentence)
    if card := card or queries.find(work.action.earlier.get("card", "")):
        work.set_answer_card(card)
        work.new_note(card, sentence, at=work.when().instant, note_id=work.action.id)


def update_relay_unit(work: Work, relay: Relay) -> None:
    """Show the unit that staffs this relay as busy there, and release any unit that no longer does."""
    for call_sign, unit in duty.board_units(relay.outage_id, work.reference).items():
        is_staffing = not relay.stood_down and questions.names_unit(relay.holder, call_sign)
        if is_staffing != (unit.state.get("relay") == relay.name):
            change_state(
                work,
                relay.outage_id,
                call_sign,
                relay=relay.name if is_staffing else None,
                since=action_time(work),
            )
