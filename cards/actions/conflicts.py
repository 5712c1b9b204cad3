"""Handles actions that contradict the board, because their desk was offline or a moment behind.

The rule is to keep the unit and the call on the board. If there is evidence that a unit was on a call after
someone cleared it or closed the call, that evidence wins. The card then shows a conflict alert until a person
has checked it.

The action's answer includes `put_back` if the action returned a unit or a call to the board, and `overruled`
if the action was not applied. The receipt keeps the answer, so a replay after a restore has the same result.
"""

from datetime import datetime

from cards import questions
from cards.actions import alerts
from cards.actions.work import Work
from cards.changes import What, on_cards
from cards.fields import FIELDS
from cards.models import Assignment, Card
from cards.vocabulary import CANCELED, code
from dispatchfallback.core import clock, journal
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.times.typed import FUTURE_TOLERANCE

MAX_CAUSES = 4


def may_return_to_call(work: Work) -> bool:
    """Whether this action may return a unit to a call, or a closed call to the board.

    An action from an offline desk may, because that desk could not have seen the clear or the close. A
    replayed action may only if it did so when it first ran.
    """
    return work.action.late == "held" or work.did_before("put_back")


def reopen(work: Work, card: Card, when: datetime, what: str) -> None:
    """Raise a conflict alert that reports `what`, and return the card to the board if it had left.

    If the card's outage has ended, the action is refused, which sends a late action to the review list.
    """
    if not card.outage.is_open:
        raise Conflict({"card": [f"{card} belongs to {str(card.outage).lower()}, which has ended."]})
    result = ""
    if card.closed:
        cleared = ", ".join(
            str(assignment)
            for assignment in card.units[: alerts.MAX_NAMED]
            if assignment.cleared == card.closed
        )
        as_disposition = f" as {card.disposition}" if card.disposition else ""
        result = (
            f" The call had been closed{as_disposition} at {clock.time_text(card.closed)} and is open again."
        )
        result += f" Closing it cleared {cleared}, who may need to be warned." if cleared else ""
        work.set_time(card, "closed", None)
        if card.disposition == CANCELED:
            work.set_field(card, "disposition", "")
    elif card.off_board:
        result = " CAD does not have this update, so the call is back on the board."
        work.set_flag(card, What.OFF_BOARD, False)
    work.remember("put_back")
    alerts.report_conflict(work, card, f"{alerts.late_action_intro(work, when)} logged {what}.{result}")


def put_back(work: Work, assignment: Assignment, when: datetime, what: str) -> bool:
    """Return a cleared unit to its call if this report of it is later than the clear.

    The result is True if the unit was returned. The report must come from an offline desk, or be live and
    about the present moment. A time that a dispatcher types in afterward only completes the record.
    """
    card = assignment.card
    if (left_at := assignment.cleared or card.closed) is None:
        return False
    is_just_now = (
        not (work.action.late or work.data.get("time")) and when >= work.action.now - FUTURE_TOLERANCE
    )
    # Only the unit's latest assignment can be resumed, or the unit could be on the same call twice.
    *earlier, latest = (each for each in card.ordered_assignments if each.unit_id == assignment.unit_id)
    is_latest = assignment == latest and (card.closed or all(each.cleared for each in earlier))
    # Times are in whole seconds, so the report and the clear can tie. A tie counts as later only if the
    # sender saw the unit still on the call, which means that it was offline or it sent `was`.
    is_after = when >= left_at if may_return_to_call(work) or "was" in work.action.sent else when > left_at
    if not (is_after and is_latest and (may_return_to_call(work) or (is_just_now and card.outage.is_open))):
        return False
    reopen(
        work, card, when, f"{assignment} {what}, although the unit was cleared at {clock.time_text(left_at)}"
    )
    if assignment.cleared:
        work.set_time(assignment, "cleared", None)
    return True


def _is_unreviewed(work: Work) -> bool:
    """Whether the action is late and no one has reviewed it. A reviewer's decision is not overruled."""
    return bool(work.action.late) and "reviewer" not in work.action.earlier


def _was_heard_later(work: Work, assignment: Assignment) -> bool:
    """Whether the unit is known to have been on this call after the time of this action."""
    return (assignment.last_activity or work.action.at) > work.action.at


def _overrule(work: Work, card: Card, attempt: str, causes: list[str], result: str) -> bool:
    """If there is any reason not to apply the action, raise an alert that explains why, and return True."""
    # An action that was overruled before a restore must be overruled again, even if the work that overruled
    # it has not been replayed yet.
    if work.did_before("overruled"):
        causes = causes or ["there was other activity on the call"]
    if causes:
        work.remember("overruled")
        intro = alerts.late_action_intro(work, work.action.at)
        explanation = f"{intro} {attempt}, but {', and '.join(causes[:MAX_CAUSES])}."
        alerts.report_conflict(work, card, f"{explanation} {result}")
    return bool(causes)


