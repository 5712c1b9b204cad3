"""A procedure once it has been read. docs/procedures.md describes the file."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from enum import StrEnum

PLACEHOLDER = re.compile(r"\{(\w+)\}")
# Each list of a level, and whether its items are steps, notifications, scripts or positions.
LISTS = {
    "notify": "notify",
    "scripts": "script",
    "steps": "step",
    "positions": "position",
    "restoration_notify": "notify",
    "restoration_scripts": "script",
    "restoration": "step",
}
# Gaps that are filled from the cards and units, and so can change while a checklist is being worked.
FACTS = ("came_on_duty", "last_report_number")
SIGNALS = ("first", "second", "lifted", "no_units")


class Rule(StrEnum):
    """What a standing level can change in the console's behaviour."""

    CAD_DOWN = "cad_down"
    MAJOR_RADIO_FAILURE = "major_radio_failure"
    RELAY_ONLY = "relay_only"
    SPLIT = "split"


@dataclass(frozen=True, kw_only=True)
class Item:
    """A step, someone to notify, a script or a position."""

    listed_in: str
    id: str
    text: str
    title: str = ""
    """For a script, how it is sent. For a notification, what to say."""
    owner: str = "commander"
    optional: bool = False
    question: str = ""
    answer: str = ""
    due_after: timedelta | None = None
    warn_before: timedelta = timedelta()
    repeats: bool = False
    must_respond: bool = False
    phone: str = ""
    first: bool = False
    hold: str = ""
    """For a script that waits for the restoration steps: what every screen says until they are done."""

    @property
    def key(self) -> str:
        """The same at every level, which is how what was done carries over."""
        return f"{self.listed_in}.{self.id}"

    @property
    def kind(self) -> str:
        return LISTS[self.listed_in]

    @property
    def on_restoration(self) -> bool:
        return self.listed_in.startswith("restoration")


@dataclass(frozen=True, kw_only=True)
class Level:
    """With all that it takes from the level that it builds on."""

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
    otherwise: str
    items: dict[str, Item]
    own: tuple[str, ...]
    """The keys of the items that are written under this level itself."""

    @property
    def asks_json(self) -> str:
        return json.dumps(self.asks)


@dataclass(frozen=True)
class Question:
    id: str
    text: str
    is_yes_or_no: bool


@dataclass(frozen=True)
class Detail:
    label: str
    value: str


@dataclass(frozen=True, kw_only=True)
class Procedure:
    id: str
    name: str
    based_on: str
    separate: bool
    conditions: dict[str, str]
    details: dict[str, Detail]
    questions: dict[str, Question]
    signals: dict[str, str]
    levels: dict[str, Level] = field(default_factory=dict)
    """From least to most severe."""
    source: str

    @property
    def declarable(self) -> list[Level]:
        return [level for level in self.levels.values() if level.declarable]

    def fill(self, text: str, values: Mapping[str, str] | None = None) -> str:
        """A gap is shown as one, so that nobody reads out a sentence with a word missing."""

        def value(found: re.Match[str]) -> str:
            name = found[1]
            if detail := self.details.get(name):
                return detail.value or (values or {}).get(name) or f"[{detail.label.split(',')[0].lower()}]"
            return (values or {}).get(name) or f"[{name.replace('_', ' ')}]"

        return PLACEHOLDER.sub(value, text)
