"""Undoes an action by reversing the changes in its journal entry.

The undo is a new journal entry. It is refused if it would overwrite later work.
"""

from collections.abc import Callable
from datetime import datetime

from django import forms

from cards import queries, subjects
from cards.actions import (
    alerts,
    bolos,
    cad_return,
    corrections,
    duty,
    handoffs,
    links,
    numbers,
    undo_guards,
    unit_answers,
    units,
)
from cards.actions.work import Work
from cards.changes import CardChange, UnitChange, What, is_on_bolo, is_on_card, is_on_unit, on_cards
from cards.fields import FIELDS
from cards.models import Assignment, Bolo, Card, RollEntry, Unit
from cards.statuses import TIMES
from cards.vocabulary import ASSIGNMENT_DETAILS, VOID
from dispatchfallback.core import clock, journal
from dispatchfallback.core.actions import Actor, Conflict, Invalid
from dispatchfallback.core.actions.fields import Envelope
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import JournalEntry, Mention
from dispatchfallback.core.times.readings import Reading, TimeFlag

OPENINGS = ("card.open", "card.carry")
UNDOABLE = (
    *OPENINGS,
    *("card.edit", "card.note", "card.close", "card.reopen", "card.link", "card.attach", "card.unlink"),
    *("unit.dispatch", "unit.stamp", "unit.remove", "unit.rename", "unit.primary", "unit.duty"),
    *("time.correct", "note.strike", "report.issue", "report.next", "lookout.post", "lookout.cancel"),
    *("card.cancel", "card.complete", "card.receive", "card.divert", "involved.save", "involved.remove"),
    *("unit.join", "unit.transport", "unit.busy", "unit.available", "unit.check", "unit.move"),
    *("unit.emergency", "timer.acknowledge", "alert.resolve", "roll.mark"),
    *("card.answer", "card.end_broadcast"),
)
# `last_step` skips these types. It stops at any other action that cannot be undone, so that a dispatcher
# does not undo an earlier action by mistake.
SKIPPED_TYPES = ("undo", "failure.acknowledge")
MAX_ENTRIES_SEARCHED = 2000


def last_step(actor: Actor, outage: int | None) -> list[JournalEntry]:
    """Return the entries of this person's latest step at this position, newest first.

    Steps that have been undone are skipped. One step can be several actions, such as dispatching three units
    with one command. Those actions have the same `at` from the sender.
    """
    recent = JournalEntry.objects.filter(seq__gt=journal.head() - MAX_ENTRIES_SEARCHED)
    actors_entries = recent.filter(username=actor.username, position=actor.position, outage=outage).exclude(
        type__in=SKIPPED_TYPES
    )
    undone = set(
        Mention.objects.filter(kind=subjects.UNDONE, entry__in=recent).values_list("name", flat=True)
    )
    gesture: list[JournalEntry] = []
    for entry in actors_entries.reverse().iterator(chunk_size=50):
        if str(entry.action_id) in undone:
            continue
        if gesture and not ("at" in entry.sent and entry.sent["at"] == gesture[0].sent.get("at")):
            break
        gesture.append(entry)
    return gesture


class UndoForm(Envelope):
    action = forms.UUIDField()


def undo(work: Work) -> None:
    entry = JournalEntry.objects.filter(action_id=work.data["action"]).first()
    if entry is None or entry.type not in UNDOABLE or work.data["outage"] not in (None, entry.outage):
        raise Invalid({"action": ["This outage has no action with that id that can be undone."]})
    undone = subjects.UNDONE(entry.action_id)
    if journal.about(undone).exists():
        raise Conflict({"action": ["That has already been undone."]})
    work.outcome.outage = entry.outage
    work.outcome.subjects.add(undone)
    if "card" in entry.answer:
        work.set_answer_card(_card(entry.answer["card"]))
    if entry.type == "unit.rename":
        card = _card(entry.answer["card"])
        for change in (
            each for each in on_cards(entry.changes) if each["what"] == What.UNIT and each["value"]
        ):
            cause = undo_guards.reason_to_refuse(entry, card, change)
            _require(not cause, cause)
        _undo_rename(work, card, entry.changes)
        return
    has_opened = opened_a_card(entry)
    for change in reversed(entry.changes):
        # A card that this action opened keeps its fields, because it is voided below. Only its assignments
        # are reversed.
        is_the_new_card = has_opened and change.get("card") == entry.answer["card"]
        if change["what"] == What.NEXT_REPORT_NUMBER and entry.type == "report.next":
            numbers.undo_set_next(work, change["was"], change["value"])
        elif not is_the_new_card or "turn" in change:
            _undo_change(work, change, entry)
    if entry.type == "card.divert":
        _undo_routing(work, entry)
    if entry.type == "unit.duty":
        for sentence in duty.channel_moves(entry.changes):
            work.write_to_log(f"Undone: {sentence}")
    if entry.type == "unit.emergency":
        work.write_to_log(
            f"Undone: {next((each['value'] for each in entry.changes if each['what'] == 'log'), '')}"
        )
    if has_opened:
        # People have already seen the card's number, so the card is closed as void instead of being deleted.
        card = _card(entry.answer["card"])
        _require(not undo_guards.work_since(entry, card), f"{card} has been worked on")
        work.set_field(card, "disposition", VOID)
        work.set_time(card, "closed", Reading(max(work.action.at, card.received)))


