"""When a pending call or a unit next needs a look. Screens do the counting and the sounding."""

from datetime import datetime, timedelta

from cards.duty import Standing
from cards.models import Assignment, Card, Priority
from cards.reference import Reference
from dispatchfallback.core.times.readings import Doubt


def waiting_due(card: Card, priority: Priority) -> datetime | None:
    """Taking a unit off a call that it never reached does not buy that call more time."""
    if card.closed or card.units_on_it or not priority.waiting_minutes:
        return None
    clearings = (_trusted(turn, "cleared") for turn in card.units) if card.is_answered else ()
    received = card.entered if card.doubts.get("received") == Doubt.FUTURE else card.received
    return _after(priority.waiting_minutes, received, card.acknowledged, *clearings)


def welfare_due(turn: Assignment, priority: Priority) -> datetime | None:
    """The status check that a call's priority asks of a unit on scene."""
    if turn.status != "arrived":
        return None
    return _after(priority.welfare_minutes, _trusted(turn, "arrived") or turn.card.entered, turn.acknowledged)


def assignment_due(turn: Assignment, reference: Reference) -> datetime | None:
    """On scene, the soonest of the status's timer, the priority's and a traffic stop's."""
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
        return min(filter(None, (assignment_due(turn, reference) for turn in unit.turns)), default=None)
    own = unit.state.get("minutes") if unit.status == "busy" else None
    return _after(own or reference.status_minutes.get(unit.status), unit.since, unit.time_of("checked"))


def _trusted(turn: Assignment, stamp: str) -> datetime | None:
    """A time that was in the future when it was entered must not silence a timer until then."""
    return None if turn.doubts.get(stamp) == Doubt.FUTURE else turn.times[stamp]


def _after(minutes: int | None, *starts: datetime | None) -> datetime | None:
    start = max(filter(None, starts), default=None)
    return start + timedelta(minutes=minutes) if start and minutes else None
