"""The report's first page: the main facts, and a paragraph for the daily activity report."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from cards.models import ReportNumber
from catchup.models import Recommendation
from catchup.review import cad_entry, figures, messages
from catchup.review.figures import length_text, response_time_text
from catchup.review.missed import Gap
from catchup.review.record import Record
from catchup.review.sections import level_periods, unrestored_text
from catchup.review.tables import Section, count_text, lines_text
from dispatchfallback.core import clock
from outages.accounting import Result
from outages.models import Failure, Outage

# These keep the summary to one page. The table of levels has the rest.
MAX_FAILURES, MAX_LEVELS = 5, 4
_COUNTED = {
    Result.DONE: "done",
    Result.SKIPPED: "skipped with a reason",
    Result.MISSED: "missed",
    Result.OWED: "still owed",
}


def _period_sentence(outage: Outage) -> str:
    began = clock.full_text(outage.started)
    if outage.is_awaited and outage.planned_for:
        state = "was ended before any call or declaration" if outage.ended else "has not begun"
        return f"{outage} was planned for {clock.full_text(outage.planned_for)}, and {state}."
    if outage.ended is None:
        return f"{outage} began {began}, and is still open."
    span = f"{began} to {clock.text_beside(outage.ended, outage.started)}"
    if outage.is_loaded:
        return f"{outage} holds past calls from {span}, which were loaded from a file."
    return f"{outage} was open from {span} ({length_text(outage.ended - outage.started)})."


def _failure_sentence(failure: Failure) -> str:
    names = [name for name, _, _ in level_periods(failure)]
    if len(names) > MAX_LEVELS:
        names[MAX_LEVELS - 2 : -1] = [f"{len(names) - MAX_LEVELS + 1} other changes of level"]
    end = f", and {unrestored_text(failure)}"
    if failure.restored:
        length = length_text(failure.restored - failure.started)
        end = f" to {clock.text_beside(failure.restored, failure.started)} ({length})"
    return f"{', then '.join(names)}: from {clock.text_beside(failure.started, failure.outage.started)}{end}."


def _failure_sentences(failures: Sequence[Failure]) -> list[str]:
    sentences = [_failure_sentence(failure) for failure in failures[:MAX_FAILURES]]
    if more := len(failures[MAX_FAILURES:]):
        sentences.append(f"The table of levels has {count_text(more, 'more failure')}.")
    return sentences or ["No failure was declared."]


def paragraph_of(record: Record, progress: str) -> str:
    """Return a paragraph that can be pasted into the daily activity report."""
    outage, calls = record.outage, count_text(len(record.calls), "call")
    sentences = ["DRILL: This was practice, and nothing in it was real."] if outage.is_drill else []
    sentences += [_period_sentence(outage), *_failure_sentences(record.failures)]
    median = figures.spread(call.to_dispatch for call in record.calls).median
    speed = "" if median is None else f", with a median time to dispatch of {response_time_text(median)}"
    if outage.is_loaded:
        sentences.append(f"It has {calls}{speed}.")
    else:
        sentences.append(
            f"Dispatchers logged {calls}{speed}." if record.calls else "No calls were logged here."
        )
    if issued := ReportNumber.objects.filter(card__outage=outage).count():
        sentences.append(f"They issued {count_text(issued, 'report number')} by hand.")
    return " ".join(filter(None, (*sentences, progress)))


def progress_of(record: Record) -> str:
    """Return a sentence on catch-up, or nothing if the outage has no calls that CAD needs."""
    return cad_entry.progress_sentence(record.outage) if record.calls and not record.outage.is_loaded else ""


def facts_of(record: Record, gaps: Sequence[Gap], progress: str) -> Section:
    outage = record.outage
    pages = messages.page_states(outage)
    sent = Counter(message.state for message in record.messages)
    missed = _gaps_text(gap for gap in gaps if not gap.can_still_be_done)
    nothing = "Nothing so far." if outage.is_open else "Nothing."
    rows = [
        ("When", _period_sentence(outage)),
        ("What failed", lines_text(*_failure_sentences(record.failures))),
        ("Calls", str(len(record.calls))),
        *_response_times(record),
        *_checklist_counts(record),
        ("Messages", f"{messages.tally_text(sent)}. Sent does not mean read." if sent else ""),
        ("Pages to units", messages.tally_text(pages)),
        ("On the radio", _radio_text(record)),
        ("What was missed", missed or (nothing if record.periods else "")),
        ("Still owed", _gaps_text(gap for gap in gaps if gap.can_still_be_done)),
        ("Catch-up", progress),
        ("Recommendations", _recommendations_text(outage)),
    ]
    return Section("Summary", (("", 1.9), ("", 8)), [(name, text) for name, text in rows if text])


def _response_times(record: Record) -> Iterator[tuple[str, str]]:
    for name, spread in (
        ("Received to dispatch", figures.spread(call.to_dispatch for call in record.calls)),
        ("Dispatch to arrival", figures.spread(call.to_arrival for call in record.calls)),
    ):
        if spread.calls:
            median, ninetieth = response_time_text(spread.median), response_time_text(spread.ninetieth)
            yield (
                name,
                f"Median {median}, 90th percentile {ninetieth} ({count_text(spread.calls, 'call')} timed)",
            )


def _checklist_counts(record: Record) -> Iterator[tuple[str, str]]:
    for kind, name in (("notify", "Notifications"), ("script", "Broadcasts"), ("step", "Steps")):
        results = Counter(each.row.result for each in record.checklist if each.row.item.kind == kind)
        words = _COUNTED | ({Result.DONE: "reached"} if kind == "notify" else {})
        yield name, ", ".join(f"{results[each]} {word}" for each, word in words.items() if results[each])


def _radio_text(record: Record) -> str:
    counts = (
        (len(record.signals), "signal"),
        (len({entry.seq for entry, _ in record.log if entry.type == "card.broadcast"}), "call"),
        (record.outage.relays.count(), "relay location"),
        (len(record.rolls), "roll call"),
    )
    return ", ".join(
        count_text(count, noun) + (" for any unit" if noun == "call" else "")
        for count, noun in counts
        if count
    )


def _gaps_text(gaps: Iterable[Gap]) -> str:
    kinds = Counter(gap.kind.lower() for gap in gaps)
    return ", ".join(count_text(count, kind) for kind, count in kinds.most_common())


def _recommendations_text(outage: Outage) -> str:
    states = Counter(outage.recommendations.values_list("state", flat=True))
    counts = [
        f"{states[state]} {label.lower()}" for state, label in Recommendation.State.choices if states[state]
    ]
    return ", ".join(counts) or "None yet."
