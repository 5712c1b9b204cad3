"""Builds the after-action report from the cards, the checklists and the journal."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta

from django.db.models import QuerySet

from cards.reference import Reference
from catchup.review import (
    cad_entry,
    calls,
    checklists,
    messages,
    missed,
    people,
    recommendations,
    sections,
    statements,
    summary,
    timeline,
)
from catchup.review.chart import Chart, chart_of
from catchup.review.recommendations import Listed
from catchup.review.record import Record, read
from catchup.review.tables import Section, count_text, lines_text
from dispatchfallback.core import clock, journal
from dispatchfallback.core.models import JournalEntry
from outages.models import Outage


@dataclass
class Report:
    """Everything that the page and the PDF show. Its last four fields have the facts behind its tables."""

    seq: int
    title: str
    sign_off_status: str
    paragraph: str
    chart: Chart
    sections: list[Section]
    """The tables between the chart and the recommendations."""
    recommendations: Section
    sign_offs: Section
    facts: Section = field(default_factory=lambda: Section("Summary", (), ()))
    urgent_calls: Section = field(default_factory=lambda: Section("Most urgent calls", (), ()))
    signed_entry: JournalEntry | None = None
    """The outage's latest journal entry, which is the one that a signature made now covers."""
    written: Sequence[statements.WrittenPart] = ()
    checklist: Sequence[checklists.ChecklistRow] = ()
    events: Sequence[timeline.Event] = ()
    gaps: Sequence[missed.Gap] = ()
    listed_recommendations: Sequence[Listed] = ()

    @property
    def timeline_table(self) -> Section:
        return timeline.section_of(self.events)


def build_report(outage: Outage) -> Report:
    seq = journal.head()
    record, reference, latest = read(outage), Reference(), _last_entry(outage, seq)
    gaps, written, progress = missed.gaps_of(record), statements.parts_of(outage), summary.progress_of(record)
    listed = recommendations.listed_in(outage)
    return Report(
        seq=seq,
        title=f"After-action report: {str(outage).lower()}",
        sign_off_status=_sign_off_status(outage, listed),
        paragraph=summary.paragraph_of(record, progress),
        chart=_chart(record),
        sections=[
            sections.levels(record.failures),
            *sections.by_priority(record.calls, reference),
            *cad_entry.sections_of(outage),
            *missed.sections_of(record, gaps),
            *checklists.sections_of(record.checklist),
            *messages.sections_of(record),
            *people.sections_of(record),
            *statements.earlier_versions(written),
            _hashes(record, latest),
        ],
        recommendations=recommendations.section_of(listed),
        sign_offs=_sign_offs(outage),
        facts=summary.facts_of(record, gaps, progress),
        urgent_calls=calls.most_urgent(record.call_facts, reference),
        signed_entry=latest,
        written=written,
        checklist=record.checklist,
        events=timeline.events_of(record),
        gaps=gaps,
        listed_recommendations=listed,
    )


def _chart(record: Record) -> Chart:
    until = record.outage.ended or clock.now()
    levels = [
        (
            name if ended else f"{name} ({sections.unrestored_text(failure)})",
            began,
            ended or max(began, until),
        )
        for failure in record.failures
        for name, began, ended in sections.level_periods(failure)
    ]
    received = [call.received for call in record.calls]
    # One card with a mistyped date would otherwise squeeze the whole outage into a single bar.
    margin = max(until - record.outage.started, timedelta(hours=12))
    near = [time for time in received if record.outage.started - margin <= time <= until + margin]
    strays = len(received) - len(near)
    if not 0 < strays <= len(near):
        return chart_of(received, levels, record.outage.started)
    note = f"The chart leaves out {count_text(strays, 'call')} received long before or after the outage."
    return chart_of(near, levels, record.outage.started)._replace(note=note)


def _journal_entries(outage: Outage) -> QuerySet[JournalEntry]:
    """Return the journal entries that a sign-off covers."""
    return JournalEntry.objects.filter(outage=outage.number).exclude(
        type__in=("review.recommend", "review.sign")
    )


def _last_entry(outage: Outage, seq: int) -> JournalEntry | None:
    """Return the outage's last entry as of entry `seq`, which may itself be about anything else."""
    return _journal_entries(outage).filter(seq__lte=seq).last()


def changes_since(outage: Outage, seq: int) -> int:
    """Return how many journal entries about the outage come after entry `seq`."""
    return _journal_entries(outage).filter(seq__gt=seq).count()


def _sign_off_status(outage: Outage, listed: Sequence[Listed]) -> str:
    if outage.is_open:
        return (
            f"Not final: {str(outage).lower()} {'has not begun' if outage.is_awaited else 'is still open'}."
        )
    last = outage.sign_offs.last()
    if last is None:
        return "Not signed off."
    later = changes_since(outage, last.seq)
    since = f" Changes to the record since then: {later}. It must be signed off again." if later else ""
    if newer := sum(each.is_after_sign_off for each in listed):
        since += f" {recommendations.NOT_COVERED} Recommendations filed or changed since then: {newer}."
    return f"Signed off by {last}, {clock.full_text(last.at)}.{since}"


def _hashes(record: Record, latest: JournalEntry | None) -> Section:
    closing = next((entry for entry, _ in reversed(record.log) if entry.type in timeline.ENDINGS), None)
    named = [
        ("Closing hash", closing),
        ("Latest change" if closing else "Last entry", latest if latest != closing else None),
    ]
    return Section(
        "The journal",
        (("Description", 1.2), ("Entry", 0.8), ("Hash", 6)),
        [(name, str(entry.seq), entry.hash) for name, entry in named if entry],
        notes=[
            "Each hash is calculated from its journal entry and every entry before it. Print this page or "
            "write the hash down. Comparing your copy with that entry's hash later shows whether the "
            "journal, up to that entry, has changed since."
        ],
    )


def _covered_text(entry: JournalEntry | None) -> str:
    """Return an entry's number, and its hash on two lines so that it fits a column."""
    return lines_text(f"Entry {entry.seq}, with the hash", entry.hash[:32], entry.hash[32:]) if entry else ""


def _sign_offs(outage: Outage) -> Section:
    rows = [
        (
            statements.person_text(sign_off.username),
            clock.full_text(sign_off.at),
            _covered_text(_last_entry(outage, sign_off.seq)),
            sign_off.remark,
        )
        for sign_off in outage.sign_offs.all()
    ]
    return Section(
        "Signatures",
        (("Signed off by", 2), ("When", 2.1), ("Up to journal entry", 3.6), ("Comment", 2.9)),
        rows,
        "No supervisor has signed off on the console.",
    )
