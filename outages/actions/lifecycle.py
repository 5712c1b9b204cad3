"""Starts and ends outages and drills. These functions run inside whichever action needs them."""

from datetime import datetime

from django.db.models import Max

from dispatchfallback.core.actions import Outcome
from dispatchfallback.core.changes import Change
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import queue
from outages import guests, hooks, queries
from outages.models import Outage
from outages.notices import callback_stale, stale


def active_work(outage: Outage) -> list[str]:
    """Return a sentence for each thing that is still going on, such as a failure or open calls."""
    failures = [f"{failure} has not been restored." for failure in queries.failures_in_effect(outage)]
    return [*failures, *filter(None, (check(outage) for check in hooks.active_work.values()))]


def unfinished_work(outage: Outage) -> list[str]:
    """Return a sentence for each kind of paperwork that must be done before the outage can end."""
    return [text for check in hooks.unfinished_work.values() if (text := check(outage))]


def open_or_start(outcome: Outcome, *, at: datetime) -> Outage:
    """Return the open outage, or start one, so that logging a call never has to wait for a declaration."""
    return queries.open_outage() or start(outcome, at=at)


def start(outcome: Outcome, *, at: datetime, ended: datetime | None = None, is_drill: bool = False) -> Outage:
    """Create the next outage or drill. An outage that is given `ended` holds calls loaded from a file."""
    last = Outage.objects.aggregate(last=Max("number"))["last"] or 0
    outage = Outage.objects.create(
        number=last + 1, started=at, ended=ended, is_loaded=bool(ended), is_drill=is_drill
    )
    outcome.changes.append(Change(what="outage", was=None, value=outage.number))
    outcome.subjects.add(REDRAW if is_drill else outage.subject)
    return outage


def activate_outage(outcome: Outcome, outage: Outage, *, at: datetime) -> None:
    """React to a real call or declaration: begin the outage if it was only planned, and end any drill."""
    if outage.is_drill or not outage.is_open:
        return
    if outage.is_awaited:
        outage.started, outage.is_awaited = at, False
        outage.save()
        outcome.subjects.add(outage.subject)
    if drill := queries.running_drill():
        end(outcome, drill, at=max(at, drill.started))


def end(outcome: Outcome, outage: Outage, *, at: datetime) -> None:
    """End an outage or a drill. Ending a real outage also ends every guest's access."""
    outage.ended = at
    outage.save()
    outcome.changes.append(Change(what="outage", was=outage.number, value=None))
    outcome.subjects.add(REDRAW)
    if outage.is_drill:
        queue.cancel_outage(outcome, outage.number, reason="The drill ended.")
    if outage.is_drill:
        stale.after_drill(outcome, outage)
    else:
        callback_stale.after_outage(outcome, outage)
        queue.clear_alerts(outcome, Message.objects.filter(outage=outage.number))
        guests.dismiss(guests.active_guests(), outcome)
