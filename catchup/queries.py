from django.db.models import Count, Q, QuerySet

from catchup.models import Batch, Entry
from outages.models import Outage


def in_reach(outage: Outage | None) -> QuerySet[Entry]:
    """The workbench's entries. CAD must also hear of a card corrected after its outage has ended."""
    late = Q(card__outage__is_drill=False, card__outage__is_loaded=False, card__outage__ended__isnull=False)
    own = Q(card__outage=outage)
    return Entry.objects.filter(own if outage and outage.is_drill else own | late).select_related("card")


def unclaimed(entries: QuerySet[Entry]) -> QuerySet[Entry]:
    half_entered = Entry.objects.exclude(desk="").filter(card__attached_to__isnull=False)
    return entries.filter(state__in=Entry.OWED, desk="").exclude(
        card__in=half_entered.values("card__attached_to")
    )


def counts(entries: QuerySet[Entry]) -> dict[str, int]:
    found = dict(entries.order_by().values_list("state").annotate(Count("pk")))
    return dict.fromkeys(Entry.State.values, 0) | found


def still_owed(outage: Outage) -> str:
    entries = Entry.objects.filter(card__outage=outage)
    if count := entries.filter(Q(state__in=Entry.OWED) | ~Q(desk="")).count():
        return f"Cards not yet in CAD: {count}. Enter or excuse them under Catch-up."
    batch = outage.batches.filter(state=Batch.State.OUT).defer("content").first()
    return f"{batch} has not been confirmed as entered, under Catch-up." if batch else ""
