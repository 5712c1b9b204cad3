"""Actions that record volunteers' replies, check them in and out, and record what they do."""

from datetime import datetime

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from outages.actions.work import OutageWork, TimedForm
from outages.models import Outage, VolunteerEntry, VolunteerReply, VolunteerShift
from outages.notices import reaching
from outages.notices.people import Line, State, result_text
from outages.notices.volunteers import Member, Team

Kind = VolunteerEntry.Kind


class VolunteerForm(TimedForm):
    name = Line(max_length=100, error_messages={"required": "Enter the volunteer's name."})


class ReplyForm(VolunteerForm):
    phone = Line(required=False, max_length=100)
    state = Choice(State.COMING, State.CALLED, State.UNABLE, State.OPEN)
    note = Line(required=False, max_length=200)


def record_reply(work: OutageWork) -> None:
    """Record whether a volunteer is coming. Their arrival is recorded by checking them in."""
    outage, name = work.outage(), work.data["name"]
    member = Team(outage).find(name) or Member(name=name)
    if member.on_duty:
        raise Conflict({"name": [f"{member.name} has already checked in."]})
    reply = member.record or VolunteerReply(outage=outage, name=member.name)
    reply.phone = work.data["phone"] or next(iter(member.phones), "")
    reply.state, reply.note, reply.at = work.data["state"], work.data["note"], work.when().instant
    reply.save()
    work.write_to_log(f"Volunteer {reply}: {result_text(reply.state, reply.note)}")
    if reply.state in (State.COMING, State.UNABLE):
        reaching.after_volunteer_answered(work, outage, member.name, reply.at)


class ShiftForm(VolunteerForm):
    identifier = Line(required=False, max_length=40)
    call_sign = Line(required=False, max_length=20)
    phone = Line(required=False, max_length=100)
    # This is the volunteer's assignment. In an action, `assignment` is always the id of a unit's.
    task = Line(required=False, max_length=200)


def check_in(work: OutageWork) -> None:
    """Start a shift. With no `identifier`, the volunteer gets the one that the page would suggest."""
    outage, at = work.outage(), _when(work)
    if outage.ended:
        raise Conflict({"outage": [f"{outage} has ended, so nobody can be checked in to it."]})
    team = Team(outage)
    member = team.find(work.data["name"]) or Member(name=work.data["name"])
    if member.on_duty:
        raise Conflict({"name": [f"{member.name} is already on duty, as {member.on_duty.identifier}."]})
    if member.shifts and (last_left := member.shifts[-1].checked_out) and at < last_left:
        raise Invalid({"time": [f"{member.name} was on duty until {clock.text_beside(last_left, at)}."]})
    identifier = work.data["identifier"] or team.identifier_for(member, at)
    _require_free(team, member, identifier, at)
    shift = VolunteerShift.objects.create(
        outage=outage,
        name=member.name,
        phone=work.data["phone"] or next(iter(member.phones), ""),
        call_sign=(work.data["call_sign"] or member.call_sign).upper()[:20],
        identifier=identifier,
        assignment=work.data["task"],
        checked_in=at,
    )
    if member.record:
        member.record.state, member.record.note, member.record.at = State.ARRIVED, "", at
        member.record.save()
    sentences = ["Checked in."]
    sentences += [f"Own call sign: {shift.call_sign}."] if shift.call_sign else []
    sentences += [f"Assignment: {shift.assignment}"] if shift.assignment else []
    _add_entry(work, shift, Kind.CHECK_IN, " ".join(sentences), at)
    reaching.after_volunteer_answered(work, outage, member.name, at)
    work.outcome.answer["identifier"] = identifier


def change_shift(work: OutageWork) -> None:
    """Change the details of a volunteer who is on duty. A field that is left out stays as it is."""
    team, member = _find(work)
    shift = _current_shift(member)
    at = _when_during(work, shift)
    labels = {
        "identifier": "Identifier",
        "call_sign": "Own call sign",
        "phone": "Phone",
        "assignment": "Assignment",
    }
    given = {name: work.data[name] for name in work.action.sent}
    given |= {"assignment": given["task"]} if "task" in given else {}
    values = {name: given[name] for name in labels if name in given}
    if values.get("identifier") == "":
        raise Invalid({"identifier": ["A volunteer who is on duty must have an identifier."]})
    if values.get("identifier", shift.identifier) != shift.identifier:
        _require_free(team, member, values["identifier"], at)
    if "call_sign" in values:
        values["call_sign"] = values["call_sign"].upper()[:20]
    sentences = []
    for name, value in values.items():
        if value != (was := getattr(shift, name)):
            sentences.append(f"{labels[name]}: {value or 'none'} (was {was or 'none'}).")
            setattr(shift, name, value)
    if sentences:
        shift.save()
        _add_entry(work, shift, Kind.CHANGE, " ".join(sentences), at)


