"""Read-only lookups of the messages that were sent about a failure."""

from outages.models import Failure, MemberMark, Notice


def notices_of(failure: Failure) -> list[Notice]:
    """Return every notice about the failure, oldest first."""
    return list(Notice.objects.filter(change__failure=failure).select_related("message", "change"))


def by_change_and_item(failure: Failure) -> dict[tuple[int, str], list[Notice]]:
    """Return the failure's notices, oldest first, by the id of their level change and their item's key."""
    grouped: dict[tuple[int, str], list[Notice]] = {}
    for notice in notices_of(failure):
        grouped.setdefault((notice.change_id, notice.item), []).append(notice)
    return grouped


def reached_by_change_and_item(failure: Failure) -> dict[tuple[int, str], list[MemberMark]]:
    """Return the marks of single members that have not been undone, grouped like `by_change_and_item`."""
    marks = MemberMark.objects.filter(change__failure=failure).select_related("change")
    latest = {(mark.change_id, mark.item, mark.contact): mark for mark in marks}
    grouped: dict[tuple[int, str], list[MemberMark]] = {}
    for mark in sorted(latest.values(), key=lambda mark: mark.pk):
        if mark.is_reached:
            grouped.setdefault((mark.change_id, mark.item), []).append(mark)
    return grouped


def told(failure: Failure) -> set[str]:
    """Return the keys of the items for which a message went out or a member was reached, at any level."""
    sent = Notice.objects.filter(change__failure=failure, message__state="sent")
    return set(sent.values_list("item", flat=True)) | {
        item for _, item in reached_by_change_and_item(failure)
    }
