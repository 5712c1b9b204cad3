"""Units coming on duty, going off, and out of service."""

from typing import Any

from django.db.models import Q

from cards import subjects
from cards.actions.forms import CallSign
from cards.actions.work import Work
from cards.changes import UnitChange, What
from cards.duty import Standing
from cards.models import Assignment, Unit
from cards.vocabulary import UNIT_DETAILS
from dispatchfallback.core import clock
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from outages.checklist import NEW_FACTS

NOT_BUSY = dict.fromkeys(("activity", "minutes", "place", "checked"))


def _detail(name: str) -> Text:
    return Text(required=False, max_length=UNIT_DETAILS[name].limit)


class DutyForm(Envelope):
    unit = CallSign()
    duty = Choice(*Unit.Duty.values, required=False)
    kind = _detail("kind")
    district = _detail("district")
    discipline = _detail("discipline")
    channel = _detail("channel")
    crew = _detail("crew")
    reason = _detail("reason")


def set_duty(work: Work) -> None:
    """Details that are left out stay as they are. A unit on a call finishes it before it leaves the board."""
    details = {name: work.data[name] for name in UNIT_DETAILS if name in work.action.sent}
    outage = work.outage().number
    call_sign = work.call_sign(outage, work.data["unit"])
    now = work.standing(outage, call_sign)
    # A detail that is only repeated goes on following the agency's list.
    changed = {
        name: text
        for name, text in details.items()
        if name == "reason" or not now or text != now.details[name]
    }
    duty = work.data["duty"] or (now.duty if now else Unit.Duty.ON)
    if now and duty != now.duty and is_overtaken(work, now, may_be_on_a_call=True):
        duty = now.duty
        changed.pop("reason", None)
    change_duty(work, outage, call_sign, duty, changed)
    if not now or duty != now.duty:
        change_state(
            work, outage, call_sign, **NOT_BUSY, since=clock.iso(min(work.action.at, work.action.now))
        )


def is_overtaken(work: Work, unit: Standing, *, may_be_on_a_call: bool = False) -> bool:
    """Whether late work is older than the unit's present status, which must then stand.

    A unit can go off duty while it finishes a call, so then only a call that it took later counts.
    """
    if not work.is_held:
        return False
    turns = Assignment.objects.filter(unit__outage=work.outcome.outage, unit__call_sign=unit.call_sign)
    recent = turns.filter(Q(cleared=None) | Q(cleared__gt=work.action.at))
    times = [unit.time_of("since"), *(each.began if may_be_on_a_call else each.last_sign for each in recent)]
    if is_old := work.did_before("overruled") or any(time and time > work.action.at for time in times):
        work.remember("overruled")
        work.say(f"A late change to {unit.call_sign} was not applied, since its status has changed again")
    return is_old


def put_on_duty(work: Work, outage: int, unit: Standing) -> None:
    if unit.duty != Unit.Duty.ON:
        change_duty(work, outage, unit.call_sign, Unit.Duty.ON, {})


def change_duty(work: Work, outage: int, call_sign: str, duty: str, details: dict[str, str]) -> None:
    unit = Unit.objects.get_or_create(outage_id=outage, call_sign=call_sign)[0]
    kept = {name: text for name, text in unit.details.items() if name != "reason" or duty == unit.duty}
    replace_duty(work, unit, duty, kept | details)


def replace_duty(work: Work, unit: Unit, duty: str, details: dict[str, str]) -> None:
    was, value = {"duty": unit.duty, **unit.details}, {"duty": str(duty), **details}
    unit.duty, unit.details = duty, details
    unit.save()
    work.outcome.changes.append(UnitChange(what=What.DUTY, unit=unit.call_sign, was=was, value=value))
    work.outcome.subjects |= {subjects.UNIT(unit.call_sign), NEW_FACTS}


def change_state(work: Work, outage: int, call_sign: str, **changes: Any) -> None:
    """A key that is given as None or empty is removed."""
    unit = Unit.objects.get_or_create(outage_id=outage, call_sign=call_sign)[0]
    replace_state(work, unit, {name: value for name, value in (unit.state | changes).items() if value})


def replace_state(work: Work, unit: Unit, state: dict[str, Any]) -> None:
    if state != unit.state:
        work.outcome.changes.append(
            UnitChange(what=What.STATE, unit=unit.call_sign, was=unit.state, value=state)
        )
        work.outcome.subjects.add(subjects.UNIT(unit.call_sign))
        unit.state = state
        unit.save(update_fields=["state"])
