"""Records that CAD is back.

Whoever notices first may record it, because nothing is announced until the restoration steps are done.
"""

from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Text
from outages import queries
from outages.actions import failures
from outages.actions.work import OutageWork, TimedForm
from outages.checklist import RETURN_PROCEDURE
from outages.models import Failure
from outages.procedures import joining, library
from outages.procedures.definitions import Rule


class CadBackForm(TimedForm):
    reason = Text(required=False, max_length=500)


def cad_is_back(work: OutageWork) -> None:
    """Restore every CAD failure that is in effect, which brings up its restoration checklist."""
    outage = work.existing_outage()
    if outage is None or outage.ended or outage.is_awaited:
        raise Conflict({"outage": ["No outage is in progress."]})
    cad_failures = queries.cad_failures(outage)
    in_effect = [failure for failure in cad_failures if not failure.restored]
    if cad_failures and not in_effect:
        raise Conflict({"outage": ["CAD has already been marked as back."]})
    work.outcome.outage = outage.number
    at = min(work.when().instant, work.action.now)
    procedure = library.enabled().get(RETURN_PROCEDURE)
    levels = [level for level in procedure.declarable if Rule.CAD_DOWN in level.rules] if procedure else []
    if procedure and levels and not any(procedure.id in each.procedure_ids for each in in_effect):
        # Nobody declared CAD down under this procedure, but its restoration steps are still needed.
        began = min([at, *([each.started for each in in_effect] or [outage.started])])
        failure = Failure.objects.create(
            outage=outage, source=procedure.source, level_id=levels[0].id, started=began
        )
        if not in_effect:
            others = joining.partners(procedure, levels[0], library.enabled().values())
            failure.joined = [each.source for each in others]
        failures.record_change(
            work, failure, failure.level_id, began, f"Recorded when CAD came back: {failure}"
        )
        in_effect.append(failure)
    for failure in in_effect:
        failures.end_failure(work, failure, at)
    if not in_effect:
        work.write_to_log("CAD is back")
    outage.declared = outage.declared or work.action.now
    outage.save()
    work.outcome.subjects.add(outage.subject)
