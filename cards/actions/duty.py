"""Units coming on duty, going off, and out of service."""

from cards.actions.forms import CallSign
from cards.actions.work import Work
from cards.duty import standings
from cards.models import Unit
from cards.vocabulary import UNIT_DETAILS
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.journal import Subject
from outages.checklist import NEW_FACTS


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
    outage, call_sign = work.outage().number, work.data["unit"]
    now = standings(outage, work.reference, [call_sign]).get(call_sign)
    # A detail that is only repeated goes on following the agency's list.
    changed = {
        name: text
        for name, text in details.items()
        if name == "reason" or not now or text != now.details[name]
    }
    change_duty(work, outage, call_sign, work.data["duty"] or (now.duty if now else Unit.Duty.ON), changed)


def change_duty(work: Work, outage: int, call_sign: str, duty: str, details: dict[str, str]) -> None:
    unit = Unit.objects.get_or_create(outage_id=outage, call_sign=call_sign)[0]
    kept = {name: text for name, text in unit.details.items() if name != "reason" or duty == unit.duty}
    replace_duty(work, unit, duty, kept | details)


def replace_duty(work: Work, unit: Unit, duty: str, details: dict[str, str]) -> None:
    was, value = {"duty": unit.duty, **unit.details}, {"duty": str(duty), **details}
    unit.duty, unit.details = duty, details
    unit.save()
    work.outcome.changes.append({"what": "duty", "unit": unit.call_sign, "was": was, "value": value})
    work.outcome.subjects |= {Subject("unit", unit.call_sign), NEW_FACTS}
