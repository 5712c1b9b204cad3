"""Computes when a pending call or a unit becomes overdue. The browser counts down and sounds the alarm."""

from datetime import datetime, timedelta

from cards.duty import BoardUnit
from cards.models import Assignment, Card, Priority
from cards.reference import Reference
from dispatchfallback.core.times.readings import TimeFlag


def pending_due(card: Card, priority: Priority) -> datetime | None:
    """Returns when a pending call becomes overdue.

    Clearing a unit from a call that no unit has reached does not restart the timer.
    """
    if card.closed or card.active_assignments or not priority.waiting_minutes:
        return None
    clearings = (_trusted(assignment, "cleared") for assignment in card.units) if card.is_answered else ()
    received = card.entered if card.doubts.get("received") == TimeFlag.FUTURE else card.received
    return _after(priority.waiting_minutes, received, card.acknowledged, *clearings)


def status_check_due(assignment: Assignment, priority: Priority) -> datetime | None:
    """Returns when the call's priority requires a status check of a unit on scene."""
    if assignment.status != "arrived":
        return None
    return _after(
        priority.welfare_minutes,
        _trusted(assignment, "arrived") or assignment.card.entered,
        assignment.acknowledged,
    )


def assignment_due(assignment: Assignment, reference: Reference) -> datetime | None:
    """Returns when a unit on a call becomes overdue.

    On scene, this is the earliest of the status timer, the priority's timer and the traffic stop timer.
    """
    card, minutes = assignment.card, reference.status_minutes
    if card.off_board:
        return None
    starts = (_trusted(assignment, assignment.status) or card.entered, assignment.acknowledged)
    is_stop = assignment.status == "arrived" and card.call_type == reference.stop_type
    dues = (
        _after(minutes.get(assignment.status), *starts),
        _after(minutes["traffic_stop"] if is_stop else None, *starts),
        status_check_due(assignment, reference.treated_as(card.priority)),
    )
    return min(filter(None, dues), default=None)


def unit_due(unit: BoardUnit, reference: Reference) -> datetime | None:
    if unit.assignments:
        return min(
            filter(None, (assignment_due(assignment, reference) for assignment in unit.assignments)),
            default=None,
        )
    custom_minutes = unit.state.get("minutes") if unit.status == "busy" else None
    return _after(
        custom_minutes or reference.status_minutes.get(unit.status), unit.since, unit.time_of("checked")
    )


def _trusted(assignment: Assignment, stamp: str) -> datetime | None:
    """Returns a recorded time, unless it was in the future when entered, which would silence the timer."""
    return None if assignment.doubts.get(stamp) == TimeFlag.FUTURE else assignment.times[stamp]


def _after(minutes: int | None, *starts: datetime | None) -> datetime | None:
    start = max(filter(None, starts), default=None)
    return start + timedelta(minutes=minutes) if start and minutes else None
