"""The report's tables on catch-up: how the cards went into CAD, and which did not."""

from itertools import groupby

from django.db.models import Max, Sum

from catchup import queries
from catchup.models import Entry
from catchup.review.figures import length_text
from catchup.review.tables import Section
from dispatchfallback.core import clock
from outages.models import Outage
from outages.queries import cad_failures

MAX_CARDS_IN_FULL = 20
"""A longer list of cards gives each run of numbers as its first and its last."""


def progress_sentence(outage: Outage) -> str:
    entries = Entry.objects.filter(card__outage=outage)
    counts, corrections = queries.counts(entries), queries.with_correction_skipped(entries).count()
    remaining = counts["waiting"] + counts["changed"] + counts["batched"]
    return (
        f"Cards entered into CAD: {counts['entered']}; skipped: {counts['excused']}; "
        f"still to enter: {remaining}."
    ) + (f" Cards with a correction skipped: {corrections}." if corrections else "")


def sections_of(outage: Outage) -> list[Section]:
    progress, exceptions = progress_table(outage), exceptions_table(outage)
    return [progress, exceptions] if exceptions.rows else [progress]


def progress_table(outage: Outage) -> Section:
    entries = Entry.objects.filter(card__outage=outage)
    counts, totals = queries.counts(entries), entries.aggregate(last=Max("settled"), sent=Sum("corrections"))
    returns = [failure.restored for failure in cad_failures(outage) if failure.restored]
    rows = [("CAD came back", clock.full_text(time)) for time in returns]
    if (
        returns
        and (last := totals["last"])
        and last >= returns[0]
        and not queries.unfinished_catch_up(outage)
    ):
        rows.append(("Catch-up took", f"{length_text(last - returns[0])}, until {clock.full_text(last)}"))
    rows += [(label, str(counts[state])) for state, label in Entry.State.choices if counts[state]]
    if any(counts.values()):
        rows.append(("Corrections sent to CAD", str(totals["sent"])))
    if skipped := queries.with_correction_skipped(entries).count():
        rows.append(("Corrections skipped", str(skipped)))
    rows += [
        (str(batch), f"Entries: {batch.count}. {batch.get_state_display()}. Checksum {batch.checksum}")
        for batch in outage.batches.defer("content")
    ]
    return Section("Catch-up", (("Item", 2), ("Value", 6)), rows, "There were no cards to enter into CAD.")


def exceptions_table(outage: Outage) -> Section:
    """List the cards that were skipped, and those that had a flag when they went into CAD."""
    entries = Entry.objects.filter(card__outage=outage)
    grouped: dict[tuple[str, str], list[str]] = {}
    skipped = entries.filter(state=Entry.State.EXCUSED)
    for what, these in (
        ("Skipped", skipped.filter(sent__isnull=True)),
        ("Entered, with a correction skipped", queries.with_correction_skipped(entries)),
    ):
        for number, reason in these.values_list("card__number", "excuse"):
            grouped.setdefault((what, reason), []).append(number)
    given = entries.filter(state__in=(Entry.State.ENTERED, Entry.State.EXCUSED), sent__flags__0__isnull=False)
    for number, flags, accepted in given.values_list("card__number", "sent__flags", "accepted"):
        for text in flags:
            grouped.setdefault((text, accepted.get(text, "No reason given")), []).append(number)
    rows = [(*key, numbers_text(numbers)) for key, numbers in grouped.items()]
    return Section("Catch-up exceptions", (("Exception", 3), ("Reason", 2), ("Cards", 4)), rows)


def numbers_text(numbers: list[str]) -> str:
    """Return a list of cards, such as `M26-0001 to M26-0040, M26-0042`."""
    if len(numbers) <= MAX_CARDS_IN_FULL:
        return ", ".join(numbers)
    parts = sorted((*_series_and_count(number), number) for number in numbers)
    runs = (
        [number for _, (_, _, number) in run]
        for _, run in groupby(enumerate(parts), lambda pair: (pair[1][0], pair[1][1] - pair[0]))
    )
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _series_and_count(number: str) -> tuple[str, int]:
    series, _, count = number.rpartition("-")
    return (series, int(count)) if count.isdecimal() else (number, 0)
