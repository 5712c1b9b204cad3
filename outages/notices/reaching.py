"""Records that one member of a group was reached. The row is checked off when they all have been."""

from datetime import datetime

from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from outages.actions import marks
from outages.actions.failures import FailureActionForm, failure_of
from outages.actions.work import OutageWork, TimedForm
from outages.checklist import NOTIFIED_STATES, ChecklistBuilder
from outages.lines import Line
from outages.models import Failure, Mark, MemberMark, Outage
from outages.notices import rows, stale
from outages.notices.people import key_of
from outages.notices.rows import Recipient
from outages.notices.volunteers import call_out_of


class ReachForm(FailureActionForm, TimedForm):
    item = Text(max_length=70)
    member = Text(max_length=1000)
    state = Choice("reached", "open", required=False)
    level = Text(required=False, max_length=40)


def reach(work: OutageWork) -> None:
    failure, at = failure_of(work), min(work.when().instant, work.action.now)
    line = marks.line_of(work, failure, at)
    rows.attach(failure, [line])
    if line.notice is None or line.is_locked:
        raise Conflict({"item": ["Nobody is to be told about that item now."]})
    member, is_reached = _named_member(line, work.data["member"]), work.data["state"] != "open"
    assert line.change is not None
    if not (work.data["time"] or line.change.at > work.action.now) and work.data["level"]:
        # The sender had this level on screen, so an earlier time can only come from a slow clock.
        at = work.outcome.at = max(at, line.change.at)
    work.outcome.answer["level"] = line.change.level_id
    if is_reached != bool(member.reached):
        _record(work, failure, line, member, is_reached=is_reached, at=at)
    work.outcome.answer["left"] = [each.contact.name for each in line.notice.unreached]


def after_volunteer_answered(work: OutageWork, outage: Outage, name: str, at: datetime) -> None:
    """Count a volunteer who has answered or arrived as reached, on the call-out's row."""
    if (call_out := call_out_of(outage)) is None:
        return
    failure, item = call_out
    line = next(each for each in ChecklistBuilder().lines(failure) if each.item.key == item.key)
    rows.attach(failure, [line])
    for member in line.notice.unreached:
        if key_of(member.contact.name) == key_of(name):
            _record(work, failure, line, member, is_reached=True, at=min(at, work.action.now))
            work.outcome.subjects.add(outage.subject)


def _named_member(line: Line, name: str) -> Recipient:
    members: list[Recipient] = line.notice.members
    found = [each for each in members if key_of(each.contact.key) == key_of(name)] or [
        each for each in members if key_of(each.contact.name) == key_of(name)
    ]
    if not found:
        names = "; ".join(each.contact.name for each in members) or "nobody"
        raise Conflict({"member": [f"“{name}” is not in {line.notice.role}. It has: {names}."]})
    if found[1:]:
        keys = "; ".join(each.contact.key for each in found)
        raise Invalid({"member": [f"More than one member is called “{name}”. Use one of: {keys}."]})
    return found[0]


def _record(
    work: OutageWork, failure: Failure, line: Line, member: Recipient, *, is_reached: bool, at: datetime
) -> None:
    assert line.change is not None
    new_mark = MemberMark.objects.create(
        change=line.change,
        item=line.item.key,
        role=line.notice.role,
        contact=member.contact.key,
        name=member.contact.name,
        is_reached=is_reached,
        at=at,
        username=work.action.actor.username,
        position=work.action.actor.position,
        action_id=work.action.id,
    )
    member.reached = new_mark if is_reached else None
    result = "Reached:" if is_reached else "Undone: reached"
    work.write_to_log(f"{result} {new_mark}{marks.log_suffix(failure, line)}")
    if is_reached:
        stale.after_reached(work.outcome, line.change, line.item, member.contact.key)
    if line.item.kind == "notify":
        _update_row(work, failure, line, at)


def _update_row(work: OutageWork, failure: Failure, line: Line, at: datetime) -> None:
    """Check the row off once nobody is left, and reopen it if that is no longer so."""
    is_checked = line.mark is not None and line.mark.state in NOTIFIED_STATES
    if not line.notice.unreached and not is_checked:
        note = "Each member was reached."
        marks.record_mark(work, failure, line, Mark.State.REACHED, note=note, at=at, is_automatic=True)
    elif line.notice.unreached and line.mark and is_checked and line.mark.is_automatic:
        marks.record_mark(work, failure, line, Mark.State.OPEN, note="", at=at, is_automatic=True)
