"""Version 0.1's functions for the sections of the after-action report, in the shapes that they had."""

from cards.reference import Reference
from catchup.cad.lines import Call
from catchup.review import cad_entry, figures, sections, timeline
from catchup.review import checklists as checklist_tables
from catchup.review.tables import Section
from dispatchfallback.core import clock
from outages.accounting import periods_of
from outages.models import Failure, Outage
from outages.procedures.definitions import Rule
from outages.queries import log_of


def response_times(calls: list[Call], reference: Reference) -> list[Section]:
    return sections.by_priority([figures.timing_of(call) for call in calls], reference)


def checklists(failures: list[Failure]) -> list[Section]:
    outages = dict.fromkeys(failure.outage for failure in failures)
    periods = [period for outage in outages for period in periods_of(outage) if period.failure in failures]
    return checklist_tables.sections_of(checklist_tables.rows_of(periods))


def catch_up(outage: Outage, calls: list[Call]) -> list[Section]:
    """The calls are no longer needed, because each entry has the flags that it went into CAD with."""
    return [cad_entry.progress_table(outage), cad_entry.exceptions_table(outage)]


def logs(outage: Outage, failures: list[Failure]) -> list[Section]:
    call_outs = {each.pk for each in failures if each.level.needs == Rule.MAJOR_RADIO_FAILURE}
    volunteers, written = [], []
    for entry, text in log_of(outage):
        row = (clock.full_text(entry.at), text, entry.username)
        if entry.answer.get("failure") in call_outs or (call_outs and "volunteer" in text.casefold()):
            volunteers.append(row)
        elif entry.type == "log.write":
            written.append(row)
    columns = (("When", 2), ("Entry", 6), ("By", 1.3))
    return [
        Section("Volunteer activity", columns, volunteers, "Volunteers were not called out."),
        Section("Log entries", columns, written),
    ]


def upsets(outage: Outage) -> list[Section]:
    events = sorted(timeline.interruptions(outage), key=lambda event: event.at)
    rows = [(clock.full_text(event.at), *event.text.partition("\n")[::2]) for event in events]
    columns = (("When", 2), ("Event", 5), ("Outcome", 2.5))
    return [Section("Backup restores and late entries", columns, rows)] if rows else []
