"""Checks the entries in `table.py`, and records what people confirm."""

from collections.abc import Iterable
from typing import NamedTuple

from catchup.readiness import table
from catchup.readiness.entries import Entry, Facts, Row
from catchup.readiness.upkeep import CHECKS, LIST_CHECK_INTERVALS, MIN_BLANKS
from dispatchfallback.core.actions import Action, Actor, Outcome, record
from dispatchfallback.core.models import Milestone

__all__ = [
    "CHECKS",
    "LIST_CHECK_INTERVALS",
    "MIN_BLANKS",
    "Item",
    "Readiness",
    "check_all",
    "check_steps",
    "groups",
    "record_check",
]


class Readiness(NamedTuple):
    needed: list[Row]
    advised: list[Row]
    optional: list[Row]

    @property
    def still_needed(self) -> list[Row]:
        return [row for row in self.needed if not row.is_ready]

    @property
    def is_ready(self) -> bool:
        return not self.still_needed

    @property
    def advised_due(self) -> list[Row]:
        return [row for row in self.advised if not row.is_ready]

    @property
    def other_failures(self) -> list[Row]:
        """What is known to be broken, although Ready does not depend on it."""
        return [row for row in (*self.advised, *self.optional) if row.is_failing]


def check_steps(facts: Facts) -> list[Row]:
    return [Row(entry, list(entry.find(facts)), number) for number, entry in enumerate(table.STEPS, 1)]


def check_all() -> Readiness:
    facts = Facts()

    def rows(entries: Iterable[Entry]) -> list[Row]:
        return [Row(entry, findings) for entry in entries if (findings := list(entry.find(facts)))]

    return Readiness(check_steps(facts) + rows(table.ALSO_NEEDED), rows(table.ADVISED), rows(table.OPTIONAL))


class Item(NamedTuple):
    label: str
    state: str
    is_ready: bool
    link: str = ""
    check: str = ""
    """The name under which a manual check of this item is recorded, or empty if it has no manual check."""


def groups() -> dict[str, list[Item]]:
    """Return each finding as a plain item, under the readiness page's headings."""
    return {
        heading: [
            Item(each.label or row.entry.label, each.state, each.is_ready, row.entry.link, row.entry.check)
            for row in rows
            for each in row.findings
        ]
        for heading, rows in zip(("Needed for Ready", "Advised", "Optional"), check_all(), strict=True)
    }


def record_check(name: str, *, actor: Actor, note: str = "", is_good: bool = True) -> None:
    """Record that a person confirmed a choice, or checked an item by hand and whether it passed."""

    def apply(action: Action) -> Outcome:
        values = {"at": action.now, "username": actor.username, "note": note, "is_good": is_good}
        Milestone.objects.update_or_create(name=name, defaults=values)
        return Outcome()

    record(
        Action(type="readiness.check", actor=actor, sent={"name": name, "note": note, "good": is_good}), apply
    )
