"""Reads, once, everything that more than one part of the report is written from."""

from dataclasses import dataclass

from cards.models import Signal
from catchup.review import checklists, members, radio, timings
from catchup.review.checklists import ChecklistRow
from catchup.review.figures import Timing
from dispatchfallback.core.models import JournalEntry, Message
from outages.accounting import Period, periods_of
from outages.models import Failure, Notice, Outage
from outages.queries import log_of


@dataclass
class Record:
    outage: Outage
    failures: list[Failure]
    periods: list[Period]
    checklist: list[ChecklistRow]
    log: list[tuple[JournalEntry, str]]
    call_facts: list[timings.CallFacts]
    calls: list[Timing]
    rolls: list[radio.Roll]
    signals: list[Signal]
    notices: list[Notice]
    messages: list[Message]
    """The notifications and staff callbacks. Pages to units are only counted, because there can be many."""


def read(outage: Outage) -> Record:
    periods, call_facts = periods_of(outage), timings.calls_of(outage)
    notices = list(Notice.objects.filter(change__failure__outage=outage).select_related("message"))
    log = list(log_of(outage))
    reached = members.members_of(outage, notices, (entry for entry, _ in log))
    return Record(
        outage=outage,
        failures=list({period.failure.pk: period.failure for period in periods}.values()),
        periods=periods,
        checklist=checklists.rows_of(periods, notices, reached),
        log=log,
        call_facts=call_facts,
        calls=[call.timing for call in call_facts],
        rolls=radio.rolls_of(outage),
        signals=radio.signals_of(outage),
        notices=notices,
        messages=list(Message.objects.filter(outage=outage.number).exclude(kind=Message.Kind.PAGE)),
    )
