"""What a feed is, and the frames that bring a screen up to date."""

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

# A screen further behind than this gets a fresh board, whose cost does not grow with the gap.
LONGEST_CATCH_UP = 500
# An entry that mentions this gives every screen all of its parts afresh.
REDRAW = SCREENS()


@dataclass(frozen=True)
class Part:
    """One element of a screen. With no `region` it is to be removed."""

    id: str
    region: str | None = None
    order: str = ""
    """Parts stand in their region sorted by this."""
    html: SafeString | None = None


def rendered(template: str, element_id: str, region: str, order: str = "", **context: object) -> Part:
    html = render_to_string(template, {"id": element_id, "order": order, **context})
    return Part(element_id, region, order, mark_safe(html.strip()))


def by_region(parts: list[Part]) -> dict[str | None, SafeString]:
    """For a page, which starts as the feed would leave it."""
    regions: dict[str | None, str] = {}
    for part in sorted(parts, key=lambda part: part.order):
        regions[part.region] = regions.get(part.region, "") + (part.html or "")
    return {name: mark_safe(html) for name, html in regions.items()}


class Audience(NamedTuple):
    """Users of one audience get the same bytes. Those who only watch get no buttons and no free text."""

    works: bool = False
    commands: bool = False


Names = defaultdict[SubjectKind, list[str]] | None
"""What has changed, by kind; or None when everything is wanted."""
Source = Callable[[Audience, Names], Iterable[Part]]


def needs_drawing(names: Names, *kinds: SubjectKind) -> bool:
    """Whether a part that depends on these kinds of subject belongs in the frame."""
    return names is None or any(names[kind] for kind in kinds)


@dataclass(frozen=True)
class Feed:
    """A page's parts. The page and its socket are both built from these, so they cannot differ."""

    permission: Permission
    sources: tuple[Source, ...]
    read_only: bool = False
    is_slow: bool = False
    """Its parts take long enough to render that no board should wait for them."""
    joined: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Regions that its pages show as one list, each with the name of that list."""

    def audience(self, user: User) -> Audience:
        return (
            Audience()
            if self.read_only
            else Audience(user.may(Permission.WORK_CARDS), user.may(Permission.COMMAND))
        )

    def parts(self, audience: Audience, subjects: set[Subject] | None = None) -> list[Part]:
        names: Names = None if subjects is None else defaultdict(list)
        for kind, name in sorted(subjects or ()):
            assert names is not None
            names[kind].append(name)
        return [part for source in self.sources for part in source(audience, names)]

    def page(self, user: User) -> dict[str, Any]:
        # The sequence number first: a change that lands during the rendering is then sent again, not missed.
        seq, parts = journal.head(), self.parts(self.audience(user))
        return {
            "seq": seq,
            "regions": by_region([replace(part, region=self.shown_in(part)) for part in parts]),
        }

    def shown_in(self, part: Part) -> str | None:
        return next((name for name, regions in self.joined if part.region in regions), part.region)


def frame(feed: Feed, audience: Audience, *, after: int | None, head: int, epoch: str = "") -> str:
    """What takes a screen from `after` to `head`. Parts are whole, so applying one twice does no harm."""
    content: dict[str, Any] = {"type": "beat"}
    if after != head:
        near = after is not None and 0 < head - after <= LONGEST_CATCH_UP
        subjects = journal.changed_between(after or 0, head) if near else set()
        if near and REDRAW not in subjects:
            cards = sorted(name for kind, name in subjects if kind == CARD)
            content = {"type": "changes", "cards": cards, "parts": feed.parts(audience, subjects)}
        else:
            content = {"type": "board", "parts": feed.parts(audience)}
    now = timezone.localtime().isoformat(timespec="milliseconds")
    content |= {"seq": head, "now": now, "epoch": epoch, "version": version.current()}
    return json.dumps(content, default=vars, ensure_ascii=False)
