"""Read-only lookups of the messages that were sent about a failure."""

from outages.models import Failure


def told(failure: Failure) -> set[str]:
    """Return the keys of the items for which a message went out. Nothing sends one yet."""
    return set()
