"""Computes when a pending call or a unit becomes overdue. The browser counts down and sounds the alarm."""

from datetime import datetime, timedelta

from cards.duty import Standing
from cards.models import Assignment, Card, Priority
from cards.reference import Reference
from dispatchfallback.core.times.readings import Doubt


def waiting_due(card: Card, priority: Priority) -> datetime | None:
    """Returns when a pending call becomes overdue.

    Clearing a unit from a call that no unit has reached does not restart the timer.
    """
    if card.closed or card.units_on_it or not priority.waiting_minutes:
        return None
    clearings = (_trusted(assignment, "cleared") for assignment in card.units) if card.is_answered else ()
    received = card.entered if card.doubts.get("received") == Doubt.FUTURE else card.received
    return _after(priority.waiting_minutes, received, card.acknowledged, *clearings)


def welfare_due(turn: Assignment, priority: Priority) -> datetime | None:
    """Returns when the call's priority requires a status check of a unit on scene."""
    if turn.status != "arrived":
        return None
    return _after(priority.welfare_minutes, _trusted(turn, "arrived") or turn.card.entered, turn.acknowledged)


def assignment_due(turn: Assignment, reference: Reference) -> datetime | None:
    """Returns when a unit on a call becomes overdue.

    On scene, this is the earliest of the status timer, the priority's timer and the traffic stop timer.
    """
    card, minutes = turn.card, reference.status_minutes
    if card.off_board:
        return None
    starts = (_trusted(turn, turn.status) or card.entered, turn.acknowledged)
    is_stop = turn.status == "arrived" and card.call_type == reference.stop_type
    dues = (
        _after(minutes.get(turn.status), *starts),
        _after(minutes["traffic_stop"] if is_stop else None, *starts),
        welfare_due(turn, reference.treated_as(card.priority)),
    )
    return min(filter(None, dues), default=None)


def unit_due(unit: Standing, reference: Reference) -> datetime | None:
    if unit.turns:
        return min(
            filter(None, (assignment_due(assignment, reference) for assignment in unit.turns)), default=None
        )
    custom_minutes = unit.state.get("minutes") if unit.status == "busy" else None
    return _after(
        custom_minutes or reference.status_minutes.get(unit.status), unit.since, unit.time_of("checked")
    )


def _trusted(assignment: Assignment, stamp: str) -> datetime | None:
    """Returns a recorded time, unless it was in the future when entered, which would silence the timer."""
    return None if assignment.doubts.get(stamp) == Doubt.FUTURE else assignment.times[stamp]


def _after(minutes: int | None, *starts: datetime | None) -> datetime | None:
    start = max(filter(None, starts), default=None)
    return start + timedelta(minutes=minutes) if start and minutes else None
