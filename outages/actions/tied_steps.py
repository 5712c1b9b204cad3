"""Checks off the steps whose work the console has just seen done, in the action that did the work.

A notification to a role that the agency does not have is skipped in the same way, when its level is declared.
"""

from outages import checklist, hooks, subjects
from outages.actions import marks
from outages.actions.work import OutageWork
from outages.lines import Line
from outages.models import Failure, Mark, RoleExemption


def check_off(work: OutageWork) -> None:
    watched = {subjects.OUTAGE, subjects.LOG, *(kind for tie in hooks.ties.values() for kind in tie.subjects)}
    if work.outcome.outage is None or not any(subject.kind in watched for subject in work.outcome.subjects):
        return
    failures = Failure.objects.filter(outage=work.outcome.outage, outage__ended=None).select_related("outage")
    has_changed_level = "change" in work.outcome.answer
    for failure in failures:
        if has_changed_level or _has_tied_steps(failure):
            builder = checklist.ChecklistBuilder()
            # Once a person has marked a line, even to undo it, it is theirs to check off.
            for line in (line for line in builder.lines(failure) if line.applies and not line.marks):
                if (tie := hooks.ties.get(line.item.tied_to)) and line.item.checks_itself:
                    if (progress := tie.progress(failure)).is_done:
                        _mark(work, failure, line, Mark.State.DONE, progress.text)
                elif has_changed_level and _is_for_absent_role(line, builder):
                    _mark(work, failure, line, Mark.State.SKIPPED, "The agency does not have this role.")


def _is_for_absent_role(line: Line, builder: checklist.ChecklistBuilder) -> bool:
    role, directory = line.item.text, builder.directory
    return (
        line.item.kind == "notify"
        and directory.exemption(role) == RoleExemption.Reason.ABSENT
        and not directory.members(role)
    )


def _mark(work: OutageWork, failure: Failure, line: Line, state: str, note: str) -> None:
    assert line.change is not None
    at = max(line.change.at, min(work.outcome.at or work.action.at, work.action.now))
    marks.record_mark(work, failure, line, state, note=note[:500], at=at, is_automatic=True)


def _has_tied_steps(failure: Failure) -> bool:
    levels = failure.procedure.levels.values() if failure.restored else [failure.level]
    return any(
        item.checks_itself and item.on_restoration == bool(failure.restored)
        for level in levels
        for item in level.items.values()
    )
