"""Planning an outage, and ending one or a drill."""

from django.utils import timezone

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.models import Agency
from dispatchfallback.core.times import spelling
from dispatchfallback.core.times.readings import readings_on
from outages import checklist, queries
from outages.actions import lifetime
from outages.actions.work import OutageWork
from outages.models import Outage


class PlanForm(Envelope):
    planned_for = Text(max_length=60, error_messages={"required": "Give the date and time."})


def plan(work: OutageWork) -> None:
    agency, now = Agency.current(), work.action.now
    try:
        written = spelling.parse(work.data["planned_for"])
        if not (written.day and written.clock is not None):
            raise spelling.UnreadableTime("Give both the date and the time, such as 2026-03-02 0200.")
        day = written.day.on_calendar(agency.date_order, timezone.localdate(now).year)
    except spelling.UnreadableTime as error:
        raise Invalid({"planned_for": [str(error)]}) from None
    moment = readings_on(day, written, agency.zone)[0].instant
    if moment < now:
        raise Invalid(
            {"planned_for": [f"{clock.full_text(moment)} has passed. Declare the failure instead."]}
        )
    outage = work.live_outage()
    if outage.is_drill or lifetime.still_live(outage) or outage.declared or lifetime.unfinished_work(outage):
        raise Conflict({"planned_for": [f"{outage} is under way. End it before planning the next."]})
    outage.planned_for, outage.is_awaited = moment, True
    outage.save()
    work.outcome.subjects.add(outage.subject)
    work.say(f"Downtime planned for {clock.full_text(moment)}")


class EndDrillForm(Envelope):
    pass


class EndForm(Envelope):
    undone = Choice("ask", "leave", required=False)


def end(work: OutageWork) -> None:
    outage = work.existing_outage()
    if outage is None or outage.ended:
        raise Conflict({"outage": ["That outage has ended already." if outage else "No outage is open."]})
    owed = [
        *lifetime.still_live(outage),
        *lifetime.unfinished_work(outage),
    ]
    if owed and not outage.is_drill:
        raise Conflict({"outage": owed})
    if work.data["undone"] == "ask" and (undone := _undone(outage)):
        raise Conflict({"undone": undone})
    work.outcome.outage = outage.number
    lifetime.end(work.outcome, outage, at=max(work.action.at, outage.started))
    work.say(f"{outage} ended")


def _undone(outage: Outage) -> list[str]:
    desk = checklist.Desk()
    lines = (line for failure in outage.failures.all() for line in desk.lines(failure) if line.is_wanted)
    return [
        f"Not {'told' if line.item.kind == 'notify' else 'done'}: {line.title or line.text}" for line in lines
    ]


def end_drill(work: OutageWork) -> None:
    """Anyone at work may: they may have a real emergency."""
    drill = queries.running_drill()
    if drill is None or work.data["outage"] not in (None, drill.number):
        raise Conflict({"outage": ["That drill is not running."]})
    work.outcome.outage = drill.number
    lifetime.end(work.outcome, drill, at=max(work.action.at, drill.started))
    work.say(f"{drill} ended")
