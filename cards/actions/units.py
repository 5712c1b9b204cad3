"""Actions that put units on calls and record their times."""

from cards import questions
from cards.actions import alerts, conflicts, handoffs
from cards.actions.duty import NOT_BUSY, change_state, put_on_duty
from cards.actions.forms import CallSign, Confirmable, Mileage, OnCard, OnUnit, card_text, detail_text
from cards.actions.work import Work, adjacent_times, assignments_of
from cards.changes import What
from cards.models import Assignment, Card
from cards.statuses import STAMPS, STATUSES
from cards.vocabulary import SELF_ASSIGNED
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Instant, Text
from dispatchfallback.core.times.readings import Reading, TimeFlag
from outages.actions.work import TimedForm

TRANSPORT_DETAILS = ("destination", "start_mileage", "end_mileage")


class DispatchForm(OnCard, TimedForm, Confirmable):
    unit = CallSign()
    busy = Choice("reassign", "stack", required=False)
    leaves = Text(required=False, max_length=1000)
    relay = handoffs.Place(required=False)
    in_drill = Choice("send", required=False)


def dispatch(work: Work) -> None:
    _put_on_call(work, work.card(), "dispatched")


class JoinForm(DispatchForm):
    # A unit that assigns itself is never paged.
    in_drill = None  # type: ignore[assignment]
    status = Choice("en_route", "arrived", required=False)


def join(work: Work) -> None:
    """Record that a unit assigned itself to a call. No one dispatched it, so it has no dispatched time."""
    _put_on_call(work, work.card(), work.data["status"] or "en_route")


def _put_on_call(work: Work, card: Card, stamp: str) -> None:
    call_sign, when = work.call_sign(card.outage_id, work.data["unit"]), work.when((card.received, None))
    if work.was_offline:
        for assignment in card.ordered_assignments:
            # Two desks that could not see each other both put this unit on this call. Treat that as one
            # assignment.
            if assignment.call_sign == call_sign and (
                assignment.cleared is None or assignment.cleared > when.instant
            ):
                _record_repeat(work, assignment, stamp, when)
                return
        if (card.closed or card.off_board) and conflicts.may_return_to_call(work):
            conflicts.reopen(work, card, when.instant, f"{call_sign} {STATUSES[stamp].label.lower()}")
    # After a restore, the close may be replayed before a dispatch that came earlier. That dispatch is
    # accepted, and the unit is cleared at the time of the close.
    was_closed_later = (
        work.action.late == "replayed" and card.closed is not None and when.instant <= card.closed
    )
    if card.closed and not was_closed_later:
        raise Conflict({"card": [f"{card} is closed. Reopen it to send {call_sign}."]})
    if any(assignment.call_sign == call_sign for assignment in card.active_assignments):
        raise Conflict({"unit": [f"{call_sign} is already on {card}."]})
    # A unit that assigned itself, or that an offline desk sent, is already on its way. It must appear on the
    # board even if that broke the relay rule for diverted calls.
    if work.data.get("relay") or (stamp == "dispatched" and not work.was_offline):
        handoffs.before_dispatch(work, card, work.data["relay"])
    times = {stamp: prepare_unit(work, card, call_sign, when, _choice(work, card, call_sign))}
    times |= {"cleared": Reading(card.closed)} if card.closed else {}
    if not card.closed:
        # CAD will not know about this unit until someone enters the correction, so the call returns to the
        # board, where the unit's timer can run.
        work.set_flag(card, What.OFF_BOARD, False)
    work.new_assignment(card, call_sign, times, found_as="" if stamp == "dispatched" else SELF_ASSIGNED)


def _choice(work: Work, card: Card, call_sign: str) -> str:
    """Return what to do if the unit is on other calls, or "" if the sender has yet to choose.

    A unit that answers a Code 10 offers to leave the calls that it is on, which `leaves` names. If it has
    been sent to another call since, the dispatcher must choose.
    """
    if work.data.get("busy") or not work.data.get("leaves"):
        return str(work.data.get("busy", ""))
    unit = work.board_unit(card.outage_id, call_sign)
    calls = {each.card.number for each in unit.assignments} if unit else set()
    return "reassign" if calls <= set(work.data["leaves"].split()) else ""


