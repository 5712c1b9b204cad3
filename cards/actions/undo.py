"""Taking an action back. The undoing is a new entry, and is refused if it would overwrite later work."""

from collections.abc import Callable
from datetime import datetime

from django import forms

from cards import queries, subjects
from cards.actions import alerts, cad_return, corrections, duty, links, lookouts, numbers, undo_guards, units
from cards.actions.work import Work
from cards.changes import CardChange, UnitChange, What, is_on_bolo, is_on_card, is_on_unit, on_cards
from cards.fields import FIELDS
from cards.models import Assignment, Card, Lookout, RollEntry, Unit
from cards.statuses import TIMES
from cards.vocabulary import ASSIGNMENT_DETAILS, VOID
from dispatchfallback.core import clock, journal
from dispatchfallback.core.actions import Actor, Conflict, Invalid
from dispatchfallback.core.actions.fields import Envelope
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import JournalEntry, Mention
from dispatchfallback.core.times.readings import Doubt, Reading

OPENINGS = ("card.open", "card.carry")
UNDOABLE = (
    *OPENINGS,
    *("card.edit", "card.note", "card.close", "card.reopen", "card.link", "card.attach", "card.unlink"),
    *("unit.dispatch", "unit.stamp", "unit.remove", "unit.rename", "unit.primary", "unit.duty"),
    *("time.correct", "note.strike", "report.issue", "report.next", "lookout.post", "lookout.cancel"),
    *("card.cancel", "card.complete", "card.receive", "card.divert", "involved.save", "involved.remove"),
    *("unit.join", "unit.transport", "unit.busy", "unit.available", "unit.check", "unit.move"),
    *("unit.emergency", "timer.acknowledge", "alert.resolve", "roll.mark"),
)
# Any other step that cannot be undone stops undo, lest an earlier one be undone unawares.
PASSED_OVER = ("undo", "failure.acknowledge")
HOW_FAR_BACK = 2000


def last_gesture(actor: Actor, outage: int | None) -> list[JournalEntry]:
    """This person's latest step at this position that still stands, newest first.

    One step can be several actions, such as sending three units. Those share the sender's `at`.
    """
    recent = JournalEntry.objects.filter(seq__gt=journal.head() - HOW_FAR_BACK)
    mine = recent.filter(username=actor.username, position=actor.position, outage=outage).exclude(
        type__in=PASSED_OVER
    )
    undone = set(
        Mention.objects.filter(kind=subjects.UNDONE, entry__in=recent).values_list("name", flat=True)
    )
    gesture: list[JournalEntry] = []
    for entry in mine.reverse().iterator(chunk_size=50):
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
        raise Conflict({"action": ["That has been undone already."]})
    work.outcome.outage = entry.outage
    work.outcome.subjects.add(undone)
    if "card" in entry.answer:
        work.about(_card(entry.answer["card"]))
    if entry.type == "unit.rename":
        card = _card(entry.answer["card"])
        for change in (
            each for each in on_cards(entry.changes) if each["what"] == What.UNIT and each["value"]
        ):
            cause = undo_guards.objection(entry, card, change)
            _demand(not cause, cause)
        _rename_back(work, card, entry.changes)
        return
    has_opened = opened_a_card(entry)
    for change in reversed(entry.changes):
        is_the_new_card = has_opened and change.get("card") == entry.answer["card"]
        if change["what"] == What.NEXT_REPORT_NUMBER and entry.type == "report.next":
            numbers.take_back_next(work, change["was"], change["value"])
        elif not is_the_new_card or "turn" in change:
            _take_back(work, change, entry)
    if entry.type == "unit.emergency":
        work.say(f"Undone: {next((each['value'] for each in entry.changes if each['what'] == 'log'), '')}")
    if has_opened:
        # A card's number has been seen, so the card stays, closed and marked.
        card = _card(entry.answer["card"])
        _demand(not undo_guards.work_since(entry, card), f"{card} has been worked on")
        work.set_field(card, "disposition", VOID)
        work.set_time(card, "closed", Reading(max(work.action.at, card.received)))


