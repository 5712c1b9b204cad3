"""What a staff callback and a call-out of volunteers share: people known by name, and what each replied."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from dispatchfallback.core import journal
from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import addresses
from dispatchfallback.core.sending.services import Services
from outages import subjects
from outages.models import CallBack, Outage

State = CallBack.State
RESULT_BUTTONS = (State.COMING, State.CALLED, State.UNABLE)


class Line(Text):
    """An action's field for one line of text. Each run of whitespace becomes one space."""

    def to_python(self, value: Any) -> str:
        return " ".join(super().to_python(value).split())


def key_of(text: str) -> str:
    """Return a key that is equal for two names or identifiers that differ only in case or in spacing."""
    return " ".join(text.split()).casefold()


def token_of(name: str) -> str:
    """Return a short name for a person that is safe in an element's id, a subject or a message's topic."""
    return journal.digest_of(key_of(name))[:16]


@dataclass(frozen=True)
class Reply:
    """One result that was recorded for a person."""

    state: State
    note: str
    at: datetime
    username: str

    def __str__(self) -> str:
        return self.state.label


def replies_in(outage: Outage | None, action_type: str) -> defaultdict[str, list[Reply]]:
    """Return the results that actions of this type recorded, oldest first, by the key of the person's name.

    They are read from the journal, so callbacks that version 0.1 stored have their history too.
    """
    replies = defaultdict(list)
    for entry in journal.about(subjects.LOG(outage and outage.number)).filter(type=action_type):
        name, state, note = (str(entry.sent.get(each) or "").strip() for each in ("name", "state", "note"))
        replies[key_of(name)].append(Reply(State(state.lower()), note, entry.at, entry.username))
    return replies


@dataclass(kw_only=True)
class Person:
    """Someone who can be asked to come in: a member of a roster, or someone who was added in this outage."""

    name: str
    phones: list[str] = field(default_factory=list)
    addresses: list[str] = field(default_factory=list)
    is_listed: bool = False
    """Whether the person is on the roster now."""
    state: State = State.OPEN
    note: str = ""
    replies: list[Reply] = field(default_factory=list)
    """Every result that was recorded, oldest first."""
    messages: list[Message] = field(default_factory=list)
    """Every message that was queued for the person, oldest first."""

    def __str__(self) -> str:
        return self.name

    @property
    def token(self) -> str:
        return token_of(self.name)

    @property
    def latest_messages(self) -> list[Message]:
        """The last message to each of the person's addresses."""
        return list({message.to: message for message in self.messages}.values())

    @property
    def has_answered(self) -> bool:
        """Whether someone recorded the person's answer. A message that was sent does not count."""
        return self.state not in (State.OPEN, State.CALLED)


def count_states(people: Iterable[Person]) -> dict[str, int]:
    """Return the number of people in each state, including the states that nobody is in."""
    counts = Counter(person.state for person in people)
    return {state.value: counts[state] for state in State}


def count_messages(people: Iterable[Person]) -> Counter[str]:
    """Count the people whose last message was sent, is queued or has failed.

    Someone with several addresses counts once, under the best of their results.
    """
    results = ({message.state for message in person.latest_messages} for person in people)
    best_first = (Message.State.SENT, Message.State.QUEUED, Message.State.FAILED)
    return Counter(next(each.value for each in best_first if each in states) for states in results if states)


def result_text(state: str, note: str) -> str:
    """Return a result as it is written in the log."""
    return " · ".join(filter(None, (State(state).label.lower(), note)))


def usable_addresses(person: Person, known: Services) -> list[str]:
    return [address for address in person.addresses if not addresses.problem(address, known)]


def why_unreachable(people: Sequence[Person], known: Services) -> str:
    """Explain why no message can be sent to these people, none of whom has a usable address."""
    problems = (addresses.problem(address, known) for person in people for address in person.addresses)
    whose = f"{people[0].name} has no" if len(people) == 1 else "None of these people has an"
    return next(problems, f"{whose} email or message address on the roster.")
