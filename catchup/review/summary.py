"""The report's first page: the main facts, and a paragraph for the daily activity report."""

from collections import Counter
from collections.abc import Iterator, Sequence

from cards.changes import on_cards
from cards.models import ReportNumber
from catchup.models import Recommendation
from catchup.review import cad_entry, calls, figures, messages, radio
from catchup.review.checklists import ChecklistRow
from catchup.review.figures import length_text, response_time_text
from catchup.review.missed import Gap
from catchup.review.progress import REACHED, Progress
from catchup.review.record import Record
from catchup.review.sections import level_periods, unrestored_text
from catchup.review.tables import Section, count_text, lines_text
from dispatchfallback.core import clock
from outages.accounting import Result
from outages.models import Failure, Outage

# These keep the summary to one page. The table of levels has the rest.
MAX_FAILURES, MAX_LEVELS, MAX_SILENCES = 5, 4, 3
_UNFINISHED = {
    Result.SKIPPED: "skipped with a reason",
    Result.MISSED: "not done",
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
    outage, total = record.outage, count_text(len(record.calls), "call")
    sentences = ["DRILL: This was practice, and nothing in it was real."] if outage.is_drill else []
    sentences += [_period_sentence(outage), *_failure_sentences(record.failures)]
    median = figures.spread(call.to_dispatch for call in record.calls).median
    speed = "" if median is None else f", with a median time to dispatch of {response_time_text(median)}"
    if outage.is_loaded:
        sentences.append(f"It has {total}{speed}.")
    else:
        sentences.append(
            f"Dispatchers logged {total}{speed}." if record.calls else "No calls were logged here."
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
    sent = messages.states_of(record)
    missed = _gaps_text([gap for gap in gaps if not gap.can_still_be_done])
    nothing = "Nothing so far." if outage.is_open else "Nothing."
    rows = [
        ("When", _period_sentence(outage)),
        ("What failed", lines_text(*_failure_sentences(record.failures))),
        ("Calls", calls.endings_text(record.call_facts)),
        *_response_times(record),
        *_checklist_counts(record),
        ("Messages", f"{messages.tally_text(sent)}. Sent does not mean read." if sent else ""),
        ("Pages to units", messages.tally_text(pages)),
        ("On the radio", _radio_text(record)),
        ("Units not heard", _silences_text(record)),
        ("What was missed", missed or (nothing if record.periods else "")),
        ("Still owed", _gaps_text([gap for gap in gaps if gap.can_still_be_done])),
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
    def counts(kind: str) -> str:
        rows = [each for each in record.checklist if each.row.item.kind == kind]
        return _results_text(rows, "reached" if kind == "notify" else "done")

    yield "Notifications", counts("notify")
    scripts, others = counts("script"), _radio_broadcasts(record)
    yield (
        "Broadcasts",
        lines_text(
            f"On the checklists: {scripts}" if scripts else "",
            f"For signals and calls for any unit: {others} made" if others else "",
        ),
    )
    yield "Steps", counts("step")


def _results_text(rows: Sequence[ChecklistRow], done_word: str) -> str:
    """Count each row that came due once, by how far it got. Anyone who was reached counts as reached."""
    begun = Counter(each.progress for each in rows if each.progress)
    results = Counter(each.row.result for each in rows if not each.progress)
    done = results[Result.DONE] + sum(begun[each] for each in REACHED)
    qualified = "; ".join(f"{begun[each]} {each.lower()}" for each in REACHED if begun[each])
    parts = (
        (done, f"{done_word} (including {qualified})" if qualified else done_word),
        *((begun[each], each.lower()) for each in Progress if each not in REACHED),
        *((results[each], word) for each, word in _UNFINISHED.items()),
    )
    return "; ".join(f"{count} {words}" for count, words in parts if count)


def _radio_broadcasts(record: Record) -> int:
    """Count the scripts that dispatchers read for signals and for calls that had no unit."""
    return len(
        {
            entry.seq
            for entry, _ in record.log
            if entry.type == "card.broadcast"
            or (entry.type == "signal.read" and str(entry.sent["script"]).strip().lower() != "skip")
        }
    )


def _radio_text(record: Record) -> str:
    broadcasts = (entry for entry, _ in record.log if entry.type == "card.broadcast")
    counts = (
        (len(record.signals), "signal"),
        (len({change["card"] for entry in broadcasts for change in on_cards(entry.changes)}), "call"),
        (record.outage.relays.count(), "relay location"),
        (len(record.rolls), "roll call"),
    )
    return ", ".join(
        count_text(count, noun) + (" for any unit" if noun == "call" else "")
        for count, noun in counts
        if count
    )


def _silences_text(record: Record) -> str:
    sentences = radio.silences(entry for entry, _ in record.log)
    more = len(sentences[MAX_SILENCES:])
    return lines_text(*sentences[:MAX_SILENCES], f"The timeline has {more} more." if more else "")


def _gaps_text(gaps: Sequence[Gap]) -> str:
    kinds = Counter(gap.kind.lower() for gap in gaps)
    begun = Counter(gap.kind.lower() for gap in gaps if gap.is_partly_done)
    return ", ".join(
        count_text(count, kind) + (f" ({begun[kind]} partly done)" if begun[kind] else "")
        for kind, count in kinds.most_common()
    )


def _recommendations_text(outage: Outage) -> str:
    states = Counter(outage.recommendations.values_list("state", flat=True))
    counts = [
        f"{states[state]} {label.lower()}" for state, label in Recommendation.State.choices if states[state]
    ]
    return ", ".join(counts) or "None yet."
