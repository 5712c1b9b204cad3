"""Builds the after-action report from the cards, the checklists and the journal."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet

from cards import queries as card_queries
from cards.models import ReportNumber
from cards.reference import Reference
from catchup import queries
from catchup.cad.calls import call_of
from catchup.cad.lines import Call
from catchup.models import Entry
from catchup.review import figures, sections
from catchup.review.chart import Chart, chart_of
from catchup.review.sections import Section
from dispatchfallback.core import clock, journal
from dispatchfallback.core.models import JournalEntry
from outages.models import Failure, Outage


@dataclass
class Report:
    seq: int
    title: str
    sign_off_status: str
    paragraph: str
    chart: Chart
    sections: list[Section]
    recommendations: Section
    sign_offs: Section


def build_report(outage: Outage) -> Report:
    seq, reference = journal.head(), Reference()
    failures = list(outage.failures.prefetch_related("marks", "history"))
    cards = (
        card for card in card_queries.cards_of_outage(outage) if not card.attached_to and not card.is_void
    )
    calls = [call_of(card, reference) for card in cards]
    periods = [
        (name, began, ended or clock.now())
        for failure in failures
        for name, began, ended in sections.level_periods(failure)
    ]
    return Report(
        seq=seq,
        title=f"After-action report: {str(outage).lower()}",
        sign_off_status=_sign_off_status(outage),
        paragraph=_summary(outage, failures, calls),
        chart=chart_of([datetime.fromisoformat(call["received"]) for call in calls], periods, outage.started),
        sections=[
            sections.levels(failures),
            *sections.response_times(calls, reference),
            *sections.checklists(failures),
            sections.staffing(outage),
            *sections.logs(outage, failures),
            *sections.catch_up(outage, calls),
            *sections.restores_and_late_entries(outage),
            _hashes(outage),
        ],
        recommendations=_recommendations(outage),
        sign_offs=_sign_offs(outage),
    )


def _journal_entries(outage: Outage) -> QuerySet[JournalEntry]:
    """Return the journal entries that a sign-off covers."""
    return JournalEntry.objects.filter(outage=outage.number).exclude(
        type__in=("review.recommend", "review.sign")
    )


def changes_since(outage: Outage, seq: int) -> int:
    """Return how many journal entries about the outage come after entry `seq`."""
    return _journal_entries(outage).filter(seq__gt=seq).count()


def _sign_off_status(outage: Outage) -> str:
    if outage.is_open:
        return f"Not final: {str(outage).lower()} is still open."
    last = outage.sign_offs.last()
    if last is None:
        return "Not signed off."
    later = changes_since(outage, last.seq)
    since = f" Changes to the record since then: {later}. It must be signed off again." if later else ""
    return f"Signed off by {last}, {clock.full_text(last.at)}.{since}"


def _summary(outage: Outage, failures: list[Failure], calls: list[Call]) -> str:
    """Return a paragraph that can be pasted into the daily activity report."""

    def count(number: int, noun: str) -> str:
        return f"{number} {noun}{'' if number == 1 else 's'}"

    began = clock.full_text(outage.started)
    period = f"starting {began}, and has not yet returned to normal"
    if outage.ended:
        span = figures.duration_text(outage.ended - outage.started)
        period = f"from {began} to {clock.text_beside(outage.ended, outage.started)} ({span})"
    opening = (
        "DRILL: The center practiced manual dispatch" if outage.is_drill else "The center dispatched manually"
    )
    sentences = [f"{opening} {period}."]
    for failure in failures:
        names = ", then ".join(name for name, _, _ in sections.level_periods(failure))
        end = (
            f"to {clock.text_beside(failure.restored, failure.started)}"
            if failure.restored
            else "and still in effect"
        )
        sentences.append(f"{names}: from {clock.text_beside(failure.started, outage.started)} {end}.")
    median = figures.spread(map(figures.to_dispatch, calls)).median
    speed = (
        "" if median is None else f", with a median time to dispatch of {figures.response_time_text(median)}"
    )
    sentences.append(f"Dispatchers logged {count(len(calls), 'call')}{speed}.")
    if issued := ReportNumber.objects.filter(card__outage=outage).count():
        sentences.append(f"They issued {count(issued, 'report number')} by hand.")
    states = queries.counts(Entry.objects.filter(card__outage=outage))
    remaining = states["waiting"] + states["changed"] + states["batched"]
    if calls and not outage.is_loaded:
        sentences.append(
            f"Cards entered into CAD: {states['entered']}; skipped: {states['excused']}; "
            f"still to enter: {remaining}."
        )
    return " ".join(sentences)


def _hashes(outage: Outage) -> Section:
    entries = _journal_entries(outage)
    closing, latest = entries.filter(type__in=("outage.end", "drill.end")).last(), entries.last()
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


def _recommendations(outage: Outage) -> Section:
    rows = [
        (
            recommendation.text,
            recommendation.owner,
            clock.full_text(recommendation.due) if recommendation.due else "72 hours after the outage ends",
            recommendation.state_text,
        )
        for recommendation in outage.recommendations.all()
    ]
    return Section(
        "Recommendations",
        (("What should be done", 5), ("Owner", 1.6), ("Due", 2), ("Status", 1.2)),
        rows,
        "None yet.",
    )


def _sign_offs(outage: Outage) -> Section:
    rows = [
        (sign_off.username, clock.full_text(sign_off.at), str(sign_off.seq), sign_off.remark)
        for sign_off in outage.sign_offs.all()
    ]
    return Section(
        "Sign-off",
        (("Supervisor", 1.6), ("When", 2), ("Up to journal entry", 1.6), ("Comment", 4.6)),
        rows,
        "Not signed off.",
    )