class ActivityForm(VolunteerForm):
    text = Text(max_length=2000, error_messages={"required": "Enter what the volunteer did."})


def record_activity(work: OutageWork) -> None:
    """Record something that a volunteer did. It can be written up after they have checked out."""
    _, member = _find(work)
    at = _when(work)
    shift = next((each for each in reversed(member.shifts) if each.checked_in <= at), member.shifts[0])
    _add_entry(work, shift, Kind.ACTIVITY, work.data["text"], at)


class CheckOutForm(VolunteerForm):
    note = Line(required=False, max_length=200)


def check_out(work: OutageWork) -> None:
    _, member = _find(work)
    _end_shift(work, _current_shift(member), work.data["note"])


class CheckOutAllForm(TimedForm):
    pass


def check_out_all(work: OutageWork) -> None:
    shifts = Team(_existing_outage(work)).on_duty
    if not shifts:
        raise Conflict({"outage": ["No volunteer is on duty."]})
    for shift in shifts:
        _end_shift(work, shift, "")


def _end_shift(work: OutageWork, shift: VolunteerShift, note: str) -> None:
    shift.checked_out = at = _when_during(work, shift)
    shift.save()
    _add_entry(work, shift, Kind.CHECK_OUT, f"Checked out. {note}".strip(), at)


def _existing_outage(work: OutageWork) -> Outage | None:
    outage = work.existing_outage()
    work.outcome.outage = outage.number if outage else None
    return outage


def _find(work: OutageWork) -> tuple[Team, Member]:
    """Return the team, and the named volunteer, who must have checked in at some time in the outage."""
    team = Team(_existing_outage(work))
    member = team.find(work.data["name"])
    if member is None or not member.shifts:
        raise Conflict({"name": [f"{work.data['name']} has not checked in. Check them in first."]})
    return team, member


def _current_shift(member: Member) -> VolunteerShift:
    if member.on_duty is None:
        raise Conflict({"name": [f"{member.name} has already checked out."]})
    return member.on_duty


def _when(work: OutageWork) -> datetime:
    """Return when it happened, which is never later than now, so that no shift's hours are overstated."""
    work.outcome.at = at = min(work.when().instant, work.action.now)
    return at


def _when_during(work: OutageWork, shift: VolunteerShift) -> datetime:
    at = _when(work)
    # A time that is typed without seconds, or that comes from another desk's clock, can be a little early.
    if work.data["time"] and at < shift.checked_in.replace(second=0):
        since = clock.text_beside(shift.checked_in, at)
        raise Invalid({"time": [f"{shift.name} checked in at {since}. Enter a time after that."]})
    work.outcome.at = at = max(at, shift.checked_in)
    return at


def _require_free(team: Team, member: Member, identifier: str, since: datetime) -> None:
    """Refuse an identifier that another volunteer has had at any time from `since` on."""
    if shift := team.holder_of(identifier, member, since):
        clash = (
            f"{shift.name} was {shift.identifier} until {clock.text_beside(shift.checked_out, since)}."
            if shift.checked_out
            else f"{shift.name} is on duty as {shift.identifier}."
        )
        raise Conflict({"identifier": [f"{clash} The next free identifier is {team.next_identifier}."]})


def _add_entry(work: OutageWork, shift: VolunteerShift, kind: Kind, text: str, at: datetime) -> None:
    # Activity that is written up later belongs to the identifier that the volunteer had when it happened.
    earlier = shift.entries.filter(at__lte=at).last() if kind == Kind.ACTIVITY else None
    identifier = earlier.identifier if earlier else shift.identifier
    shift.entries.create(
        kind=kind, identifier=identifier, text=text, at=at, username=work.action.actor.username
    )
    who = identifier if identifier.casefold().startswith("volunteer") else f"Volunteer {identifier}"
    work.write_to_log(f"{who} ({shift.name}): {text}")
