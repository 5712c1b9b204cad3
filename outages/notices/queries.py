"""Read-only lookups of the messages that were sent about a failure."""

from outages.models import Failure, Notice


def notices_of(failure: Failure) -> list[Notice]:
    """Return every notice about the failure, oldest first."""
    return list(Notice.objects.filter(change__failure=failure).select_related("message", "change"))


def by_change_and_item(failure: Failure) -> dict[tuple[int, str], list[Notice]]:
    """Return the failure's notices, oldest first, by the id of their level change and their item's key."""
    grouped: dict[tuple[int, str], list[Notice]] = {}
    for notice in notices_of(failure):
        grouped.setdefault((notice.change_id, notice.item), []).append(notice)
    return grouped


def told(failure: Failure) -> set[str]:
    """Return the keys of the items for which a message went out, at any level."""
    sent = Notice.objects.filter(change__failure=failure, message__state="sent")
    return set(sent.values_list("item", flat=True))