def opened_a_card(entry: JournalEntry) -> bool:
    """Whether the action opened a card. An emergency does so only for a unit that was not on a call."""
    is_received = any(change["what"] == "received" for change in entry.changes)
    return entry.type in OPENINGS or (entry.type == "unit.emergency" and is_received)


def _undo_routing(work: Work, entry: JournalEntry) -> None:
    """Take back a call that the diverted mark sent to a relay, unless the relay has acknowledged it."""
    for change in (each for each in on_cards(entry.changes) if each["what"] == What.RELAYED):
        card = _card(change["card"])
        later = (each for since in undo_guards.work_since(entry, card) for each in since.changes)
        is_handed_on = any(each["what"] == What.RELAYED for each in later)
        _require(not is_handed_on and str(card.handoff) == change["value"], f"{card} has been handed off")
        _require(not card.closed, f"{card} has been closed")
        _require(not (card.handoff and card.handoff.received), f"{card.handoff} has acknowledged {card}")
        handoffs.take_back(work, card)


def _undo_rename(work: Work, card: Card, changes: list[Change]) -> None:
    """Undo a call sign correction, provided that the assignment still has the corrected call sign."""
    old, new = (change for change in on_cards(changes) if change["what"] == What.UNIT)
    assignments = [
        each for each in card.ordered_assignments if (each.pk, each.call_sign) == (new["turn"], new["unit"])
    ]
    _require(bool(assignments), f"{new['unit']} on {card} has been changed")
    corrections.rename(work, card, assignments[0], old["unit"])


def _undo_change(work: Work, change: Change, entry: JournalEntry) -> None:
    """Reverse one change from the entry, or refuse if later work depends on it."""
    if is_on_unit(change):
        undo_on_unit: dict[str, Callable[[Work, UnitChange], None]] = {
            What.DUTY: _undo_duty,
            What.STATE: _undo_state,
            What.ROLL_CALL: _undo_roll_result,
        }
        undo_on_unit[change["what"]](work, change)
    elif is_on_bolo(change):
        bolos.set_canceled(work, Bolo.objects.get(added_by=change["lookout"]), bool(change["value"]))
    elif is_on_card(change):
        # Reload the card for each change, because reversing the previous change may have altered it.
        card = _card(change["card"])
        if change["what"] == What.TAKEN and entry.type == "card.receive":
            _undo_handoff_receipt(work, card, change)
        elif change["what"] == What.ALERT:
            # The `changed` alert from an edit is recalculated when the fields are restored, so it is not
            # reversed here. Any other alert is restored only if no later action has changed it.
            is_recalculated = (entry.type, change["kind"]) == ("card.edit", "changed")
            if not is_recalculated and (card.alerts or {}).get(change["kind"]) == change["value"]:
                alerts.set_alert(work, card, change["kind"], change["was"])
        else:
            cause = undo_guards.reason_to_refuse(entry, card, change)
            _require(not cause, cause)
            _undo_card_change(work, card, change)


def _undo_card_change(work: Work, card: Card, change: CardChange) -> None:
    """Reverse one change to a card, provided that the card still has the value that the change set."""
    what, was, value = change["what"], change["was"], change["value"]
    assignment = next((each for each in card.units if each.pk == change.get("turn")), None)
    if what in FIELDS:
        _require(getattr(card, what) == value, f"{FIELDS[what].label} on {card} has been changed")
        work.set_field(card, what, was)
        if "was_by_hand" in change:
            corrections.set_by_hand(card, change["was_by_hand"])
    elif what in TIMES:
        _require(bool(assignment) == ("turn" in change), f"{change.get('unit')} has been taken off {card}")
        _require(
            getattr(assignment or card, what) == _instant(value), f"{TIMES[what]} on {card} has been changed"
        )
        _require(what != "cleared" or bool(was) or not card.closed, f"{card} has been closed")
        before, doubt = _instant(was), TimeFlag(change["doubt"]) if "doubt" in change else None
        work.set_time(assignment or card, what, Reading(before, doubt) if before else None)
    elif what in ASSIGNMENT_DETAILS:
        _require(
            assignment is not None and getattr(assignment, what) == value,
            f"{change['unit']} has been changed",
        )
        assert assignment is not None
        work.set_detail(assignment, what, was)
    elif what == What.ACKNOWLEDGED:
        owner = assignment if "turn" in change else card
        _require(owner is not None and owner.acknowledged == _instant(value), "The timer has been restarted")
        assert owner is not None
        work.set_acknowledged(owner, _instant(was), undone=True)
    elif what in (What.INCOMPLETE, What.DIVERTED):
        work.set_flag(card, what, was)
    elif what == What.OFF_BOARD:
        work.set_flag(card, what, was and card.in_cad and cad_return.is_back_on_cad(card.outage))
    elif what == What.INVOLVED:
        _require(value is None or value in card.involved, f"That entry on {card} has been changed")
        work.set_involved(card, value, was)
    elif what == What.UNIT:
        _undo_assignment(work, card, assignment, change)
    elif what == What.RADIO and "answers" in change:
        unit_answers.undo_answer(work, card, change)
    elif what == What.NOTE:
        work.set_struck(card.notes.get(added_by=change["note"]), bool(value))
    elif what == What.PRIMARY:
        _require(card.primary_id == change["now_turn"], f"The primary unit on {card} has been changed")
        units.set_primary(work, card, card.assignments.filter(pk=change["was_turn"] or 0).first())
    # A link is recorded once on each card. Comparing the ids reverses it only once.
    elif what == What.LINKED and (other := _card(was or value)).pk > card.pk:
        links.set_linked(work, card, other, bool(was))
    elif what == What.ATTACHED_TO:
        main = _card(was) if was else None
        unchanged = (card.attached_to and card.attached_to.number) == value
        _require(
            unchanged and not (main and (main.attached_to or card.attached.all())),
            f"{card} has been relinked",
        )
        links.set_attached(work, card, main, closing=change["had_closed"])


