"""What a feed is, and the frames that bring a screen up to date."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe

from dispatchfallback.core import journal
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission

# A screen further behind than this gets a fresh board, whose cost does not grow with the gap.
LONGEST_CATCH_UP = 500
AGENCY = journal.Subject("agency", "settings")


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


@dataclass(frozen=True)
class Feed:
    permission: Permission
    audience: Callable[[User], str]
    """Names the rendering that this user gets. Users of one audience get the same bytes."""
    whole: Callable[[str], list[Part]]
    changed: Callable[[str, set[journal.Subject]], list[Part]]


FEEDS: dict[str, Feed] = {}


def register(name: str, feed: Feed) -> None:
    """Serve a feed at /ws/NAME/."""
    FEEDS[name] = feed


def frame(feed: Feed, audience: str, *, after: int | None, head: int) -> str:
    """What takes a screen from `after` to `head`. Parts are whole, so applying one twice does no harm."""
    content: dict[str, Any] = {"type": "beat"}
    if after != head:
        near = after is not None and 0 < head - after <= LONGEST_CATCH_UP
        subjects = journal.changed_between(after or 0, head) if near else set()
        if near and AGENCY not in subjects:
            cards = sorted(name for kind, name in subjects if kind == "card")
            content = {"type": "changes", "cards": cards, "parts": feed.changed(audience, subjects)}
        else:
            content = {"type": "board", "parts": feed.whole(audience)}
    now = timezone.localtime().isoformat(timespec="milliseconds")
    return json.dumps({**content, "seq": head, "now": now}, default=vars, ensure_ascii=False)
