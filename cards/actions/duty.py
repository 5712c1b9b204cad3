"""Actions that put a unit on duty, off duty or out of service."""

from typing import Any

from django.db.models import Q

from cards import subjects
from cards.actions.forms import CallSign
from cards.actions.work import Work
from cards.changes import UnitChange, What
from cards.duty import BoardUnit
from cards.models import Assignment, Unit
from cards.radio.channels import Split
from cards.vocabulary import UNIT_DETAILS
from dispatchfallback.core import clock
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.changes import Change
from outages.checklist import PLACEHOLDERS_CHANGED

NOT_BUSY = dict.fromkeys(("activity", "minutes", "place", "checked"))
_MOVED_TO = " was moved to "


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
    """Change a unit's duty status or details.

    Details that are not sent stay as they are. A unit that goes off duty during a call stays on the board
    until it clears.
    """
    details = {name: work.data[name] for name in UNIT_DETAILS if name in work.action.sent}
    outage = work.outage().number
    call_sign = work.call_sign(outage, work.data["unit"])
    current = work.board_unit(outage, call_sign)
    # Save only the details that differ, so that the others keep following the agency's unit list.
    changed = {
        name: text
        for name, text in details.items()
        if name == "reason" or not current or text != current.details[name]
    }
    duty = work.data["duty"] or (current.duty if current else Unit.Duty.ON)
    if current and duty != current.duty and has_newer_status(work, current, may_be_on_a_call=True):
        duty = current.duty
        changed.pop("reason", None)
    change_duty(work, outage, call_sign, duty, changed)
    if "channel" in changed:
        _log_channel_move(work, outage, call_sign, current)
    if not current or duty != current.duty:
        change_state(
            work, outage, call_sign, **NOT_BUSY, since=clock.iso(min(work.action.at, work.action.now))
        )


def _log_channel_move(work: Work, outage: int, call_sign: str, before: BoardUnit | None) -> None:
    """Write to the log if the unit is now on a different channel of a split."""
    split, unit = Split.of(outage, work.reference), work.board_unit(outage, call_sign)
    if split is None or unit is None:
        return
    was, side = split.side_of(before) if before else "", split.side_of(unit)
    if side != was:
        origin = f" from {split.names[was]}" if was else ""
        work.write_to_log(f"{call_sign}{_MOVED_TO}{split.names.get(side, 'neither channel')}{origin}")


def channel_moves(changes: list[Change]) -> list[str]:
    """Return the log's sentences about channel moves among an action's changes."""
    return [each["value"] for each in changes if each["what"] == "log" and _MOVED_TO in each["value"]]


def has_newer_status(work: Work, unit: BoardUnit, *, may_be_on_a_call: bool = False) -> bool:
    """Whether an offline action is older than the unit's current status, and so must not replace it.

    If so, this also writes that in the log. Pass `may_be_on_a_call` for a duty change. A unit can go off duty
    while it finishes a call, so only a call that it started later overrides that change.
    """
    if not work.was_offline:
        return False
    assignments = Assignment.objects.filter(unit__outage=work.outcome.outage, unit__call_sign=unit.call_sign)
    recent = assignments.filter(Q(cleared=None) | Q(cleared__gt=work.action.at))
    times = [
        unit.time_of("since"),
        *(assignment.began if may_be_on_a_call else assignment.last_activity for assignment in recent),
    ]
    if is_outdated := work.did_before("overruled") or any(time and time > work.action.at for time in times):
        work.remember("overruled")
        work.write_to_log(
            f"A late change to {unit.call_sign} was not applied, because the unit has a newer status"
        )
    return is_outdated


def put_on_duty(work: Work, outage: int, unit: BoardUnit) -> None:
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
    work.outcome.subjects |= {subjects.UNIT(unit.call_sign), PLACEHOLDERS_CHANGED}


def change_state(work: Work, outage: int, call_sign: str, **changes: Any) -> None:
    """Update keys in `Unit.state`. A key whose new value is None or empty is removed."""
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
