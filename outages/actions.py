"""Starting outages. These run inside the action that needs one."""

from datetime import datetime

from django.db.models import Max

from dispatchfallback.core.actions import Outcome
from dispatchfallback.core.journal import Subject
from outages import queries
from outages.models import Outage


def open_or_start(outcome: Outcome, *, at: datetime) -> Outage:
    """A call never waits for a declaration: with no outage open, it starts one."""
    return queries.open_outage() or start(outcome, at=at)


def start(outcome: Outcome, *, at: datetime, ended: datetime | None = None) -> Outage:
    last = Outage.objects.aggregate(last=Max("number"))["last"] or 0
    outage = Outage.objects.create(number=last + 1, started=at, ended=ended)
    outcome.changes.append({"what": "outage", "was": None, "value": outage.number})
    outcome.subjects.add(Subject("outage", str(outage.number)))
    return outage