def opened_a_card(entry: JournalEntry) -> bool:
    """An emergency opens one only for a unit that was on no call."""
    is_received = any(change["what"] == "received" for change in entry.changes)
    return entry.type in OPENINGS or (entry.type == "unit.emergency" and is_received)


def _rename_back(work: Work, card: Card, changes: list[Change]) -> None:
    old, new = (change for change in on_cards(changes) if change["what"] == What.UNIT)
    turns = [each for each in card.turns if (each.pk, each.call_sign) == (new["turn"], new["unit"])]
    _demand(bool(turns), f"{new['unit']} on {card} has been changed")
    corrections.rename(work, card, turns[0], old["unit"])


def _take_back(work: Work, change: Change, entry: JournalEntry) -> None:
    if is_on_unit(change):
        undo_on_unit: dict[str, Callable[[Work, UnitChange], None]] = {
            What.DUTY: _duty,
            What.STATE: _state,
            What.ROLL_CALL: _roll,
        }
        undo_on_unit[change["what"]](work, change)
    elif is_on_bolo(change):
        lookouts.set_cancelled(work, Lookout.objects.get(added_by=change["lookout"]), bool(change["value"]))
    elif is_on_card(change):
        # Read the card again for each change, since the last one may have altered it.
        card = _card(change["card"])
        if change["what"] == What.TAKEN and entry.type == "card.receive":
            _receipt(work, card, change)
        elif change["what"] == What.ALERT:
            # What units must be told after an edit follows the fields, as they are put back.
            follows = (entry.type, change["kind"]) == ("card.edit", "changed")
            if not follows and (card.alerts or {}).get(change["kind"]) == change["value"]:
                alerts.put(work, card, change["kind"], change["was"])
        else:
            cause = undo_guards.objection(entry, card, change)
            _demand(not cause, cause)
            _on_card(work, card, change)


def _on_card(work: Work, card: Card, change: CardChange) -> None:
    what, was, value = change["what"], change["was"], change["value"]
    turn = next((each for each in card.units if each.pk == change.get("turn")), None)
    if what in FIELDS:
        _demand(getattr(card, what) == value, f"{FIELDS[what].label} on {card} has been changed")
        work.set_field(card, what, was)
        if "was_by_hand" in change:
            corrections.set_by_hand(card, change["was_by_hand"])
    elif what in TIMES:
        _demand(bool(turn) == ("turn" in change), f"{change.get('unit')} has been taken off {card}")
        _demand(getattr(turn or card, what) == _instant(value), f"{TIMES[what]} on {card} has been changed")
        _demand(what != "cleared" or bool(was) or not card.closed, f"{card} has been closed")
        before, doubt = _instant(was), Doubt(change["doubt"]) if "doubt" in change else None
        work.set_time(turn or card, what, Reading(before, doubt) if before else None)
    elif what in ASSIGNMENT_DETAILS:
        _demand(turn is not None and getattr(turn, what) == value, f"{change['unit']} has been changed")
        assert turn is not None
        work.set_detail(turn, what, was)
    elif what == What.ACKNOWLEDGED:
        owner = turn if "turn" in change else card
        _demand(owner is not None and owner.acknowledged == _instant(value), "Its timer has been restarted")
        assert owner is not None
        work.set_acknowledged(owner, _instant(was), undone=True)
    elif what in (What.INCOMPLETE, What.DIVERTED):
        work.set_flag(card, what, was)
    elif what == What.OFF_BOARD:
        work.set_flag(card, what, was and card.in_cad and cad_return.is_back_on_cad(card.outage))
    elif what == What.INVOLVED:
        _demand(value is None or value in card.involved, f"That entry on {card} has been changed")
        work.set_involved(card, value, was)
    elif what == What.UNIT:
        _turn(work, card, turn, change)
    elif what == What.NOTE:
        work.set_struck(card.notes.get(added_by=change["note"]), bool(value))
    elif what == What.PRIMARY:
        _demand(card.primary_id == change["now_turn"], f"The primary unit on {card} has been changed")
        units.set_primary(work, card, card.assignments.filter(pk=change["was_turn"] or 0).first())
    elif what == What.LINKED and (other := _card(was or value)).pk > card.pk:
        links.set_linked(work, card, other, bool(was))
    elif what == What.ATTACHED_TO:
        main = _card(was) if was else None
        unchanged = (card.attached_to and card.attached_to.number) == value
        _demand(
            unchanged and not (main and (main.attached_to or card.attached.all())),
            f"{card} has been relinked",
        )
        links.set_attached(work, card, main, closing=change["had_closed"])


