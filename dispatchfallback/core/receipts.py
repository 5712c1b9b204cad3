"""A receipt is a signed copy of a saved action, which the browser keeps.

After a restore, browsers send their receipts back, and the server recovers the actions that the backup
missed. Because receipts are signed, whoever is at the workstation by then can send them, and each action is
still credited to its original author.
"""

import uuid
from collections.abc import Sequence
from typing import Any, NotRequired, TypedDict

from django.core import signing

from dispatchfallback.core import clock, hooks, journal
from dispatchfallback.core.models import Agency

_SALT = "dispatchfallback.receipt"


class Receipt(TypedDict):
    """The contents of a receipt. Browsers store these, so keys can be added but never changed or removed."""

    action: dict[str, Any]
    username: str
    position: str
    roles: list[str]
    seq: int
    answer: dict[str, Any]
    cause: NotRequired[str]
    """Why the action went to the list of late entries to review, if it did so instead of being applied."""


def issue(action_id: uuid.UUID, roles: Sequence[str]) -> dict[str, str]:
    """Return the keys to add to a saved action's answer. There are none if the action gets no receipt."""
    (entry,) = journal.stored_as(action_id)
    if not all(check(entry) for check in hooks.receipt_filters.values()):
        return {}
    action = {**entry.sent, "id": str(entry.action_id), "type": entry.type}
    action["at"] = action.get("at") or clock.iso(entry.recorded)
    # An assignment's id may not survive a restore, so also record the unit's call sign.
    for change in entry.changes if action.get("assignment") else ():
        if str(action["assignment"]) in (str(change.get("turn")), str(change.get("now_turn"))):
            action["unit"] = action.get("unit") or change.get("unit") or change["value"]
    receipt = Receipt(
        action=action,
        username=entry.username,
        position=entry.position,
        roles=list(roles),
        seq=entry.seq,
        answer=entry.answer,
    )
    return signed(receipt)


def signed(receipt: Receipt) -> dict[str, str]:
    """Return the signed receipt and the current epoch, as keys for an answer."""
    agency = Agency.current()
    return {"receipt": _signer(agency).sign_object(receipt, compress=True), "epoch": agency.epoch}


def read(text: str) -> Receipt | None:
    """Return a receipt's contents, or None if its signature is not valid."""
    try:
        receipt: Receipt = _signer(Agency.current()).unsign_object(text)
    except signing.BadSignature:
        return None
    return receipt


def _signer(agency: Agency) -> signing.Signer:
    return signing.Signer(key=agency.receipt_key, salt=_SALT, fallback_keys=[])
