"""The after-action report, which writes itself from the record."""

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
    standing: str
    paragraph: str
    chart: Chart
    sections: list[Section]
    recommendations: Section
    sign_offs: Section


def of(outage: Outage) -> Report:
    seq, reference = journal.head(), Reference()
    failures = list(outage.failures.prefetch_related("marks", "history"))
    cards = (card for card in card_queries.stack(outage) if not card.attached_to and not card.is_void)
    calls = [call_of(card, reference) for card in cards]
    spells = [
        (name, began, ended or clock.now())
        for each in failures
        for name, began, ended in sections.spells(each)
    ]
    return Report(
        seq=seq,
        title=f"After-action report: {str(outage).lower()}",
        standing=_standing(outage),
        paragraph=_paragraph(outage, failures, calls),
        chart=chart_of([datetime.fromisoformat(call["received"]) for call in calls], spells, outage.started),
        sections=[
            sections.levels(failures),
            *sections.response_times(calls, reference),
            *sections.checklists(failures),
            sections.staffing(outage),
            *sections.logs(outage, failures),
            *sections.catch_up(outage, calls),
            *sections.upsets(outage),
            _hashes(outage),
        ],
        recommendations=_recommendations(outage),
        sign_offs=_sign_offs(outage),
    )


def _record_of(outage: Outage) -> QuerySet[JournalEntry]:
    """What the report is about, and so not the reviewing itself."""
    return JournalEntry.objects.filter(outage=outage.number).exclude(type__startswith="review.")


def changes_since(outage: Outage, seq: int) -> int:
    return _record_of(outage).filter(seq__gt=seq).count()


def _standing(outage: Outage) -> str:
    if outage.is_open:
        return f"Not final: {str(outage).lower()} is still open."
    last = outage.sign_offs.last()
    if last is None:
        return "Not signed off."
    later = changes_since(outage, last.seq)
    since = f" Changes to the record since: {later}. It needs signing again." if later else ""
    return f"Signed off by {last}, {clock.full_text(last.at)}.{since}"


def _paragraph(outage: Outage, failures: list[Failure], calls: list[Call]) -> str:
    def count(number: int, noun: str) -> str:
        return f"{number} {noun}{'' if number == 1 else 's'}"

    began = clock.full_text(outage.started)
    period = f"from {began}, and this has not yet ended"
    if outage.ended:
        span = figures.span_text(outage.ended - outage.started)
        period = f"from {began} to {clock.text_beside(outage.ended, outage.started)} ({span})"
    what = "DRILL: the centre practised manual working" if outage.is_drill else "The centre worked manually"
    said = [f"{what} {period}."]
    for failure in failures:
        names = ", then ".join(name for name, _, _ in sections.spells(failure))
        end = (
            f"to {clock.text_beside(failure.restored, failure.started)}"
            if failure.restored
            else "and still standing"
        )
        said.append(f"{names}: from {clock.text_beside(failure.started, outage.started)} {end}.")
    median = figures.spread(map(figures.to_dispatch, calls)).median
    speed = (
        ""
        if median is None
        else f", with a median of {figures.minutes_text(median)} (minutes:seconds) to dispatch"
    )
    said.append(f"It logged {count(len(calls), 'call')}{speed}.")
    if issued := ReportNumber.objects.filter(card__outage=outage).count():
        said.append(f"It issued {count(issued, 'report number')} by hand.")
    states = queries.counts(Entry.objects.filter(card__outage=outage))
    left = states["waiting"] + states["changed"] + states["batched"]
    if calls and not outage.is_loaded:
        said.append(
            f"Entered into CAD: {states['entered']}; excused: {states['excused']}; still to enter: {left}."
        )
    return " ".join(said)


def _hashes(outage: Outage) -> Section:
    own = _record_of(outage)
    closing, latest = own.filter(type__in=("outage.end", "drill.end")).last(), own.last()
    named = [
        ("Closing hash", closing),
        ("Latest change" if closing else "Last entry", latest if latest != closing else None),
    ]
    return Section(
        "The journal",
        (("Which", 1.2), ("Entry", 0.8), ("Hash", 6)),
        [(name, str(entry.seq), entry.hash) for name, entry in named if entry],
        notes=["Each hash covers its entry and all before it. Keep this page, to show any later tampering."],
    )


def _recommendations(outage: Outage) -> Section:
    rows = [
        (
            each.text,
            each.owner,
            clock.full_text(each.due) if each.due else "72 hours after the end",
            each.state_text,
        )
        for each in outage.recommendations.all()
    ]
    return Section(
        "Recommendations", (("What", 5), ("Owner", 1.6), ("Due", 2), ("State", 1.2)), rows, "None yet."
    )


def _sign_offs(outage: Outage) -> Section:
    rows = [
        (each.username, clock.full_text(each.at), str(each.seq), each.remark)
        for each in outage.sign_offs.all()
    ]
    return Section(
        "Sign-off",
        (("Supervisor", 1.6), ("When", 2), ("Up to entry", 1.2), ("Remark", 5)),
        rows,
        "Not signed off.",
    )
