"""Defines a live page's feed, and builds the frames (WebSocket messages) that bring a screen up to date."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe

from dispatchfallback.core import journal, version
from dispatchfallback.core.changes import Subject, SubjectKind
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.subjects import CARD, SCREENS

# A screen that is more than this many entries behind is redrawn in full, which costs the same for any gap.
MAX_ENTRIES_BEHIND = 500
# A journal entry with this subject makes every screen redraw in full.
REDRAW = SCREENS()


@dataclass(frozen=True)
class Part:
    """One HTML element of a live page. A part with no `region` tells the browser to remove that element."""

    id: str
    region: str | None = None
    order: str = ""
    """The parts in a region are sorted by this."""
    html: SafeString | None = None


def rendered(template: str, element_id: str, region: str, order: str = "", **context: object) -> Part:
    """Render a template as a part. The template also receives `id` and `order`."""
    html = render_to_string(template, {"id": element_id, "order": order, **context})
    return Part(element_id, region, order, mark_safe(html.strip()))


def by_region(parts: list[Part]) -> dict[str | None, SafeString]:
    """Join the parts' HTML by region, so that a newly loaded page matches what the feed would have built."""
    regions: dict[str | None, str] = {}
    for part in sorted(parts, key=lambda part: part.order):
        regions[part.region] = regions.get(part.region, "") + (part.html or "")
    return {name: mark_safe(html) for name, html in regions.items()}


class Audience(NamedTuple):
    """A group of users who all receive the same HTML. Those who only watch get no buttons or free text."""

    works: bool = False
    commands: bool = False
    only_present: bool = False
    """Whether they work cards, but may not see those of an outage that has ended."""
    lacks: tuple[str, ...] = ()
    """If they command, the commanding roles that they do not have."""

    def may_declare(self, declared_by: Iterable[str]) -> bool:
        """Whether they can start and end a level that is reserved for these roles."""
        return self.commands and any(role not in self.lacks for role in declared_by)


Names = defaultdict[SubjectKind, list[str]] | None
"""The names of the subjects that changed, by kind. None means that everything must be drawn."""
Source = Callable[[Audience, Names], Iterable[Part]]


def needs_drawing(names: Names, *kinds: SubjectKind) -> bool:
    """Whether a part that depends on these kinds of subject belongs in the frame."""
    return names is None or any(names[kind] for kind in kinds)


@dataclass(frozen=True)
class Feed:
    """The parts of one live page. The page and its socket are both built from this, so they cannot differ."""

    permission: Permission
    sources: tuple[Source, ...]
    read_only: bool = False
    is_slow: bool = False
    """Whether its parts are slow to render. Slow feeds use a separate thread, so they never delay a board."""
    joined: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Groups of regions that the page shows as one list. Each item is the list's name and its regions."""

    def audience(self, user: User) -> Audience:
        if self.read_only:
            return Audience()
        works, commands = user.may(Permission.WORK_CARDS), user.may(Permission.COMMAND)
        lacks = tuple(role for role in Permission.COMMAND.roles if commands and role not in user.roles)
        return Audience(works, commands, works and not user.may(Permission.PAST_CARDS), lacks)

    def parts(self, audience: Audience, subjects: set[Subject] | None = None) -> list[Part]:
        names: Names = None if subjects is None else defaultdict(list)
        for kind, name in sorted(subjects or ()):
            assert names is not None
            names[kind].append(name)
        return [part for source in self.sources for part in source(audience, names)]

    def page(self, user: User) -> dict[str, Any]:
        """Return the template variables for the page's first rendering."""
        # Read the sequence number first. A change saved during rendering is then sent again, and not missed.
        seq, parts = journal.head(), self.parts(self.audience(user))
        return {
            "seq": seq,
            "regions": by_region([replace(part, region=self.shown_in(part)) for part in parts]),
        }

    def shown_in(self, part: Part) -> str | None:
        return next((name for name, regions in self.joined if part.region in regions), part.region)


def frame(feed: Feed, audience: Audience, *, after: int | None, head: int, epoch: str = "") -> str:
    """Return the JSON message that updates a screen from journal entry `after` to entry `head`.

    Each part is a whole element, so applying one twice does no harm.
    """
    content: dict[str, Any] = {"type": "beat"}
    if after != head:
        can_catch_up = after is not None and 0 < head - after <= MAX_ENTRIES_BEHIND
        subjects = journal.changed_between(after or 0, head) if can_catch_up else set()
        if can_catch_up and REDRAW not in subjects:
            cards = sorted(name for kind, name in subjects if kind == CARD)
            content = {"type": "changes", "cards": cards, "parts": feed.parts(audience, subjects)}
        else:
            content = {"type": "board", "parts": feed.parts(audience)}
    now = timezone.localtime().isoformat(timespec="milliseconds")
    content |= {"seq": head, "now": now, "epoch": epoch, "version": version.current()}
    return json.dumps(content, default=vars, ensure_ascii=False)
