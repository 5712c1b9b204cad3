"""Checks off the steps whose work the console has just seen done, in the action that did the work."""

from outages import checklist, hooks, subjects
from outages.actions import marks
from outages.actions.work import OutageWork
from outages.models import Failure, Mark


def check_off(work: OutageWork) -> None:
    watched = {subjects.OUTAGE, subjects.LOG, *(kind for tie in hooks.ties.values() for kind in tie.subjects)}
    if work.outcome.outage is None or not any(subject.kind in watched for subject in work.outcome.subjects):
        return
    failures = Failure.objects.filter(outage=work.outcome.outage, outage__ended=None).select_related("outage")
    for failure in filter(_has_tied_steps, failures):
        for line in checklist.ChecklistBuilder().lines(failure):
            tie = hooks.ties.get(line.item.tied_to)
            # Once a person has marked the step, even to undo it, it is theirs to check off.
            if tie and line.item.checks_itself and line.applies and not line.marks:
                progress = tie.progress(failure)
                if progress.is_done and line.change:
                    at = max(line.change.at, min(work.outcome.at or work.action.at, work.action.now))
                    note = progress.text[:500]
                    marks.record_mark(
                        work, failure, line, Mark.State.DONE, note=note, at=at, is_automatic=True
                    )


def _has_tied_steps(failure: Failure) -> bool:
    levels = failure.procedure.levels.values() if failure.restored else [failure.level]
    return any(
        item.checks_itself and item.on_restoration == bool(failure.restored)
        for level in levels
        for item in level.items.values()
    )
