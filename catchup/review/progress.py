"""How far an unfinished checklist item got, so that the report never calls partial work not done."""

from enum import StrEnum

from outages.accounting import Result, Row
from outages.models import Mark


class Progress(StrEnum):
    """The words for an item that was begun and not finished. Sending a message never reaches anyone."""

    UNCONFIRMED = "Reached, but not confirmed as responding"
    TRIED_AGAIN = "Reached, but then marked as tried"
    SOME_MEMBERS = "Reached some members, but not all"
    MEMBERS_NOT_CHECKED = "Reached members, but not checked off"
    SENT_NOT_REACHED = "Sent a message, but not recorded as reached"
    TRIED = "Tried, but not reached"
    SENT_NOT_CHECKED = "Sent as a message, but not checked off"
    OWED_AGAIN = "Done, but then owed again"


REACHED = (Progress.UNCONFIRMED, Progress.TRIED_AGAIN)


def progress_of(row: Row, *, was_sent: bool, was_member_reached: bool) -> Progress | None:
    """Return how far an unfinished item got under its own level, or None if it is finished or untouched."""
    if row.result not in (Result.MISSED, Result.OWED):
        return None
    state = row.mark.state if row.mark else None
    if row.marks and (row.is_stale or state in (Mark.State.DONE, Mark.State.READ)):
        return Progress.OWED_AGAIN
    if row.reached:
        return Progress.UNCONFIRMED if row.item.must_respond else Progress.TRIED_AGAIN
    if was_member_reached:
        return Progress.SOME_MEMBERS if row.item.kind == "notify" else Progress.MEMBERS_NOT_CHECKED
    if was_sent:
        return Progress.SENT_NOT_REACHED if row.item.kind == "notify" else Progress.SENT_NOT_CHECKED
    return Progress.TRIED if state == Mark.State.TRIED else None
