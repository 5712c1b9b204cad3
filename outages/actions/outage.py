"""Actions that plan an outage, end an outage, or end a drill."""

from django.utils import timezone

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.models import Agency
from dispatchfallback.core.times import parsing
from dispatchfallback.core.times.readings import readings_on
from outages import loose_ends, queries
from outages.actions import lifecycle
from outages.actions.work import OutageWork


class PlanForm(Envelope):
    planned_for = Text(max_length=60, error_messages={"required": "Enter the date and time."})


def plan(work: OutageWork) -> None:
    agency, now = Agency.current(), work.action.now
    try:
        typed = parsing.parse(work.data["planned_for"])
        if not (typed.day and typed.clock is not None):
            raise parsing.UnreadableTime("Enter both the date and the time, such as 2026-03-02 0200.")
        day = typed.day.on_calendar(agency.date_order, timezone.localdate(now).year)
    except parsing.UnreadableTime as error:
        raise Invalid({"planned_for": [str(error)]}) from None
    moment = readings_on(day, typed, agency.zone)[0].instant
    if moment < now:
        raise Invalid(
            {"planned_for": [f"{clock.full_text(moment)} is in the past. Declare the failure instead."]}
        )
    outage = work.live_outage()
    if (
        outage.is_drill
        or lifecycle.active_work(outage)
        or outage.declared
        or lifecycle.unfinished_work(outage)
    ):
        raise Conflict({"planned_for": [f"{outage} is in progress. End it before you plan another."]})
    outage.planned_for, outage.is_awaited = moment, True
    outage.save()
    work.outcome.subjects.add(outage.subject)
    work.write_to_log(f"Downtime planned for {clock.full_text(moment)}")


class EndDrillForm(Envelope):
    pass


class EndForm(Envelope):
    undone = Choice("ask", "leave", required=False)


def end(work: OutageWork) -> None:
    """End the outage if its work is finished. With `undone=ask`, also refuse for any loose ends."""
    outage = work.existing_outage()
    if outage is None or outage.ended:
        raise Conflict({"outage": ["That outage has already ended." if outage else "No outage is open."]})
    blockers = [
        *lifecycle.active_work(outage),
        *lifecycle.unfinished_work(outage),
    ]
    if blockers and not outage.is_drill:
        raise Conflict({"outage": blockers})
    if work.data["undone"] == "ask" and (undone := loose_ends.describe(outage)):
        raise Conflict({"undone": undone})
    work.outcome.outage = outage.number
    lifecycle.end(work.outcome, outage, at=max(work.action.at, outage.started))
    work.write_to_log(f"{outage} ended")


def end_drill(work: OutageWork) -> None:
    """End the drill. Anyone who works cards may do this, because they may have a real emergency."""
    drill = queries.running_drill()
    if drill is None or work.data["outage"] not in (None, drill.number):
        raise Conflict({"outage": ["That drill is not running."]})
    work.outcome.outage = drill.number
    lifecycle.end(work.outcome, drill, at=max(work.action.at, drill.started))
    work.write_to_log(f"{drill} ended")
