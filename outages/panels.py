"""Renders the outage's parts of live pages: the banner and alerts, and the commander's panels."""

import json
from collections.abc import Iterator
from datetime import timedelta

from dispatchfallback.core import journal
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.subjects import SERVICES
from outages import checklist, checklist_panels, hooks, level_choices, queries, subjects
from outages.checklist_panels import failure_panel as failure_panel
from outages.models import Failure, LevelChange, Mark, Outage, Post
from outages.procedures import joining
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
    # Version 0.1 stored CAD down as two failures if it was declared under two procedures.
    repeats = [failure for failure in in_effect if failure.is_cad_down][1:]
    yield rendered(
        "outages/banner.html",
        "outage-banner",
        "outage",
        outage=outage,
        in_effect=[failure for failure in in_effect if failure not in repeats],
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
    """Yield the choices of the dialog that declares a failure.

    They are rendered only in a full redraw, which every change to a level or a procedure causes.
    """
    if names is None and audience.commands:
        groups = level_choices.by_procedure(audience)
        yield rendered("outages/levels.html", "levels", "levels", groups=groups)
        # CAD down, and anything that the failures in effect make possible, also has a button of its own.
        shortcuts = [
            (procedure, choice.level)
            for procedure, choices in groups
            for choice in choices
            if not choice.obstacle and (choice.level.needs or choice.level == joining.cad_level(procedure))
        ]
        yield rendered(
            "outages/declare_shortcuts.html", "declare-shortcuts", "shortcuts", shortcuts=shortcuts
        )


def _is_waiting_for_step(failure: Failure, step_id: str) -> bool:
    """Return whether a step has been skipped, or has neither come due nor been done."""
    for line in checklist.ChecklistBuilder().lines(failure):
        if line.item.key == f"steps.{step_id}":
            return line.mark.state == Mark.State.SKIPPED if line.mark else line.is_early
    return False


def _unstaffed_positions(failures: list[Failure], staffed: list[Post]) -> list[str]:
    """Return the names of the positions that the failures in effect call for and that nobody holds."""
    needed = {
        role_key(item.text): item.text
        for failure in failures
        if not failure.restored
        for item in failure.level.items.values()
        if item.kind == "position" and not (item.with_step and _is_waiting_for_step(failure, item.with_step))
    }
    # A relay unit's position includes its location, as in "Relay unit at Hilltop".
    filled = {role_key(post.name).split(" at ")[0] for post in staffed}
    return [name for key, name in needed.items() if key not in filled]


def command_panels(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the Commander page's checklists, positions and log."""
    tied = (kind for tie in hooks.ties.values() for kind in tie.subjects)
    if not needs_drawing(names, subjects.OUTAGE, subjects.LOG, subjects.PLACEHOLDERS, SERVICES, *tied):
        return
    outage = queries.on_screen()
    failures = _failures(outage)
    yield from checklist_panels.checklists(outage, failures, audience)
    staffed = list(outage.posts.filter(until=None)) if outage else []
    unstaffed = _unstaffed_positions(failures, staffed)
    yield rendered("outages/posts.html", "posts", "posts", staffed=staffed, unstaffed=unstaffed)
    change = LevelChange.objects.filter(failure__outage=outage).last()
    entries = journal.about(subjects.LOG(outage and outage.number)).reverse()[:LOG_LINES]
    lines = [(entry, abs(entry.recorded - entry.at) >= timedelta(minutes=1)) for entry in entries]
    yield rendered("outages/log.html", "log", "log", entries=lines, change=change)
