"""What an entry in the readiness list is made of, and what checking it finds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from django.urls import reverse

from dispatchfallback.core import clock
from dispatchfallback.core.models import ListVersion, Milestone, User
from dispatchfallback.core.roles import Permission
from outages.procedures import library

MONTH, QUARTER, HALF_YEAR, YEAR = (timedelta(days=days) for days in (31, 92, 183, 366))
MAX_NAMES_LISTED = 4


class Finding(NamedTuple):
    """One thing that a check found. An entry is done when all of its findings are."""

    is_ready: bool
    state: str
    label: str = ""
    """The finding's own name, if its entry has several."""
    confirm: str = ""
    """The label of a button that confirms this state as the agency's choice, if that is enough to finish."""
    is_failing: bool = False
    """True if something is known to be broken, rather than only not done yet."""


class Facts:
    """What several checks need, read at most once. Make a new one for each request."""

    @cached_property
    def milestones(self) -> dict[str, Milestone]:
        return Milestone.objects.in_bulk()

    @cached_property
    def list_changes(self) -> dict[str, datetime]:
        return dict(ListVersion.objects.values_list("name", "changed"))

    @cached_property
    def procedures(self) -> dict[str, library.Entry]:
        return library.entries()

    def confirmed(self, name: str) -> Milestone | None:
        """Return the last confirmation with this name, unless it was a failed check."""
        milestone = self.milestones.get(name)
        return milestone if milestone and milestone.is_good else None


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One row of the readiness list."""

    label: str
    why: str
    """Why it matters, in one sentence."""
    how: str = ""
    """What to do on the page that its button opens."""
    find: Callable[[Facts], Iterable[Finding]]
    """Checks it. If this yields nothing, the row is left out."""
    permission: Permission
    """Who can do it. Everyone else is told whom to ask, and gets no button."""
    also_open_to: Permission | None = None
    """Who gets the button although they cannot do it, because the page helps them to arrange it."""
    button: str = ""
    pages: tuple[str, ...] = ()
    """The page that the button opens, and then the others on which this is done.

    Each is a route's name, followed by its arguments with a colon before each, as in `list:units`.
    """
    check: str = ""
    """The name under which a person's confirmation is stored, if there can be one."""
    controls: str = ""
    """A template with more buttons for the row."""

    @property
    def link(self) -> str:
        if not self.pages:
            return ""
        route, *arguments = self.pages[0].split(":")
        return reverse(route, args=arguments)

    @property
    def who(self) -> str:
        """The roles that can do it, such as "a watch commander or a supervisor"."""
        labels = (role.label.lower() for role in self.permission.roles)
        return joined([f"{'an' if label[0] in 'aeiou' else 'a'} {label}" for label in labels], "or")

    def is_open_to(self, user: User) -> bool:
        return any(user.may(each) for each in (self.permission, self.also_open_to) if each)


@dataclass(frozen=True)
class Row:
    """An entry, and what checking it found just now."""

    entry: Entry
    findings: list[Finding]
    number: int | None = None
    """Its place among the steps of the guided setup, if it is one."""

    @property
    def is_ready(self) -> bool:
        return all(finding.is_ready for finding in self.findings)

    @property
    def is_failing(self) -> bool:
        return any(finding.is_failing for finding in self.findings)

    @property
    def confirm(self) -> str:
        return next((finding.confirm for finding in self.findings if finding.confirm), "")


def age(moment: datetime) -> str:
    days = (clock.now() - moment).days
    return f"{clock.day_text(moment)}{f', {days} days ago' if days > 1 else ''}"


def confirmed_by(milestone: Milestone) -> str:
    return f"Confirmed by {milestone.username} on {age(milestone.at)}."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def joined(words: list[str], conjunction: str = "and") -> str:
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)


def first_few(names: list[str]) -> str:
    """List a few names, and count the rest. Semicolons separate them, because a name may have a comma."""
    rest = len(names) - MAX_NAMES_LISTED
    return "; ".join(names[:MAX_NAMES_LISTED]) + (f"; and {rest} more" if rest > 0 else "")
