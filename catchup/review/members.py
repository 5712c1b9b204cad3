"""Works out which members of a group were reached one by one, and which were not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from dispatchfallback.core.models import JournalEntry
from outages.models import MemberMark, Notice, Outage


@dataclass
class Members:
    """The members of one row's role under one level."""

    reached: list[MemberMark] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    """The names of the rest, as far as the record has them. Today's contacts may be different people."""


def members_of(
    outage: Outage, notices: Sequence[Notice], entries: Iterable[JournalEntry]
) -> dict[tuple[int, str], Members]:
    """Return the rows on which a member is marked, by level change and item. `entries` are the log's."""
    latest: dict[tuple[int, str], dict[str, MemberMark]] = {}
    for mark in MemberMark.objects.filter(change__failure__outage=outage):
        latest.setdefault((mark.change_id, mark.item), {})[mark.contact] = mark
    left = {entry.action_id: entry.answer["left"] for entry in entries if entry.type == "notice.reach"}
    rows = {}
    for key, marks in latest.items():
        if reached := sorted((each for each in marks.values() if each.is_reached), key=lambda each: each.at):
            last = max(marks.values(), key=lambda each: each.pk)
            sent_to = {each.contact: each.name for each in notices if (each.change_id, each.item) == key}
            # A volunteer's answer does not list who was left, so the message's recipients stand in.
            known = sent_to | {contact: each.name for contact, each in marks.items()}
            rest = [
                name
                for contact, name in known.items()
                if not (contact in marks and marks[contact].is_reached)
            ]
            rows[key] = Members(reached, left.get(last.action_id, rest))
    return rows
