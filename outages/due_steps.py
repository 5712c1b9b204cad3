"""Records in the log that a timed step has come due, which also moves it up on every commander's page."""

import uuid
from functools import partial

from dispatchfallback.core import clock, journal, prepared
from dispatchfallback.core.actions import SERVER, Action, Outcome, record
from outages import checklist
from outages.actions.work import OutageWork
from outages.lines import Line
from outages.models import Failure

_IDS = uuid.UUID("5b0f6c0e-6a55-4f0b-9d0c-1f4f3f7a2c11")


def record_due_steps() -> None:
    failures = Failure.objects.filter(outage__ended=None).select_related("outage")
    for failure in filter(_may_have_come_due, failures):
        for line in checklist.ChecklistBuilder().lines(failure):
            if line.alerts_at and not line.is_early:
                # The same step and time always give the same id, so each is recorded only once.
                action_id = uuid.uuid5(_IDS, f"{failure.pk} {line.item.key} {clock.iso(line.due)}")
                if prepared.first(journal.stored_as(action_id)) is None:
                    sent = {"failure": failure.pk, "item": line.item.key}
                    action = Action(id=action_id, type="checklist.due", actor=SERVER, sent=sent)
                    record(action, partial(_write, failure, line))


def _may_have_come_due(failure: Failure) -> bool:
    """Rule out most failures without building their checklists, since this runs every second."""
    elapsed = clock.now() - (failure.restored or failure.started)
    levels = failure.procedure.levels.values() if failure.restored else [failure.level]
    return any(
        elapsed >= item.due_after - item.warn_before or item.expected in failure.answers
        for level in levels
        for item in level.items.values()
        if item.due_after and item.on_restoration == bool(failure.restored)
    )


def _write(failure: Failure, line: Line, action: Action) -> Outcome:
    assert line.due is not None
    work = OutageWork(action)
    work.outcome.outage = failure.outage_id
    work.write_to_log(f"Due at {clock.text_beside(line.due, action.now)}: {line.text}")
    return work.finish()
