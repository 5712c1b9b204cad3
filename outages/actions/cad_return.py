"""CAD is back. Whoever sees it first may say so, since nothing is announced until the steps are done."""

from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Text
from outages import queries
from outages.actions import failures
from outages.actions.work import OutageWork, Timed
from outages.checklist import RETURN_PROCEDURE
from outages.models import Failure
from outages.procedures import library
from outages.procedures.shapes import Rule


class BackForm(Timed):
    reason = Text(required=False, max_length=500)


def cad_is_back(work: OutageWork) -> None:
    outage = work.existing_outage()
    if outage is None or outage.ended or outage.is_awaited:
        raise Conflict({"outage": ["No outage is under way."]})
    known = queries.cad_failures(outage)
    standing = [each for each in known if not each.restored]
    if known and not standing:
        raise Conflict({"outage": ["CAD is back already."]})
    work.outcome.outage = outage.number
    at = min(work.when().instant, work.action.now)
    procedure = library.enabled().get(RETURN_PROCEDURE)
    levels = [each for each in procedure.declarable if Rule.CAD_DOWN in each.rules] if procedure else []
    if procedure and levels and not any(each.procedure.id == procedure.id for each in standing):
        # Nobody declared it under this procedure, but the return needs its steps all the same.
        began = min([at, *([each.started for each in standing] or [outage.started])])
        failure = Failure.objects.create(
            outage=outage, source=procedure.source, level_id=levels[0].id, started=began
        )
        failures.record_change(work, failure, failure.level_id, began, f"Recorded on its return: {failure}")
        standing.append(failure)
    for failure in standing:
        failures.end_failure(work, failure, at)
    if not standing:
        work.say("CAD is back")
    outage.declared = outage.declared or work.action.now
    outage.save()
    work.outcome.subjects.add(outage.subject)
