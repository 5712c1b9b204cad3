"""Leads someone through the readiness list: where they start, and the bar on each page that it opens."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from catchup.readiness import items, steps, table
from catchup.readiness.entries import Entry, Facts
from dispatchfallback.core.models import Milestone, User
from dispatchfallback.core.roles import Permission
from outages import queries
from outages.models import Outage

# The session's keys. The first is set from opening Readiness until leaving the guide. The second is set from
# opening the drill's step until that page finds it done.
FOLLOWING, PRACTICING = "follows_setup", "setup_drill"
# These are for working calls, so no check may slow them, and they have room for only one line.
LIVE_PAGES = ("board", "card", "command", "radio", "catch-up")


def after_sign_in(request: HttpRequest, user: User, is_first: bool) -> str:
    """Open the guide at the first sign-in to a new site. Later, only remind an administrator to finish it.

    This runs none of the checks, because signing in must not wait for a backup drive.
    """
    if not user.may(Permission.ADMINISTER) or queries.open_outage() or steps.drills().exists():
        return ""
    is_new = User.objects.count() == 1 and not Outage.objects.filter(is_loaded=False).exists()
    if is_new and is_first:
        return reverse("readiness")
    if is_new or Milestone.objects.filter(name=steps.PROCEDURES_CHOSEN).exists():
        messages.info(
            request, "Setup is not finished. To go on, click Setup, then Guided setup and readiness."
        )
    return ""


def follow(request: HttpRequest) -> None:
    request.session.setdefault(FOLLOWING, True)


def leave(request: HttpRequest) -> None:
    for key in (FOLLOWING, PRACTICING):
        request.session.pop(key, None)


def context(request: HttpRequest) -> dict[str, Any]:
    """The context processor for the bar. Nothing is checked unless a page draws it."""
    return {"setup_bar": SimpleLazyObject(lambda: _bar(request))}


def _bar(request: HttpRequest) -> dict[str, Any]:
    user, match = request.user, request.resolver_match
    if not (isinstance(user, User) and match and request.session.get(FOLLOWING)):
        return {}
    if match.url_name in LIVE_PAGES:
        if not (request.session.get(PRACTICING) and queries.running_drill()):
            return {}
        number = table.STEPS.index(table.DRILL) + 1
        return {"template": "catchup/readiness/drill_bar.html", "number": number, "total": len(table.STEPS)}
    names = {match.url_name, f"{match.url_name}:{match.kwargs.get('name')}"}
    for entry in table.ENTRIES:
        if names.intersection(entry.pages) and entry.is_open_to(user):
            return bar_for(entry, user, request.path)
    return {}


def bar_for(entry: Entry, user: User, path: str) -> dict[str, Any]:
    """Return the template of the bar for an entry's page at `path`, and what it shows."""
    if entry not in table.STEPS:
        return {"template": "catchup/readiness/item_bar.html", "entry": entry}
    rows, index = items.check_steps(Facts()), table.STEPS.index(entry)
    later = (row for row in rows[index + 1 :] if not row.is_ready and row.entry.is_open_to(user))
    return {
        "template": "catchup/readiness/step_bar.html",
        "row": rows[index],
        "steps": [(row, row.entry.is_open_to(user)) for row in rows],
        "next": next(later, None),
        "path": path,
    }