def _record_repeat(work: Work, assignment: Assignment, stamp: str, when: Reading) -> None:
    """Record a status that another desk may already have recorded.

    The first time is kept. The repeat still shows that the unit was on the call then, so it restarts the
    timer.
    """
    if assignment.times[stamp] is None and stamp != "dispatched":
        work.set_time(assignment, stamp, when)
        return
    work.log(assignment, What.REPEATED, value=stamp)
    if stamp != "cleared" and when.instant > (
        assignment.acknowledged or assignment.began or assignment.card.received
    ):
        work.set_acknowledged(assignment, when.instant, implied=True)


def prepare_unit(work: Work, card: Card, call_sign: str, when: Reading, choice: str) -> Reading:
    """Prepare a unit to take this call, and return the time to record for it.

    The unit is put on duty and is no longer busy, whatever the board showed. If it is on other calls,
    `choice` must be "reassign" or "stack".

    The sender of a late action cannot be asked to choose, and a late action never clears a unit from a call
    that it was on at a later time. In those cases the calls are stacked, the returned time is flagged, and
    the card gets a conflict alert.
    """
    call_sign = work.call_sign(card.outage_id, call_sign)
    standing = work.board_unit(card.outage_id, call_sign)
    elsewhere, late = standing.assignments if standing else [], work.action.late
    if elsewhere and not choice and not late:
        calls = " and ".join(f"{other.card} ({other.status_label.lower()})" for other in elsewhere)
        advice = "Choose Reassign to clear it from there, or Stack to keep it on both calls."
        raise Conflict({"busy": [f"{call_sign} is on {calls}. {advice}"]})
    if work.is_asking:
        work.ask(questions.before_sending(card.outage_id, call_sign, standing))
    active_later = [
        other for other in elsewhere if late and (other.last_activity or other.card.received) > when.instant
    ]
    if choice == "reassign":
        for other in (each for each in elsewhere if each not in active_later):
            work.set_time(other, "cleared", when)
    if standing:
        put_on_duty(work, card.outage_id, standing)
        is_busy_since = late and (standing.time_of("since") or when.instant) > when.instant
        if standing.state.keys() & NOT_BUSY and not is_busy_since:
            change_state(work, card.outage_id, call_sign, **NOT_BUSY)
    if (late == "held" and (active_later if choice else elsewhere)) or work.action.earlier.get("stacked"):
        work.outcome.answer["stacked"] = True
        others = " and ".join(_describe_card(other.card) for other in elsewhere)
        if work.was_offline and elsewhere:
            attempt = (
                f"{alerts.late_action_intro(work, when.instant)} put {call_sign} on {_describe_card(card)}"
            )
            sentence = f"{attempt}, but the unit is also on {others}. Ask which call it is working."
            all_calls = [
                [each.number, each.short_number]
                for each in (card, *(assignment.card for assignment in elsewhere))
            ]
            alerts.report_conflict(work, card, sentence, unit=call_sign, calls=all_calls)
        return Reading(when.instant, TimeFlag.STACKED)
    return when


def _describe_card(card: Card) -> str:
    """Describe a card by number, call type and location. The number may be too new for anyone to know it."""
    about = ", ".join(filter(None, (card.call_type, card.location[:60])))
    return f"#{card.short_number}{f' ({about})' if about else ''}"


class StampForm(OnUnit, TimedForm):
    stamp = Choice(*list(STAMPS)[1:])
    was = Instant(required=False)
    disposition = card_text("disposition")
    destination = detail_text("destination")
    mileage = Mileage()


def stamp(work: Work) -> None:
    card = work.card()
    name, disposition = work.data["stamp"], work.reference.disposition_code(work.data["disposition"])
    if disposition and name != "cleared":
        raise Invalid({"disposition": ["A disposition can be entered only with the status “cleared”."]})
    for field in ("destination", "mileage"):
        if work.data[field] and name not in ("transporting", "at_hospital"):
            raise Invalid({field: [f"The {field} can be entered only with a transport status."]})
    if name != "cleared" and conflicts.may_return_to_call(work) and _is_missing_from_card(work, card):
        card = _add_missing_unit(work, card, name)
    assignments = work.named_assignments(card)
    when = work.when(adjacent_times(card, name, assignments[-1]))
    # If the unit has been on this card more than once, use the last assignment that had begun by this time.
    begun = [
        assignment for assignment in assignments if assignment.began and assignment.began <= when.instant
    ]
    assignment = begun[-1] if begun else assignments[0]
    if name == "cleared" and conflicts.overrule_clear(work, assignment):
        return
    was_put_back = name != "cleared" and conflicts.put_back(
        work, assignment, when.instant, STATUSES[name].label.lower()
    )
    _set_stamp(work, assignment, name, when, may_repeat=was_put_back or work.was_offline)
    if work.data["destination"]:
        work.set_detail(assignment, "destination", work.data["destination"])
    if work.data["mileage"]:
        work.set_detail(
            assignment, "start_mileage" if name == "transporting" else "end_mileage", work.data["mileage"]
        )
    if disposition and not conflicts.overrule_disposition(work, card, disposition):
        work.set_field(card, "disposition", disposition)
        if (
            not card.closed
            and not card.active_assignments
            and not conflicts.overrule_close(work, card, disposition)
        ):
            # If this clear is backdated, another unit may have cleared later. The card closes when the last
            # unit cleared.
            last_cleared = max(each.cleared for each in card.units if each.cleared)
            work.set_time(card, "closed", when if when.instant >= last_cleared else Reading(last_cleared))


