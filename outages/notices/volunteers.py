"""Read-only lookups of the amateur radio volunteers: who was called out, who came, and what they did."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from dispatchfallback.core.sending import addresses
from outages import queries
from outages.models import Contact, Failure, Outage, Volunteer, VolunteerEntry, VolunteerReply, VolunteerShift
from outages.notices import directory
from outages.notices.people import Person, State, key_of, replies_in
from outages.notices.volunteers_identifiers import identifier_key, next_free
from outages.procedures.definitions import Item

ROLE = "Amateur radio volunteers"
"""The role, in a procedure's Notify row, that stands for everyone on the roster."""
CONTACT_PREFIX = "volunteer | "


@dataclass(kw_only=True)
class Member(Person):
    """A volunteer, with their part in one outage."""

    call_sign: str = ""
    """Their own amateur call sign."""
    listed_identifier: str = ""
    record: VolunteerReply | None = None
    """Their last reply. Checking in changes its state to arrived, until they are asked to come again."""
    shifts: list[VolunteerShift] = field(default_factory=list)

    @property
    def on_duty(self) -> VolunteerShift | None:
        return next((shift for shift in self.shifts if not shift.checked_out), None)

    @property
    def entries(self) -> list[VolunteerEntry]:
        """Each check-in, change, activity and check-out, in order of time."""
        entries = (entry for shift in self.shifts for entry in shift.entries.all())
        return sorted(entries, key=lambda entry: (entry.at, entry.pk))

    @property
    def identifiers(self) -> list[str]:
        """Every identifier that they used in the outage."""
        return list(dict.fromkeys(entry.identifier for entry in self.entries))

    @property
    def time_on_duty(self) -> timedelta:
        """The length of their finished shifts. A shift with no check-out has no known length."""
        spans = (shift.checked_out - shift.checked_in for shift in self.shifts if shift.checked_out)
        return sum(spans, timedelta())


class Team:
    """The roster together with what has been recorded in one outage."""

    def __init__(self, outage: Outage | None, *, with_roster: bool = True) -> None:
        self._members = {
            key_of(row.name): Member(
                name=row.name,
                phones=row.phones,
                addresses=addresses.split(row.addresses),
                is_listed=True,
                call_sign=row.call_sign,
                listed_identifier=row.identifier,
            )
            for row in (Volunteer.objects.all() if with_roster else ())
        }
        for reply in VolunteerReply.objects.filter(outage=outage):
            member = self._add(reply.name, reply.phone)
            member.record, member.state, member.note = reply, State(reply.state), reply.note
        self.shifts = list(VolunteerShift.objects.filter(outage=outage).prefetch_related("entries"))
        for shift in self.shifts:
            member = self._add(shift.name, shift.phone)
            member.shifts.append(shift)
            member.call_sign = shift.call_sign or member.call_sign
            member.state = member.state if member.record else State.ARRIVED

    def _add(self, name: str, phone: str) -> Member:
        member = self._members.setdefault(key_of(name), Member(name=name))
        if phone and phone not in member.phones:
            member.phones.insert(0, phone)
        return member

    @property
    def members(self) -> list[Member]:
        """The roster in order of name, and then anyone else in the order in which they were added."""
        return list(self._members.values())

    @property
    def on_duty(self) -> list[VolunteerShift]:
        return [shift for shift in self.shifts if not shift.checked_out]

    def find(self, name: str) -> Member | None:
        return self._members.get(key_of(name))

    @cached_property
    def next_identifier(self) -> str:
        """An identifier that is nobody's on the roster, and that nobody has used in this outage."""
        listed = [member.listed_identifier for member in self.members if member.listed_identifier]
        return next_free([*listed, *(used for member in self.members for used in member.identifiers)])

    def holder_of(
        self, identifier: str, member: Member, since: datetime | None = None
    ) -> VolunteerShift | None:
        """Return the shift of another volunteer who has this identifier now, or has had it since `since`."""
        for shift in self.shifts:
            is_current = shift.checked_out is None or (since is not None and shift.checked_out > since)
            is_same = identifier_key(shift.identifier) == identifier_key(identifier)
            if is_current and is_same and shift not in member.shifts:
                return shift
        return None

    def identifier_for(self, member: Member, since: datetime | None = None) -> str:
        """Return the member's last identifier or the roster's, if it is free, or else the next free one."""
        usual = [*(shift.identifier for shift in member.shifts[-1:]), member.listed_identifier]
        free = (
            identifier for identifier in usual if identifier and not self.holder_of(identifier, member, since)
        )
        return next(free, "") or self.next_identifier


def volunteers_of(outage: Outage) -> list[Member]:
    """Return each volunteer who has a reply or a shift in the outage, for its record.

    Those who came are first, in the order in which they checked in. The roster is not read, because it may
    have changed since.
    """
    members, replies = Team(outage, with_roster=False).members, replies_in(outage, "volunteer.call")
    for member in members:
        member.replies = replies[key_of(member.name)]
    came = sorted((each for each in members if each.shifts), key=lambda each: each.shifts[0].checked_in)
    return came + [member for member in members if member.replies and not member.shifts]


def call_out_of(outage: Outage | None) -> tuple[Failure, Item] | None:
    """Return the failure in effect whose checklist notifies the volunteers, with the row that does."""
    for failure in queries.failures_in_effect(outage):
        for item in failure.level.items.values():
            if not item.on_restoration and directory.key_of(directory.role_of(item)) == directory.key_of(
                ROLE
            ):
                return failure, item
    return None


def as_contacts() -> list[Contact]:
    """Return the roster as unsaved contacts, which is how a Notify row reaches it."""
    return [
        Contact(
            key=f"{CONTACT_PREFIX}{row.key}",
            name=row.name,
            role=ROLE,
            phone=row.phone,
            other_phone=row.other_phone,
            addresses=row.addresses,
        )
        for row in Volunteer.objects.all()
    ]


def describe_on_duty(outage: Outage) -> str:
    """Name the volunteers who have not checked out, so that nobody is left at a post when the outage ends."""
    names = ", ".join(map(str, outage.volunteer_shifts.filter(checked_out=None)))
    return (
        f"These volunteers have not checked out: {names}. Check them out on the Volunteers page."
        if names
        else ""
    )
