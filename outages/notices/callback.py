"""Read-only lookups of a staff callback: everyone who can be called, their results, and the message."""

from dataclasses import dataclass, fields, replace
from datetime import datetime

from dispatchfallback.core import journal
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import addresses
from outages import queries, subjects
from outages.models import CallBack, Outage, StaffMember
from outages.notices.people import Person, State, key_of, replies_in
from outages.notices.wording import DO_NOT_CALL

SUBJECT = "Staff callback"
WORDING = "callback message"
"""The `what` of the journal change that records a message's wording."""
DANGERS = "callback dangers"
"""The `what` of the journal change that records the dangers for which the place to report was chosen."""
CENTER = "the dispatch center"
EVACUATIONS = {
    "building": "The dispatch center's building has been evacuated.",
    "room": "The dispatch room has been evacuated.",
}
_NEWS = {"disaster": "The dispatch center has been hit by a disaster or a hostile act.", **EVACUATIONS}


@dataclass(kw_only=True)
class Employee(Person):
    job: str = ""
    record: CallBack | None = None
    """What is stored about them in this outage. There is none until they are called or sent a message."""


@dataclass(frozen=True)
class Wording:
    """The parts of the callback message that the sender chooses."""

    report_to: str = CENTER
    phone: str = ""
    details: str = ""

    def body(self, agency_name: str, *, are_phones_down: bool = False, news: str = "") -> str:
        whom = self.phone or ("" if are_phones_down else "the dispatch center")
        sentences = (
            f"{agency_name} needs more staff.",
            news,
            f"Please report to {self.report_to.removesuffix('.')}." if self.report_to else "",
            f"Call {whom} to say whether you can come." if whom else "",
            DO_NOT_CALL if are_phones_down else "",
            self.details,
            "Replies to this message are not read.",
        )
        return " ".join(each if each[-1] in ".!?" else f"{each}." for each in sentences if each)


WORDING_FIELDS = tuple(each.name for each in fields(Wording))


@dataclass(frozen=True)
class Sending:
    """One press of the button that sends the callback message."""

    wording: Wording
    at: datetime
    username: str
    was_practice: bool
    dangers: list[str]


def last_sending(outage: Outage | None) -> Sending | None:
    entry = journal.about(subjects.LOG(outage and outage.number)).filter(type="staff.send").last()
    if entry is None:
        return None
    wording = next(Wording(**change["value"]) for change in entry.changes if change["what"] == WORDING)
    dangers: list[str] = next((each["value"] for each in entry.changes if each["what"] == DANGERS), [])
    return Sending(wording, entry.at, entry.username, bool(entry.answer.get("practice")), dangers)


def dangers_in(outage: Outage | None) -> list[str]:
    """Return the conditions in effect that may make the dispatch center unsafe to report to."""
    down = {name for failure in queries.failures_in_effect(outage) for name in failure.level.down}
    return [name for name in _NEWS if name in down]


def news_of(dangers: list[str]) -> str:
    return " ".join(_NEWS[name] for name in dangers)


def standing_wording(last: Sending | None, dangers: list[str]) -> Wording:
    """Return the wording that was last used. It names no place if there is a new danger since.

    Once the dangers are over, staff are no longer sent to the place that was chosen because of them.
    """
    wording = last.wording if last else Wording()
    if last and last.dangers and not dangers:
        return replace(wording, report_to=Wording().report_to)
    return wording if set(dangers) <= set(last.dangers if last else ()) else replace(wording, report_to="")


def topic_of(outage: Outage, person: Person) -> str:
    return f"{outage.number}:{person.token}"


def everyone(outage: Outage | None) -> list[Employee]:
    """Return the roster in call order, and then anyone else who was called in this outage."""
    people = {
        key_of(row.name): Employee(
            name=row.name,
            job=row.job,
            phones=row.phones,
            addresses=addresses.split(row.addresses),
            is_listed=True,
        )
        for row in StaffMember.objects.all()
    }
    if outage is None:
        return list(people.values())
    for record in outage.call_backs.all():
        person = people.setdefault(key_of(record.name), Employee(name=record.name, job=record.job))
        person.record, person.state, person.note = record, State(record.state), record.note
        if record.phone and record.phone not in person.phones:
            person.phones.insert(0, record.phone)
    by_topic = {topic_of(outage, person): person for person in people.values()}
    for message in Message.objects.filter(outage=outage.number, kind=Message.Kind.CALLBACK):
        if message.topic in by_topic:
            by_topic[message.topic].messages.append(message)
    return list(people.values())


def add_replies(outage: Outage | None, people: list[Employee]) -> None:
    replies = replies_in(outage, "staff.call")
    for person in people:
        person.replies = replies[key_of(person.name)]


def callbacks_of(outage: Outage) -> list[Employee]:
    """Return each person who was called or sent a message, for the outage's record, in that order.

    Each has the job and the phone number that were stored at the time, whatever the roster says now.
    """
    called = sorted(
        ((person.record, person) for person in everyone(outage) if person.record), key=lambda pair: pair[0].pk
    )
    for record, person in called:
        person.name, person.job, person.phones = (
            record.name,
            record.job,
            [record.phone] if record.phone else [],
        )
    people = [person for _, person in called]
    add_replies(outage, people)
    return people


def is_owed(person: Person, body: str) -> bool:
    """Whether the person has not answered, and this message has not gone to them and is not on its way."""
    # A drill's messages have DRILL in front of the body.
    has_it = any(
        message.state != Message.State.FAILED and message.body.endswith(body)
        for message in person.latest_messages
    )
    return not person.has_answered and not has_it


def describe_on_the_way(outage: Outage) -> str:
    """Name the staff who are still coming, so that someone can tell them if they are no longer needed."""
    names = "; ".join(map(str, outage.call_backs.filter(state=State.COMING)))
    return f"These staff are still on their way: {names}. Call them if they are not needed." if names else ""
