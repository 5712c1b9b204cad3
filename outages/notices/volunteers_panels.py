"""Renders the volunteers: a summary for the Commander page, and the whole team for its own page."""

from collections.abc import Iterator
from typing import Any

from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.sending.services import Services
from dispatchfallback.core.subjects import SERVICES
from outages import queries, subjects
from outages.checklist import ChecklistBuilder
from outages.lines import Line
from outages.models import Failure, Outage
from outages.notices import rows
from outages.notices.people import (
    RESULT_BUTTONS,
    count_messages,
    count_states,
    key_of,
    replies_in,
    usable_addresses,
    why_unreachable,
)
from outages.notices.volunteers import Team, call_out_of

ACTIVITY_LINES = 200


def summary(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the summary, which is shown only during a call-out or once a volunteer has a record."""
    if not needs_drawing(names, subjects.OUTAGE, subjects.LOG):
        return
    outage = queries.on_screen()
    team = Team(outage)
    counts = count_states(team.members)
    if call_out_of(outage) or counts["open"] != len(team.members):
        yield rendered("outages/volunteers.html", "volunteers", "volunteers", team=team, counts=counts)
    else:
        yield Part("volunteers")


def team(audience: Audience, names: Names) -> Iterator[Part]:
    if not needs_drawing(names, subjects.OUTAGE, subjects.LOG, SERVICES):
        return
    outage, known = queries.on_screen(), Services()
    team, replies = Team(outage), replies_in(outage, "volunteer.call")
    members, (failure, line) = team.members, _call_out_line(outage)
    for recipient in line.notice.members if line else ():
        if member := team.find(recipient.contact.name):
            member.messages += recipient.messages
    shared: dict[str, Any] = {"outage": outage, "commands": audience.commands}
    yield rendered(
        "outages/volunteers_head.html",
        "volunteers-head",
        "volunteers_head",
        failure=failure,
        line=line,
        was_practiced=line
        and not line.notice.has_messages
        and any(each.was_practiced for each in line.notice.members),
        problem=why_unreachable(members, known) if members and line and not line.notice.has_addresses else "",
        has_roster=any(member.is_listed for member in members),
        counts=count_states(members),
        message_counts=count_messages(member for member in members if not member.has_answered),
        **shared,
    )
    for place, member in enumerate(members):
        member.replies = replies[key_of(member.name)]
        yield rendered(
            "outages/volunteer_row.html",
            f"volunteer-{member.token}",
            "members",
            f"{place:06}",
            person=member,
            identifier="" if member.on_duty else team.identifier_for(member),
            is_reachable=bool(usable_addresses(member, known)),
            buttons=RESULT_BUTTONS,
            **shared,
        )
    yield rendered("outages/volunteers_on_duty.html", "on-duty", "on_duty", team=team, **shared)
    entries = sorted(
        (entry for member in members for entry in member.entries),
        key=lambda each: (each.at, each.pk),
        reverse=True,
    )
    yield rendered(
        "outages/volunteers_activity.html",
        "activity",
        "activity",
        entries=entries[:ACTIVITY_LINES],
        older=len(entries[ACTIVITY_LINES:]),
    )


def _call_out_line(outage: Outage | None) -> tuple[Failure, Line] | tuple[None, None]:
    """Return the checklist's own row for the call-out, so that both pages send and show the same messages."""
    if call_out := call_out_of(outage):
        failure, item = call_out
        builder = ChecklistBuilder()
        for line in builder.lines(failure):
            if line.item.key == item.key and line.applies:
                rows.attach(failure, [line], builder.directory)
                return failure, line
    return None, None
