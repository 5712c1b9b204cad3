"""Saves each late action exactly once, or puts it on the review list.

Nothing is refused, because a refused action would block the rest of the browser's queue.
"""

import json
import logging
import uuid
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NotRequired, TypedDict

from django import forms
from django.db import InterfaceError, OperationalError, transaction

from cards.late import review
from cards.models import RejectedAction
from dispatchfallback.core import journal, receipts
from dispatchfallback.core.actions import Actor, Conflict, Refusal, prepare, record
from dispatchfallback.core.actions.fields import Instant
from dispatchfallback.core.models import Agency, JournalEntry, User
from dispatchfallback.core.text import storable
from outages import queries
from outages.models import Outage

logger = logging.getLogger(__name__)

# These actions get no receipt. Losing an acknowledgment or a status check loses no work, and after a restore
# the next report number must come from a watch commander.
NOT_REPLAYED = ("timer.acknowledge", "unit.check", "failure.acknowledge", "report.next", "report.resume")
# These actions go to the review list instead of being replayed. Other desks' receipts may still be missing,
# so a replay could have a different effect than the original had.
ALWAYS_REVIEWED = ("outage.end", "entry.excuse_all", "batch.freeze", "batch.confirm", "batch.withdraw")


class Step(TypedDict):
    """An unsent action as a browser stores it. Keys may be added, but never renamed or removed."""

    action: dict[str, Any]
    username: str
    position: str
    label: str
    lineage: str
    epoch: str
    is_real: bool
    knew_closed: NotRequired[bool]
    """The sender knew that the card was closed, so adding to it does not need a conflict alert."""


def needs_receipt(entry: JournalEntry) -> bool:
    """Whether the browser should keep a receipt for this entry, to replay it after a restore."""
    if entry.type == "undo":
        undone = forms.UUIDField().clean(entry.sent["action"])
        return needs_receipt(JournalEntry.objects.get(action_id=undone))
    # A status check that returned a unit to a call did more than restart a timer, so it needs a receipt.
    is_kept = entry.type not in NOT_REPLAYED or "put_back" in entry.answer
    return is_kept and not (entry.outage and queries.outage_by_number(entry.outage).is_drill)


def receive_unsent_action(step: Step, user: User) -> dict[str, Any]:
    """Save one action from a browser that was offline, and return the answer for that browser."""
    agency, actor = Agency.current(), Actor(step["username"], step["position"])

    def store() -> None:
        if step["username"] != user.username:
            raise _rejection(f"{actor.username} was no longer signed in, so {user.username} sent this entry.")
        if step["lineage"] != agency.lineage or not (step["is_real"] or step["epoch"] == agency.epoch):
            raise _rejection("The entry was made for a different database, or for a drill before a restore.")
        payload = _with_current_outage(step["action"], is_restored=step["epoch"] != agency.epoch)
        action, apply = prepare(payload, actor, user.held_roles)
        earlier = {"label": step["label"], "knew_closed": step.get("knew_closed", False)}
        record(replace(action, late="held", earlier=earlier), apply)

    entry = _store_or_queue_for_review(step["action"], actor, store, label=step["label"])
    if entry is None:
        return {"review": True, **_receipt_for_review(step["action"])}
    is_author = entry.username == user.username
    return {
        "card": entry.answer.get("card"),
        "seq": entry.seq,
        **(receipts.issue(entry.action_id, user.held_roles) if is_author else {}),
    }


def _receipt_for_review(payload: dict[str, Any]) -> dict[str, str]:
    """Return a receipt for an action that went to the review list.

    The receipt carries no roles and can only put the action back on the list, so it is safe to give to a
    sender who is not the author.
    """
    rejected = RejectedAction.objects.get(action_id=_id_of(payload))
    return receipts.signed(
        receipts.Receipt(
            action=payload,
            username=rejected.username,
            position=rejected.position,
            roles=[],
            seq=journal.head(),
            answer={"label": rejected.label},
            cause=rejected.cause,
        )
    )


def replay_receipts(texts: list[str]) -> None:
    """Replay a browser's receipts after a restore, in their original order. Invalid ones are ignored."""
    valid_receipts = sorted(filter(None, map(receipts.read, texts)), key=lambda each: each["seq"])
    for receipt in valid_receipts:
        if "cause" in receipt:
            _return_to_review(receipt)
        else:
            _replay(receipt)
        if "reviewer" in receipt["answer"]:
            # A reviewer corrected this action before the restore, but the uncorrected version may be back on
            # the review list. Attach the corrected receipt to it, so that the loop below tries that version.
            with journal.writing():
                RejectedAction.unreviewed().filter(action_id=_id_of(receipt["action"])).update(
                    receipt=receipt
                )
    # Desks reconnect in any order, so these receipts may supply something that another desk's action was
    # waiting for. Retry the review list until a pass saves nothing more.
    previous_head = None
    while previous_head != (previous_head := journal.head()):
        waiting = [(each.receipt, each) for each in RejectedAction.unreviewed() if each.receipt]
        for receipt, rejected in sorted(waiting, key=lambda pair: pair[0]["seq"]):
            _replay(receipt, rejected)


