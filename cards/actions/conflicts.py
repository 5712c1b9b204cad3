"""Work that contradicts the board, because its desk was cut off or a moment behind.

The rule is to keep the unit and the call in sight. The later sign of a unit being on a call wins over a clear
or a close, and the card has an alert until a person has checked it.
"""

from datetime import datetime

from cards.actions import alerts
from cards.actions.work import Work
from cards.models import Assignment, Card
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.times.typed import FAST_CLOCK


def reopen(work: Work, card: Card, when: datetime, what: str) -> None:
    """Say that `what` happened on the card, and bring the card back if it was closed."""
    if not card.outage.is_open:
        raise Conflict({"card": [f"{card} belongs to {str(card.outage).lower()}, which has ended."]})
    closing = f" It was closed at {clock.time_text(card.closed)}, and is open again." if card.closed else ""
    if card.closed:
        work.set_time(card, "closed", None)
    alerts.report_conflict(work, card, f"{alerts.said_late(work, when)} had {what}.{closing}")


def put_back(work: Work, turn: Assignment, when: datetime, what: str) -> bool:
    """If this sign of the unit comes after it was cleared, put it back on the call, and return True."""
    card = turn.card
    is_just_now = not (work.action.late or work.data.get("time")) and when >= work.action.now - FAST_CLOCK
    is_latest = turn == [each for each in card.turns if each.unit_id == turn.unit_id][-1]
    # Times are in whole seconds. A tie counts when the sender says that it saw the unit still on the call.
    is_after = turn.cleared and (
        when >= turn.cleared if work.is_held or "was" in work.action.sent else when > turn.cleared
    )
    if not (is_after and is_latest and (work.is_held or (is_just_now and card.outage.is_open))):
        return False
    assert turn.cleared is not None
    reopen(work, card, when, f"{turn} {what}, though it was cleared at {clock.time_text(turn.cleared)}")
    work.set_time(turn, "cleared", None)
    return True


def _is_unreviewed(work: Work) -> bool:
    return work.is_held and "reviewer" not in work.action.earlier


def _is_heard_since(work: Work, turn: Assignment) -> bool:
    return (turn.last_sign or work.action.at) > work.action.at


def stops_clearing(work: Work, turn: Assignment) -> bool:
    """Whether a late clear must not be applied, because the unit has been on the call since."""
    if not (_is_unreviewed(work) and not turn.cleared and turn.last_sign and _is_heard_since(work, turn)):
        return False
    disposition = f" as {work.data['disposition']}" if work.data["disposition"] else ""
    sentence = (
        f"{alerts.said_late(work, work.action.at)} cleared {turn}{disposition}, but it was on this call at "
        f"{clock.time_text(turn.last_sign)}. It stays on the call."
    )
    alerts.report_conflict(work, turn.card, sentence)
    return True


def stops_closing(work: Work, card: Card, disposition: str) -> bool:
    """Whether a late close must not be applied, because of work on the card that its desk did not know of."""
    if not _is_unreviewed(work):
        return False
    # The question that was confirmed names the units that the desk knew to be on the call.
    knew = work.data.get("confirmed", "") if "confirmed" in work.action.sent else None
    causes = [
        f"{turn} is {turn.status_label.lower()}"
        for turn in card.units_on_it
        if _is_heard_since(work, turn) or (knew is not None and f" {turn} (" not in knew)
    ]
    causes += [
        f"it has a later note: “{note.text[:200]}”" for note in card.notes.all() if note.at > work.action.at
    ]
    if causes:
        closed = f"closed this call{f' as {disposition}' if disposition else ''}"
        sentence = f"{alerts.said_late(work, work.action.at)} {closed}, but {', and '.join(causes[:4])}."
        alerts.report_conflict(work, card, f"{sentence} It stays open.")
    return bool(causes)
