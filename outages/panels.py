"""The outage as parts of a live page: the banner that every screen has, and the commander's panels."""

import json
from collections.abc import Iterator

from dispatchfallback.core import journal
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from outages import checklist, queries, subjects
from outages.models import Failure, LevelChange, Outage, Post
from outages.procedures import library
from outages.procedures.shapes import Rule
from outages.role_names import role_key

LOG_LINES = 200


def _failures(outage: Outage | None) -> list[Failure]:
    return list(
        Failure.objects.filter(outage=outage).select_related("outage").prefetch_related("marks", "history")
    )


def banner(audience: Audience, names: Names) -> Iterator[Part]:
    if not needs_drawing(names, subjects.OUTAGE, subjects.PLACEHOLDERS):
        return
    outage = queries.on_screen()
    failures = _failures(outage)
    standing = [each for each in failures if not each.restored]
    yield rendered(
        "outages/banner.html",
        "outage-banner",
        "outage",
        outage=outage,
        standing=standing,
        restrictions=dict.fromkeys(text for each in standing for text in each.level.restrictions),
        diverts=any(Rule.RELAY_ONLY in each.level.rules for each in standing),
    )
    if audience.works:
        change = LevelChange.objects.filter(failure__outage=outage).last()
        seen = json.dumps([str(each) for each in change.acknowledgements.all()]) if change else ""
        yield rendered(
            "outages/change.html", "level-change", "alerts", "0", change=change, seen=seen, outage=outage
        )
        desk = checklist.Desk()
        lines = [line for each in failures if each.restored or audience.commands for line in desk.lines(each)]
        held = [line for line in lines if line.item.hold and line.is_wanted]
        locked = dict.fromkeys(line.item.hold for line in held if line.is_locked)
        yield rendered("outages/held.html", "held-back", "alerts", "1", held=held, locked=locked)
    if audience.commands:
        clocks = [line for line in lines if line.prompts_at]
        yield rendered("outages/clocks.html", "clocks", "alerts", "9", clocks=clocks)


def levels(audience: Audience, names: Names) -> Iterator[Part]:
    """What can be declared. It changes only with a level or a procedure, and those redraw everything."""
    if names is None and audience.commands:
        standing = queries.standing(queries.on_screen())
        # A failure is raised and lowered under the wording that it began with.
        procedures = library.enabled() | {
            each.procedure.id: each.procedure for each in standing if not each.procedure.separate
        }
        now = {(each.procedure.id, each.level_id) for each in standing}
        groups = [
            (each, [(level, (name, level.id) in now) for level in each.declarable])
            for name, each in procedures.items()
        ]
        yield rendered("outages/levels.html", "levels", "levels", groups=groups)


def failure_panel(failure: Failure, lines: list[checklist.Line], audience: Audience) -> Part:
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
        to_do=sum(line.is_wanted for line in lines),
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
    if not needs_drawing(names, subjects.OUTAGE, subjects.LOG, subjects.PLACEHOLDERS):
        return
    outage, desk = queries.on_screen(), checklist.Desk()
    failures = _failures(outage)
    checklists = {failure: desk.lines(failure) for failure in failures}
    to_do = {failure: sum(line.is_wanted for line in lines) for failure, lines in checklists.items()}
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
