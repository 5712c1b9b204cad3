"""Keeps a guest from adding a message address, which would go on receiving calls after their access ends."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dispatchfallback.core.actions import Actor, Forbidden
from dispatchfallback.core.lists.columns import Column
from dispatchfallback.core.models import User
from dispatchfallback.core.sending import addresses

Rows = Sequence[Mapping[str, Any] | None]


def holds_addresses(column: Column) -> bool:
    # A contact's email is free text, as it was in version 0.1, but notifications are sent to it.
    return isinstance(column.field, addresses.Addresses) or column.name == "email"


def refuse_new_addresses(actor: Actor, columns: Iterable[Column], before: Rows, after: Rows) -> None:
    """Raise `Forbidden` if the actor is a guest, and the rows after a change have an address that is new."""
    for column in filter(holds_addresses, columns):
        added = _addresses_in(after, column) - _addresses_in(before, column)
        if added and User.objects.filter(username=actor.username, guest_since__isnull=False).exists():
            message = (
                f"You signed in with a one-time code, so you cannot add the address {min(added)}. It would "
                f"keep receiving messages after your access ends. Leave it out of “{column.label}”."
            )
            raise Forbidden({"__all__": [message]})


def _addresses_in(rows: Rows, column: Column) -> set[str]:
    return {address for row in rows if row for address in addresses.split(row.get(column.name) or "")}