def _is_missing_from_card(work: Work, card: Card) -> bool:
    """Whether the unit has no assignment on the card, not even one whose call sign was later corrected."""
    call_sign, pk = work.data["unit"], work.data["assignment"]
    return (
        bool(call_sign)
        and not assignments_of(card, call_sign)
        and all(each.pk != pk for each in card.ordered_assignments)
    )


def _add_missing_unit(work: Work, card: Card, stamp: str) -> Card:
    """Add the unit to the card, because a late status from it shows that it was on the call after all."""
    call_sign, when = work.call_sign(card.outage_id, work.data["unit"]), work.when()
    conflicts.reopen(
        work,
        card,
        when.instant,
        f"{call_sign} {STATUSES[stamp].label.lower()}, although the unit was not dispatched to this call",
    )
    prepare_unit(work, card, call_sign, when, "stack")
    work.new_assignment(card, call_sign, {}, found_as=SELF_ASSIGNED)
    return work.card()


def _set_stamp(work: Work, assignment: Assignment, name: str, when: Reading, *, may_repeat: bool) -> None:
    current = assignment.times[name]
    if "was" in work.action.sent and work.data["was"] != current:
        if may_repeat and work.data["was"] is None:
            _record_repeat(work, assignment, name, when)
            return
        state = f"already {clock.time_text(current)}" if current else "now empty"
        raise Conflict(
            {"was": [f"{assignment}: the {STAMPS[name].lower()} time is {state}."]},
            current=clock.iso(current),
        )
    if current is None or work.data["at"] or work.data["time"]:
        status = assignment.status
        work.set_time(assignment, name, when)
        # A new status replaces the unit's last reported location, unless the unit has been heard from since.
        if name != "cleared" and assignment.status != status and assignment.last_activity == when.instant:
            work.set_detail(
                assignment, "place", assignment.emergency_place_of_others if name == "arrived" else ""
            )
    else:
        # The status was repeated without a time of its own, so the first time is kept.
        work.log(assignment, What.REPEATED, value=name)


class TransportForm(OnUnit):
    destination = detail_text("destination")
    start_mileage = Mileage()
    end_mileage = Mileage()


def correct_transport(work: Work) -> None:
    """Set the destination or mileage without recording a time. Fields that are not sent stay as they are."""
    assignment = work.named_assignments(work.card())[-1]
    for name in (name for name in TRANSPORT_DETAILS if name in work.action.sent):
        work.set_detail(assignment, name, work.data[name])


class PrimaryForm(OnUnit):
    pass


def name_primary(work: Work) -> None:
    card = work.card()
    set_primary(work, card, work.named_assignments(card)[-1])


def set_primary(work: Work, card: Card, assignment: Assignment | None) -> None:
    was, previous_id = str(card.units[0]), card.primary_id
    card.primary = assignment
    card.save(update_fields=["primary"])
    work.log(
        card, What.PRIMARY, was=was, value=str(card.units[0]), was_turn=previous_id, now_turn=card.primary_id
    )


class AcknowledgeForm(OnUnit):
    pass


def acknowledge(work: Work) -> None:
    """Restart a unit's timer on this call. If no unit is named, restart the call's own timer."""
    card = work.card()
    owner: Card | Assignment = (
        work.named_assignments(card)[-1] if work.data["unit"] or work.data["assignment"] else card
    )
    if work.action.late and isinstance(owner, Assignment):
        conflicts.put_back(work, owner, work.action.at, "answering a status check")
    latest = owner.acknowledged if work.was_offline else None
    work.set_acknowledged(owner, max(work.action.at, latest or work.action.at))