def _return_to_review(receipt: receipts.Receipt) -> None:
    """Put an action back on the review list, where it was before the restore."""

    def store() -> None:
        raise _rejection(f"{receipt['cause']} Someone may have reviewed this entry before the restore.")

    actor = Actor(receipt["username"], receipt["position"])
    _store_or_queue_for_review(receipt["action"], actor, store, label=receipt["answer"]["label"])


def _replay(receipt: receipts.Receipt, rejected: RejectedAction | None = None) -> None:
    """Run a receipt's action again. If it is already on the review list, that row is passed too."""
    actor, payload = Actor(receipt["username"], receipt["position"]), dict(receipt["action"])

    def store() -> None:
        if payload["type"] in ALWAYS_REVIEWED:
            raise _rejection(
                "This was done after the backup was made. Check whether it is still correct, and if "
                "so, do it again."
            )
        # An ordinary status is replayed without `was`, because the time that it replaced may not have been
        # replayed yet. One that was sent offline, or that returned a unit to a call, keeps `was`. If it met
        # another desk's time when it first ran, it must again leave that time in place.
        if payload["type"] == "unit.stamp" and not receipt["answer"].keys() & {"held", "put_back"}:
            payload.pop("was", None)
        if "card" in receipt["answer"] and ("card" in payload or payload["type"] == "entry.take"):
            payload["card"] = receipt["answer"]["card"]
        action, apply = prepare(_with_current_outage(payload, is_restored=True), actor, receipt["roles"])
        record(replace(action, late="replayed", earlier=receipt["answer"]), apply)

    if rejected is None:
        _store_or_queue_for_review(receipt["action"], actor, store, receipt=receipt)
        return
    with journal.writing():
        if RejectedAction.unreviewed().filter(pk=rejected.pk).exists() and not _try_to_store(store):
            review.mark_reviewed(rejected, "Saved automatically after earlier entries were recovered", actor)


def _rejection(text: str) -> Conflict:
    return Conflict({"id": [text]})


def _with_current_outage(payload: dict[str, Any], *, is_restored: bool) -> dict[str, Any]:
    """Return the payload with its outage adjusted for a late arrival.

    A card that was opened offline goes into the next outage if its own has ended. Actions that name that card
    by its id must follow it, so their outage is removed. If a restore lost the named outage, the action goes
    to the open one.
    """
    outage_number = str(payload.get("outage") or "")
    if _is_id(payload.get("card")):
        return payload | {"outage": None}
    if (
        is_restored
        and outage_number.isdecimal()
        and not Outage.objects.filter(pk=outage_number[:9], is_drill=False).exists()
    ):
        outage = queries.open_outage()
        return payload | {"outage": outage.number if outage else None}
    return payload


def _is_id(value: object) -> bool:
    try:
        uuid.UUID(str(value))
    except ValueError:
        return False
    return True


def _id_of(payload: dict[str, Any]) -> uuid.UUID:
    """Return the action's id. If it has no valid id, derive one so that a retry is still recognized."""
    if _is_id(payload.get("id")):
        return uuid.UUID(str(payload["id"]))
    return uuid.uuid5(uuid.NAMESPACE_OID, json.dumps(payload))


def _store_or_queue_for_review(
    payload: dict[str, Any], actor: Actor, store: Callable[[], None], **more: Any
) -> JournalEntry | None:
    """Call `store`, and put the action on the review list if that fails.

    An action that is already in the journal or on the list is left alone. The result is the action's journal
    entry, or None if it has none.
    """
    action_id = _id_of(payload)
    stored = JournalEntry.objects.filter(action_id=action_id)
    with journal.writing():
        is_known = stored.exists() or RejectedAction.objects.filter(action_id=action_id).exists()
        if not is_known and (cause := _try_to_store(store)):
            try:
                at = Instant().clean(payload.get("at"))
            except forms.ValidationError:
                at = None
            action = {storable(name): storable(str(value or "")) for name, value in payload.items()}
            review.add_to_review(
                RejectedAction(action_id=action_id, action=action, cause=storable(cause), **more), actor, at
            )
        return stored.first()


def _try_to_store(store: Callable[[], None]) -> str:
    """Call `store` in a savepoint, and return why it failed, or "" if it succeeded.

    A database failure is raised instead, so that the browser keeps the action and tries again.
    """
    try:
        with transaction.atomic():
            store()
    except Refusal as refusal:
        return review.cause_of(refusal)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        # If this were raised, the browser would retry the action forever, and all of its later actions would
        # wait behind it.
        logger.exception("A late action failed.")
        return "The server had an error while saving this entry. The details are in the server's log."
    return ""
