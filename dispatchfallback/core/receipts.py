"""A browser's proof that an action was stored. After a restore it hands these back, and lost work returns.

They are signed, so whoever is at the desk by then can hand them in, and the work is still its author's.
"""

import uuid
from collections.abc import Sequence
from typing import Any, NotRequired, TypedDict

from django.core import signing

from dispatchfallback.core import clock, hooks, journal
from dispatchfallback.core.models import Agency

_SALT = "dispatchfallback.receipt"


class Receipt(TypedDict):
    """Browsers store this, so keys are only ever added."""

    action: dict[str, Any]
    username: str
    position: str
    roles: list[str]
    seq: int
    answer: dict[str, Any]
    cause: NotRequired[str]
    """Why it went to the review list, if it did so instead of being stored."""


def issue(action_id: uuid.UUID, roles: Sequence[str]) -> dict[str, str]:
    """What to add to the answer."""
    (entry,) = journal.stored_as(action_id)
    if not all(check(entry) for check in hooks.receipt_filters.values()):
        return {}
    action = {**entry.sent, "id": str(entry.action_id), "type": entry.type}
    action["at"] = action.get("at") or clock.iso(entry.recorded)
    # A turn's id does not outlast a restore, but its call sign does.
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
    agency = Agency.current()
    return {"receipt": _signer(agency).sign_object(receipt, compress=True), "epoch": agency.epoch}


def read(text: str) -> Receipt | None:
    try:
        receipt: Receipt = _signer(Agency.current()).unsign_object(text)
    except signing.BadSignature:
        return None
    return receipt


def _signer(agency: Agency) -> signing.Signer:
    return signing.Signer(key=agency.receipt_key, salt=_SALT, fallback_keys=[])
