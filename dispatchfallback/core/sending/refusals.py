"""Finds the addresses whose last message failed for good, so that someone can correct them in time."""

from dispatchfallback.core.models import JournalEntry, Message
from dispatchfallback.core.sending.results import FAILED


def by_address() -> dict[str, str]:
    """Return the error for each such address, in lower case. A later message that went out clears it."""
    # Only the journal tells a message that failed from one that was withdrawn while it was still waiting.
    failed = {
        change["value"]["id"]
        for changes in JournalEntry.objects.filter(type=FAILED).values_list("changes", flat=True)
        for change in changes
        if change["what"] == "message"
    }
    errors: dict[str, str] = {}
    tried = Message.objects.filter(attempts__gt=0).order_by("queued", "pk")
    for pk, to, state, error in tried.values_list("pk", "to", "state", "error") if failed else ():
        if state == Message.State.SENT:
            errors.pop(to.lower(), None)
        elif state == Message.State.FAILED and pk in failed:
            errors[to.lower()] = error
    return errors