def _undo_assignment(work: Work, card: Card, assignment: Assignment | None, change: CardChange) -> None:
    """Reverse the addition or the removal of a unit.

    An added unit can be removed only if it has no times left. The action's own times have already been
    reversed, so any that remain were recorded later.
    """
    if change["was"] is None:
        _require(
            assignment is not None and not any(assignment.times.values()),
            f"A time has been recorded for {change['unit']} on {card}",
        )
        assert assignment is not None
        work.remove_assignment(assignment)
        return
    is_back = any(each.call_sign == change["unit"] for each in card.active_assignments)
    _require("cleared" in change["was"] or not is_back, f"{change['unit']} has been sent to {card} again")
    times = {name: Reading(clock.instant(datetime.fromisoformat(iso))) for name, iso in change["was"].items()}
    details, pk = change.get("details"), change["turn"]
    work.new_assignment(card, change["unit"], times, found_as=change["found_as"], pk=pk, details=details)


def _undo_state(work: Work, change: UnitChange) -> None:
    unit = Unit.objects.filter(outage=work.outcome.outage, call_sign=change["unit"]).first()
    _require(unit is not None and unit.state == change["value"], f"{change['unit']} has been changed")
    assert unit is not None
    duty.replace_state(work, unit, change["was"])
    work.forget_if_unused(unit)


def _undo_roll_result(work: Work, change: UnitChange) -> None:
    """Reverse a roll call result, provided that the result is unchanged and its roll call is the latest."""
    before = change.get("before", {})
    entry = RollEntry.objects.filter(pk=before.get("entry", 0), result=change["value"]).first()
    _require(entry is not None, f"{change['unit']} has been called again")
    assert entry is not None
    _require(
        entry.roll_call == entry.roll_call.outage.roll_calls.last(), "Another roll call has been started"
    )
    entry.result, entry.sent, entry.at = before["result"], before["sent"], _instant(before["at"])
    entry.save()
    work.outcome.subjects.add(subjects.ROLL_CALL(entry.call_sign))
    work.outcome.changes.append(
        UnitChange(what=What.ROLL_CALL, unit=str(entry), was=None, value=entry.result)
    )
    work.write_to_log(f"Roll call: the last result for {entry} was undone")


def _undo_handoff_receipt(work: Work, card: Card, change: CardChange) -> None:
    """Reverse the acknowledgment of a handoff, provided that the card has not been handed off again."""
    _require(
        card.handoff is not None and card.handoff.pk == change.get("handoff"), f"{card} has been handed off"
    )
    assert card.handoff is not None
    card.handoff.received = None
    card.handoff.save(update_fields=["received"])
    work.log(card, What.TAKEN, was=change["value"])


def _undo_duty(work: Work, change: UnitChange) -> None:
    unit = Unit.objects.filter(outage=work.outcome.outage, call_sign=change["unit"]).first()
    _require(
        unit is not None and {"duty": unit.duty, **unit.details} == change["value"],
        f"{change['unit']} has been changed",
    )
    assert unit is not None
    details = dict(change["was"])
    duty.replace_duty(work, unit, details.pop("duty"), details)
    work.forget_if_unused(unit)


def _require(condition: bool, cause: str) -> None:
    """Refuse the undo unless the condition holds. `cause` says what has happened since the action."""
    if not condition:
        raise Conflict({"action": [f"{cause} since then, so this cannot be undone. Correct it manually."]})


def _card(number: str) -> Card:
    return queries.whole_cards().get(number=number)


def _instant(iso: str | None) -> datetime | None:
    return clock.instant(datetime.fromisoformat(iso)) if iso else None
