"""The data classes that hold a parsed procedure. docs/procedures.md describes the file."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from enum import StrEnum

PLACEHOLDER = re.compile(r"\{(\w+)\}")
# The lists that a level can have, each with the kind of item that it holds.
LISTS = {
    "notify": "notify",
    "scripts": "script",
    "steps": "step",
    "positions": "position",
    "restoration_notify": "notify",
    "restoration_scripts": "script",
    "restoration": "step",
}
# These placeholders are filled in from cards and units, so they can change while a checklist is in use.
CHANGING_PLACEHOLDERS = ("came_on_duty", "last_report_number")
# What a step can be tied to. Each is registered with `outages.hooks.ties`.
TIES = (
    "relay",
    "every_relay",
    "relay_released",
    "roll_call",
    "search",
    "relayed_call",
    "calls",
    "report_number",
    "callback",
    "volunteers",
)
SIGNALS = ("first", "second", "lifted", "no_units")


class Rule(StrEnum):
    """A change in the console's behavior that applies while a level is in effect."""

    CAD_DOWN = "cad_down"
    MAJOR_RADIO_FAILURE = "major_radio_failure"
    RELAY_ONLY = "relay_only"
    SPLIT = "split"


@dataclass(frozen=True, kw_only=True)
class Item:
    """A step, someone to notify, a script or a position."""

    listed_in: str
    """The list that the item is in, which is a key of `LISTS`."""
    id: str
    text: str
    title: str = ""
    """For a script, how it is sent. For a notification, what to say."""
    owner: str = "commander"
    optional: bool = False
    question: str = ""
    answer: str = ""
    """If there is a `question`, the item applies only once the question has this answer."""
    due_after: timedelta | None = None
    warn_before: timedelta = timedelta()
    repeats: bool = False
    must_respond: bool = False
    phone: str = ""
    first: bool = False
    hold: str = ""
    """If set, the script is locked until the restoration steps are done, and screens show this message."""
    decision: bool = False
    """True for a step that must be decided again at each level, rather than done once."""
    tied_to: str = ""
    """One of `TIES`, if the console can see this step's work."""
    checks_itself: bool = False
    """Whether the console checks off this tied step when it sees that the work is done."""
    expected: str = ""
    """The id of a question. If its answer is a longer time than `due_after`, the step is due at once."""
    with_step: str = ""
    """For a position, the id of a step. The position is needed only once that step is owed or done."""
    on_paper: str = ""
    """What the binder prints instead of `text`, for a step whose text mentions a screen."""
    send_to: str = ""
    """For a script that is a written message, the role that it is sent to."""

    @property
    def key(self) -> str:
        """Identifies the item at every level."""
        return f"{self.listed_in}.{self.id}"

    @property
    def kind(self) -> str:
        return LISTS[self.listed_in]

    @property
    def carries_over(self) -> bool:
        """Whether this item stays done when the level changes. Telling people and deciding never do."""
        return self.kind == "step" and not self.decision

    @property
    def on_restoration(self) -> bool:
        return self.listed_in.startswith("restoration")


@dataclass(frozen=True, kw_only=True)
class Level:
    """A level of a procedure, including everything inherited from the level that it builds on."""

    id: str
    name: str
    when: str
    builds_on: str
    declarable: bool
    declared_by: tuple[str, ...]
    down: frozenset[str]
    up: frozenset[str]
    restrictions: tuple[str, ...]
    rules: frozenset[str]
    asks: dict[str, str]
    """The questions that must be answered to declare it, by id."""
    needs: str
    """A rule that must be in effect before this level can be declared."""
    otherwise: str
    """The message that is shown if that rule is not in effect."""
    items: dict[str, Item]
    own_keys: tuple[str, ...]
    """The keys of the items that this level defines itself, rather than inherits."""

    @property
    def asks_json(self) -> str:
        return json.dumps(self.asks)

    @property
    def ended_word(self) -> str:
        """How its end is named. Something that was down is restored, and anything else just ends."""
        return "restored" if self.down else "ended"

    @property
    def duration_question(self) -> str:
        """The id of the question about how long the failure will last, if a step depends on that."""
        return next((item.expected for item in self.items.values() if item.expected), "")


@dataclass(frozen=True)
class Question:
    id: str
    text: str
    is_yes_or_no: bool
    once: bool = False
    """True if the answer holds at every level. Other questions are asked again when the level changes."""


@dataclass(frozen=True)
class Detail:
    """A local detail that the agency fills in, such as a room number."""

    label: str
    value: str


@dataclass(frozen=True, kw_only=True)
class Procedure:
    id: str
    name: str
    based_on: str
    separate: bool
    """True if the levels are separate issues that can be in effect at the same time."""
    conditions: dict[str, str]
    details: dict[str, Detail]
    questions: dict[str, Question]
    signals: dict[str, str]
    phrases: dict[str, str] = field(default_factory=dict)
    """The other words that the board gives a dispatcher to say. See `radio_scripts`."""
    levels: dict[str, Level] = field(default_factory=dict)
    """The levels by id, from least to most severe."""
    source: str

    @property
    def declarable(self) -> list[Level]:
        return [level for level in self.levels.values() if level.declarable]

    def blanks(self, text: str, values: Mapping[str, str]) -> dict[str, str]:
        """Return each placeholder in the text that has no value yet, with the words that ask for it."""
        prompts = {name: question.text for name, question in self.questions.items()}
        prompts |= {name: detail.label for name, detail in self.details.items() if not detail.value}
        names = PLACEHOLDER.findall(text)
        return {name: prompts[name] for name in names if name in prompts and not values.get(name)}

    def fill(self, text: str, values: Mapping[str, str] | None = None) -> str:
        """Fill in the placeholders in the text.

        One with no value is shown in [brackets], so that nobody reads out a sentence with a word missing.
        """

        def value(match: re.Match[str]) -> str:
            name = match[1]
            if detail := self.details.get(name):
                return detail.value or (values or {}).get(name) or f"[{detail.label.split(',')[0].lower()}]"
            return (values or {}).get(name) or f"[{name.replace('_', ' ')}]"

        return PLACEHOLDER.sub(value, text)