def overrule_clear(work: Work, assignment: Assignment) -> bool:
    """Whether to overrule a late clear, because the unit was still on the call after that time.

    A replayed action with `cleared_only` is not overruled. When it first ran, it did clear the unit, and only
    the closing of the call was overruled.
    """
    if not _is_unreviewed(work) or assignment.cleared or work.did_before("cleared_only"):
        return False
    last_heard = assignment.last_activity if _was_heard_later(work, assignment) else None
    causes = [f"the unit was still on this call at {clock.time_text(last_heard)}"] if last_heard else []
    disposition = f" as {work.data['disposition']}" if work.data["disposition"] else ""
    return _overrule(
        work, assignment.card, f"cleared {assignment}{disposition}", causes, "The unit stays on the call."
    )


def overrule_disposition(work: Work, card: Card, disposition: str) -> bool:
    """Whether to overrule a late disposition, because the card is already closed with a different one."""
    if not (work.was_offline and _is_unreviewed(work) and card.closed) or card.disposition in (
        "",
        disposition,
    ):
        return False
    attempt = f"{alerts.late_action_intro(work, work.action.at)} entered the disposition {disposition}"
    alerts.report_conflict(work, card, f"{attempt}, but the call stays closed as {card.disposition}.")
    return True


def overrule_edit(work: Work, card: Card, field: str, value: str) -> bool:
    """Whether to overrule a late edit, because another desk has changed the same field.

    The card keeps its current value, and the alert offers the late value so that a person can choose. Two
    cases need no alert: the desks agree, or the field is the narrative, where the late text is added as a
    note.
    """
    current, was = getattr(card, field), work.data["was"]
    is_conflicting = work.action.late == "held" and _is_unreviewed(work) and current != was
    if not (is_conflicting or work.did_before("overruled")):
        return False
    work.remember("overruled")
    if code(value) == code(current):
        return True
    if field == "narrative":
        text = value.removeprefix(was).strip() or "A desk that was offline erased the narrative."
        work.new_note(card, text, at=work.action.at, note_id=work.action.id)
        return True
    intro = alerts.late_action_intro(work, work.action.at)
    attempt = f"{intro} changed the {FIELDS[field].label.lower()} to “{value}”"
    offered = (card.alerts or {}).get("conflict", {}).get("offered", {}) | {field: value}
    sentence = f"{attempt}, but another desk changed it to “{current}”. Find out which is correct."
    alerts.report_conflict(work, card, sentence, offered=offered)
    return True


def overrule_close(work: Work, card: Card, disposition: str) -> bool:
    """Whether to overrule a late close, because the card has activity that the sender did not know about.

    That is a unit that the sender did not see, a unit that was heard from later, or a later note or change. A
    replayed close is checked only for units that were heard from later, since the other checks were made when
    it first ran.
    """
    if not _is_unreviewed(work):
        return False
    assignments, is_first_run = card.active_assignments, work.action.late == "held"
    # The question that the sender confirmed lists the units that it saw on the call. Any other unit was
    # unknown to it.
    unseen = (
        questions.missing_from_question(work.data["confirmed"], assignments)
        if is_first_run and "confirmed" in work.action.sent
        else []
    )
    causes = [
        f"{assignment} is {assignment.status_label.lower()}"
        for assignment in assignments
        if assignment in unseen or _was_heard_later(work, assignment)
    ]
    causes += _later_updates(work, card) if is_first_run else []
    attempt = f"closed this call{f' as {disposition}' if disposition else ''}"
    not_heard_since = [
        str(assignment)
        for assignment in assignments
        if assignment not in unseen and not _was_heard_later(work, assignment)
    ]
    call_signs = ", ".join(not_heard_since[: alerts.MAX_NAMED])
    advice = f" Still shown on the call: {call_signs}. Ask whether they have left."
    is_stopped = _overrule(
        work, card, attempt, causes, f"The call stays open.{advice if not_heard_since else ''}"
    )
    # This was a clear with a disposition. The unit was cleared, so a replay must clear it too.
    if is_stopped and work.action.type == "unit.stamp":
        work.remember("cleared_only")
    return is_stopped


def _later_updates(work: Work, card: Card) -> list[str]:
    """Describe each note, important change or reopening on the card that is later than this action."""
    notes = [note for note in card.notes.all() if note.at > work.action.at and not note.struck]
    updates = [f"the call has a later note: “{note.text[:200]}”" for note in notes]
    for entry in journal.about(card.subject).filter(at__gt=work.action.at).exclude(action_id=card.opened_by):
        for change in on_cards(entry.changes, card.number):
            if change["what"] in (*alerts.TOLD_TO_RELAYS, What.INVOLVED) and change["value"]:
                updates.append(f"the call has a later change: “{alerts.summarize_change(change)}”")
            elif change["what"] == "closed" and not change["value"]:
                updates.append("the call was reopened later")
    return list(dict.fromkeys(updates))
