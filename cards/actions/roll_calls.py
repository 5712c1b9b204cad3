"""Actions that start a roll call and record each unit's answer."""

from cards import duty, subjects
from cards.actions.forms import CallSign
from cards.actions.work import Work
from cards.changes import UnitChange, What
from cards.models import RollCall, RollEntry, Unit
from cards.radio.missing import searchers
from cards.vocabulary import sign_key
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from dispatchfallback.core.live.feeds import REDRAW
from outages.actions.work import TimedForm


class StartForm(TimedForm):
    pass


def start(work: Work) -> None:
    """Start a roll call of every unit that is on a call or is not off duty.

    A unit that did not answer the last roll call stays marked as not heard until it answers.
    """
    outage = work.outage()
    missing = RollEntry.objects.filter(roll_call=outage.roll_calls.last(), result=RollEntry.Result.NOT_HEARD)
    units = duty.board_units(outage.number, work.reference).values()
    entries = {
        unit.call_sign: RollEntry(call_sign=unit.call_sign)
        for unit in units
        if unit.assignments or unit.duty != Unit.Duty.OFF
    }
    entries |= {
        entry.call_sign: RollEntry(
            call_sign=entry.call_sign, result=entry.result, sent=entry.sent, at=entry.at
        )
        for entry in missing
    }
    roll_call = RollCall.objects.create(
        outage=outage, started=work.when().instant, username=work.action.actor.username
    )
    for entry in entries.values():
        entry.roll_call = roll_call
    RollEntry.objects.bulk_create(entries.values())
    work.outcome.subjects.add(REDRAW)
    work.write_to_log(f"Roll call of {len(entries)} units started")


class MarkForm(TimedForm):
    unit = CallSign()
    result = Choice(*RollEntry.Result.values)
    sent = Text(required=False, max_length=100)


def mark(work: Work) -> None:
    roll_call = work.outage().roll_calls.last()
    if roll_call is None:
        raise Conflict({"unit": ["No roll call has been started."]})
    call_sign, sent = work.call_sign(roll_call.outage_id, work.data["unit"]), work.data["sent"]
    if sign_key(call_sign) in searchers(sent):
        if not work.action.late:
            raise Invalid({"sent": [f"{call_sign} cannot be sent to find itself. Choose another unit."]})
        # Nobody can be asked to correct a late entry, and the unit must still be shown as not heard.
        sent = ""
    entry = roll_call.entries.get_or_create(call_sign=call_sign)[0]
    before = {"result": entry.result, "sent": entry.sent, "at": clock.iso(entry.at), "entry": entry.pk}
    was_missing = entry.result == RollEntry.Result.NOT_HEARD
    if entry.result != work.data["result"]:
        entry.result, entry.at, entry.sent = work.data["result"], work.when().instant, ""
    entry.sent = sent or entry.sent
    entry.save()
    work.outcome.subjects.add(subjects.ROLL_CALL(entry.call_sign))
    work.outcome.changes.append(
        UnitChange(what=What.ROLL_CALL, unit=entry.call_sign, was=None, value=entry.result, before=before)
    )
    if was_missing or entry.result == RollEntry.Result.NOT_HEARD:
        search = f"; {entry.sent} sent to find them" if entry.sent else ""
        work.write_to_log(f"Roll call: {entry} {entry.get_result_display().lower()}{search}")
