"""Queries on the catch-up queue."""

from django.db.models import Count, Q, QuerySet

from catchup.models import Batch, Entry
from outages.models import Outage
from outages.queries import cad_failures


def workbench_entries(outage: Outage | None) -> QuerySet[Entry]:
    """Return the entries that the workbench shows.

    Outside a drill, these include the entries of real outages that have ended, because CAD still needs any
    correction to their cards.
    """
    from_ended_outages = Q(
        card__outage__is_drill=False, card__outage__is_loaded=False, card__outage__ended__isnull=False
    )
    from_this_outage = Q(card__outage=outage)
    return Entry.objects.filter(
        from_this_outage if outage and outage.is_drill else from_this_outage | from_ended_outages
    ).select_related("card")


def unclaimed(entries: QuerySet[Entry]) -> QuerySet[Entry]:
    """Return the entries that are free to claim. A main card waits while an attached card is claimed."""
    half_entered = Entry.objects.exclude(desk="").filter(card__attached_to__isnull=False)
    return entries.filter(state__in=Entry.QUEUED_STATES, desk="").exclude(
        card__in=half_entered.values("card__attached_to")
    )


def with_correction_skipped(entries: QuerySet[Entry]) -> QuerySet[Entry]:
    """Return the entries that CAD was given, and whose later correction was skipped."""
    return entries.filter(state=Entry.State.EXCUSED, sent__isnull=False)


def counts(entries: QuerySet[Entry]) -> dict[str, int]:
    """Return the number of entries in each state, including zeros.

    Skipping a correction does not take a card out of CAD, so that card counts as entered, or as in its batch.
    """
    by_state = dict.fromkeys(Entry.State.values, 0)
    by_state.update(entries.order_by().values_list("state").annotate(Count("pk")))
    if by_state[Entry.State.EXCUSED]:
        by_batch = with_correction_skipped(entries).order_by().values_list("batch__state")
        for batch_state, count in by_batch.annotate(Count("pk")):
            by_state[Entry.State.EXCUSED] -= count
            by_state[Entry.State.BATCHED if batch_state == Batch.State.OUT else Entry.State.ENTERED] += count
    return by_state


def unfinished_catch_up(outage: Outage) -> str:
    """Return a sentence about the catch-up work that keeps the outage from ending, or "" if there is none."""
    entries = Entry.objects.filter(card__outage=outage)
    unfinished = entries.filter(Q(state__in=Entry.QUEUED_STATES) | ~Q(desk=""))
    if count := unfinished.count():
        returned = unfinished.exclude(excuse="").count()
        why = f" That includes {returned} that changed after being skipped." if returned else ""
        hint = (
            " CAD was not declared down, so if it does not need them, click Skip all there."
            if outage.declared and not cad_failures(outage)
            else ""
        )
        return f"Cards not yet in CAD: {count}.{why} Enter or skip them on the Catch-up page.{hint}"
    batch = outage.batches.filter(state=Batch.State.OUT).defer("content").first()
    return f"{batch} is not confirmed as entered. Confirm it on the Catch-up page." if batch else ""