def _turn(work: Work, card: Card, turn: Assignment | None, change: CardChange) -> None:
    if change["was"] is None:
        _demand(
            turn is not None and not any(turn.times.values()), f"{change['unit']} on {card} has been stamped"
        )
        assert turn is not None
        work.remove_assignment(turn)
        return
    is_back = any(each.call_sign == change["unit"] for each in card.units_on_it)
    _demand("cleared" in change["was"] or not is_back, f"{change['unit']} has been sent to {card} again")
    times = {name: Reading(clock.instant(datetime.fromisoformat(iso))) for name, iso in change["was"].items()}
    details, pk = change.get("details"), change["turn"]
    work.new_assignment(card, change["unit"], times, found_as=change["found_as"], pk=pk, details=details)


def _state(work: Work, change: UnitChange) -> None:
    unit = Unit.objects.filter(outage=work.outcome.outage, call_sign=change["unit"]).first()
    _demand(unit is not None and unit.state == change["value"], f"{change['unit']} has been changed")
    assert unit is not None
    duty.replace_state(work, unit, change["was"])
    work.forget_if_unused(unit)


def _roll(work: Work, change: UnitChange) -> None:
    before = change.get("before", {})
    entry = RollEntry.objects.filter(pk=before.get("entry", 0), result=change["value"]).first()
    _demand(entry is not None, f"{change['unit']} has been called again")
    assert entry is not None
    _demand(entry.roll_call == entry.roll_call.outage.roll_calls.last(), "Another roll call has been started")
    entry.result, entry.sent, entry.at = before["result"], before["sent"], _instant(before["at"])
    entry.save()
    work.outcome.subjects.add(subjects.ROLL_CALL(entry.call_sign))
    work.outcome.changes.append(
        UnitChange(what=What.ROLL_CALL, unit=str(entry), was=None, value=entry.result)
    )
    work.say(f"Roll call: the last mark for {entry} was taken back")


def _receipt(work: Work, card: Card, change: CardChange) -> None:
    _demand(
        card.handoff is not None and card.handoff.pk == change.get("handoff"), f"{card} has been passed on"
    )
    assert card.handoff is not None
    card.handoff.received = None
    card.handoff.save(update_fields=["received"])
    work.log(card, What.TAKEN, was=change["value"])


def _duty(work: Work, change: UnitChange) -> None:
    unit = Unit.objects.filter(outage=work.outcome.outage, call_sign=change["unit"]).first()
    _demand(
        unit is not None and {"duty": unit.duty, **unit.details} == change["value"],
        f"{change['unit']} has been changed",
    )
    assert unit is not None
    details = dict(change["was"])
    duty.replace_duty(work, unit, details.pop("duty"), details)
    work.forget_if_unused(unit)


def _demand(condition: bool, cause: str) -> None:
    if not condition:
        raise Conflict({"action": [f"{cause} since, so this cannot be undone. Correct it by hand."]})


def _card(number: str) -> Card:
    return queries.whole_cards().get(number=number)


def _instant(iso: str | None) -> datetime | None:
    return clock.instant(datetime.fromisoformat(iso)) if iso else None
