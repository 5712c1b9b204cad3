"""Renders the outage's parts of live pages: the banner and alerts, and the commander's panels."""

import json
from collections.abc import Iterator

from dispatchfallback.core import journal
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from outages import checklist, queries, subjects
from outages.models import Failure, LevelChange, Outage, Post
from outages.procedures import library
from outages.procedures.definitions import Rule
from outages.role_names import role_key

LOG_LINES = 200


def _failures(outage: Outage | None) -> list[Failure]:
    return list(
        Failure.objects.filter(outage=outage).select_related("outage").prefetch_related("marks", "history")
    )


def banner(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the banner that every screen shows, and the outage's alerts for this audience."""
    if not needs_drawing(names, subjects.OUTAGE, subjects.PLACEHOLDERS):
        return
    outage = queries.on_screen()
    failures = _failures(outage)
    in_effect = [failure for failure in failures if not failure.restored]
    yield rendered(
        "outages/banner.html",
        "outage-banner",
        "outage",
        outage=outage,
        in_effect=in_effect,
        restrictions=dict.fromkeys(text for failure in in_effect for text in failure.level.restrictions),
        diverts=any(Rule.RELAY_ONLY in failure.level.rules for failure in in_effect),
    )
    if audience.works:
        change = LevelChange.objects.filter(failure__outage=outage).last()
        seen_by = json.dumps([str(each) for each in change.acknowledgements.all()]) if change else ""
        yield rendered(
            "outages/change.html",
            "level-change",
            "alerts",
            "0",
            change=change,
            seen_by=seen_by,
            outage=outage,
        )
        desk = checklist.ChecklistBuilder()
        lines = [
            line
            for failure in failures
            if failure.restored or audience.commands
            for line in desk.lines(failure)
        ]
        announcements = [line for line in lines if line.item.hold and line.is_outstanding]
        locked = dict.fromkeys(line.item.hold for line in announcements if line.is_locked)
        yield rendered(
            "outages/announcement.html",
            "held-back",
            "alerts",
            "1",
            announcements=announcements,
            locked=locked,
        )
    if audience.commands:
        timed_steps = [line for line in lines if line.alerts_at]
        yield rendered("outages/timed_steps.html", "clocks", "alerts", "9", timed_steps=timed_steps)


def levels(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the buttons that declare each level.

    They are rendered only in a full redraw, which every change to a level or a procedure causes.
    """
    if names is None and audience.commands:
        in_effect = queries.failures_in_effect(queries.on_screen())
        # A failure is raised and lowered under the version of the procedure that it was declared with.
        procedures = library.enabled() | {
            failure.procedure.id: failure.procedure for failure in in_effect if not failure.procedure.separate
        }
        current_levels = {(failure.procedure.id, failure.level_id) for failure in in_effect}
        groups = [
            (procedure, [(level, (name, level.id) in current_levels) for level in procedure.declarable])
            for name, procedure in procedures.items()
        ]
        yield rendered("outages/levels.html", "levels", "levels", groups=groups)


def failure_panel(failure: Failure, lines: list[checklist.Line], audience: Audience) -> Part:
    """Render one failure's checklist. Restored failures sort after those in effect."""
    return rendered(
        "outages/failure.html",
        f"failure-{failure.pk}",
        "failures",
        f"{int(bool(failure.restored))}{failure.pk:09}",
        failure=failure,
        groups=[
            (name, [line for line in lines if checklist.group_of(line.item) == name])
            for name in checklist.GROUPS
        ],
        to_do=sum(line.is_outstanding for line in lines),
        commands=audience.commands,
    )


def _unstaffed_positions(failures: list[Failure], staffed: list[Post]) -> list[str]:
    """Return the names of the positions that the failures in effect call for and that nobody holds."""
    needed = {
        role_key(item.text): item.text
        for failure in failures
        if not failure.restored
        for item in failure.level.items.values()
        if item.kind == "position"
    }
    # A relay unit's position includes its location, as in "Relay unit at Hilltop".
    filled = {role_key(post.name).split(" at ")[0] for post in staffed}
    return [name for key, name in needed.items() if key not in filled]


def command_panels(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the Commander page's checklists, positions, staff callbacks and log."""
    if not needs_drawing(names, subjects.OUTAGE, subjects.LOG, subjects.PLACEHOLDERS):
        return
    outage, desk = queries.on_screen(), checklist.ChecklistBuilder()
    failures = _failures(outage)
    checklists = {failure: desk.lines(failure) for failure in failures}
    to_do = {failure: sum(line.is_outstanding for line in lines) for failure, lines in checklists.items()}
    yield (
        rendered("outages/failure_links.html", "failure-links", "failures", to_do=to_do.items())
        if len(failures) > 1
        else Part("failure-links")
    )
    for failure, lines in checklists.items():
        yield failure_panel(failure, lines, audience)
    staffed = list(outage.posts.filter(until=None)) if outage else []
    unstaffed = _unstaffed_positions(failures, staffed)
    yield rendered("outages/posts.html", "posts", "posts", staffed=staffed, unstaffed=unstaffed)
    yield rendered("outages/call_backs.html", "call-backs", "call_backs", outage=outage)
    change = LevelChange.objects.filter(failure__outage=outage).last()
    entries = journal.about(subjects.LOG(outage and outage.number)).reverse()[:LOG_LINES]
    yield rendered("outages/log.html", "log", "log", entries=entries, change=change)
