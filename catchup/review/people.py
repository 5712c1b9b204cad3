"""The report's tables of who held each position, which staff were called back, and which volunteers came."""

from catchup.review import messages
from catchup.review.figures import length_text
from catchup.review.record import Record
from catchup.review.tables import Section, lines_text, moment_text
from dispatchfallback.core import clock
from outages.models import Outage
from outages.notices.callback import callbacks_of
from outages.notices.people import Person, key_of
from outages.notices.volunteers import CONTACT_PREFIX, Member, volunteers_of
from outages.procedures.definitions import Rule


def staffing(outage: Outage) -> Section:
    rows = [
        (
            position.name,
            position.holder,
            clock.full_text(position.since),
            clock.full_text(position.until) if position.until else "Not relieved",
        )
        for position in outage.posts.all()
    ]
    return Section(
        "Staffing",
        (("Position", 2.5), ("Who", 2), ("From", 2), ("Until", 2)),
        rows,
        "No position was recorded.",
    )


def sections_of(record: Record) -> list[Section]:
    return [staffing(record.outage), callback(record.outage), *_volunteers(record)]


def _replies(person: Person) -> str:
    return lines_text(
        *(
            f"{moment_text(reply.at)} {reply}{f': {reply.note}' if reply.note else ''} ({reply.username})"
            for reply in person.replies
        )
    )


def callback(outage: Outage) -> Section:
    rows = [
        (
            lines_text(person.name, person.job),
            person.state.label,
            _replies(person),
            lines_text(*map(messages.result_text, person.messages)),
        )
        for person in callbacks_of(outage)
    ]
    return Section(
        "Staff callback",
        (("Who", 2.2), ("Last result", 1.4), ("Each result, and who recorded it", 4), ("Messages", 2.6)),
        rows,
        "No staff were called back.",
    )


def _shifts(member: Member) -> str:
    return lines_text(
        *(
            f"{moment_text(shift.checked_in)} to {clock.text_beside(shift.checked_out, shift.checked_in)} "
            f"({length_text(shift.checked_out - shift.checked_in)})"
            if shift.checked_out
            else f"From {moment_text(shift.checked_in)}, and not checked out"
            for shift in member.shifts
        )
    )


def _without_reply(record: Record, members: list[Member]) -> list[tuple[str, ...]]:
    """Return a row for each volunteer who was in a call-out, and has neither a reply nor a shift."""
    listed = {key_of(member.name) for member in members}
    notices = [each for each in record.notices if each.contact.startswith(CONTACT_PREFIX)]
    names = {key_of(each.name): each.name for each in notices}
    told = {key_of(each.name) for each in notices if each.was_sent}
    return [
        (
            name,
            "",
            f"{'A' if key in told else 'No'} message was sent. No reply was recorded.",
            "Did not check in",
        )
        for key, name in names.items()
        if key not in listed
    ]


def _volunteers(record: Record) -> list[Section]:
    members = volunteers_of(record.outage)
    were_called = any(period.change.level.needs == Rule.MAJOR_RADIO_FAILURE for period in record.periods)
    team = Section(
        "Volunteers",
        (("Who", 2.2), ("Identifier", 1.4), ("Replies to the call-out", 3.4), ("On duty", 3.2)),
        [
            (
                lines_text(member.name, member.call_sign),
                lines_text(*member.identifiers),
                _replies(member),
                _shifts(member) or "Did not check in",
            )
            for member in members
        ]
        + _without_reply(record, members),
        "Volunteers were called out, but no reply or check-in was recorded. The timeline has the call-out."
        if were_called
        else "Volunteers were not called out.",
    )
    entries = sorted(
        ((entry, member) for member in members for entry in member.entries),
        key=lambda pair: (pair[0].at, pair[0].pk),
    )
    activity = Section(
        "Volunteer activity",
        (("When", 1.5), ("Volunteer", 2.5), ("Activity", 5), ("Recorded by", 1.3)),
        [
            (moment_text(entry.at), f"{entry.identifier} ({member.name})", entry.text, entry.username)
            for entry, member in entries
        ],
    )
    return [team, activity] if entries else [team]
