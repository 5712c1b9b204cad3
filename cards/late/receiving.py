"""Stores each late action once, or else puts it on the review list. Nothing is refused."""

import json
import logging
import uuid
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NotRequired, TypedDict

from django import forms
from django.db import InterfaceError, OperationalError, transaction

from cards.late import review
from cards.models import Misfit
from dispatchfallback.core import journal, receipts
from dispatchfallback.core.actions import Actor, Conflict, Refusal, prepare, record
from dispatchfallback.core.actions.fields import Instant
from dispatchfallback.core.models import Agency, JournalEntry, User
from dispatchfallback.core.text import storable
from outages import queries
from outages.models import Outage

logger = logging.getLogger(__name__)

# Nothing is lost with these, or the next report number must now come from a commander.
NOT_REPLAYED = ("timer.acknowledge", "unit.check", "failure.acknowledge", "report.next", "report.resume")
# Done again on what has come back so far, these might not do what they did.
FOR_A_PERSON = ("outage.end", "entry.excuse_all", "batch.freeze", "batch.confirm", "batch.withdraw")


class Step(TypedDict):
    """What a browser holds. Keys are only ever added."""

    action: dict[str, Any]
    username: str
    position: str
    label: str
    lineage: str
    epoch: str
    is_real: bool
    knew_closed: NotRequired[bool]
    """Its desk knew that the card was closed, so that is no news to anyone."""


def is_worth_keeping(entry: JournalEntry) -> bool:
    if entry.type == "undo":
        undone = forms.UUIDField().clean(entry.sent["action"])
        return is_worth_keeping(JournalEntry.objects.get(action_id=undone))
    # A status check that put a unit back on a call has done more than restart a timer.
    is_kept = entry.type not in NOT_REPLAYED or "put_back" in entry.answer
    return is_kept and not (entry.outage and queries.numbered(entry.outage).is_drill)


def take_held(step: Step, user: User) -> dict[str, Any]:
    agency, actor = Agency.current(), Actor(step["username"], step["position"])

    def store() -> None:
        if step["username"] != user.username:
            raise _cause(f"{actor.username} was no longer signed in, and {user.username} handed it in.")
        if step["lineage"] != agency.lineage or not (step["is_real"] or step["epoch"] == agency.epoch):
            raise _cause("It was meant for another database than this one, or for a drill before a restore.")
        payload = _in_its_outage(step["action"], is_restored=step["epoch"] != agency.epoch)
        action, apply = prepare(payload, actor, user.roles)
        earlier = {"label": step["label"], "knew_closed": step.get("knew_closed", False)}
        record(replace(action, late="held", earlier=earlier), apply)

    entry = _store_or_keep(step["action"], actor, store, label=step["label"])
    if entry is None:
        return {"review": True, **_receipt_for_review(step["action"])}
    is_own = entry.username == user.username
    return {
        "card": entry.answer.get("card"),
        "seq": entry.seq,
        **(receipts.issue(entry.action_id, user.roles) if is_own else {}),
    }


def _receipt_for_review(payload: dict[str, Any]) -> dict[str, str]:
    """It can only put the action back on the list, so it is as safe as the list is."""
    misfit = Misfit.objects.get(action_id=_id_of(payload))
    return receipts.signed(
        receipts.Receipt(
            action=payload,
            username=misfit.username,
            position=misfit.position,
            roles=[],
            seq=journal.head(),
            answer={"label": misfit.label},
            cause=misfit.cause,
        )
    )


def take_receipts(texts: list[str]) -> None:
    found = sorted(filter(None, map(receipts.read, texts)), key=lambda each: each["seq"])
    for receipt in found:
        if "cause" in receipt:
            _list_again(receipt)
        else:
            _replay(receipt)
        if "reviewer" in receipt["answer"]:
            # It may be on the list, as it was before it was mended. Then the mended one is tried below.
            with journal.writing():
                Misfit.waiting().filter(action_id=_id_of(receipt["action"])).update(receipt=receipt)
    # Desks come back in any order, and this one may have brought what another's work was waiting for.
    before = None
    while before != (before := journal.head()):
        waiting = [(each.receipt, each) for each in Misfit.waiting() if each.receipt]
        for receipt, misfit in sorted(waiting, key=lambda pair: pair[0]["seq"]):
            _replay(receipt, misfit)


def _list_again(receipt: receipts.Receipt) -> None:
    def store() -> None:
        raise _cause(f"{receipt['cause']} It may have been dealt with before the restore.")

    actor = Actor(receipt["username"], receipt["position"])
    _store_or_keep(receipt["action"], actor, store, label=receipt["answer"]["label"])


def _replay(receipt: receipts.Receipt, misfit: Misfit | None = None) -> None:
    actor, payload = Actor(receipt["username"], receipt["position"]), dict(receipt["action"])

    def store() -> None:
        if payload["type"] in FOR_A_PERSON:
            raise _cause("This was done after the backup. Check, and do it again if it is still right.")
        # A stamp that met another desk's must give way to it again, and not replace it.
        if payload["type"] == "unit.stamp" and not receipt["answer"].keys() & {"held", "put_back"}:
            payload.pop("was", None)
        if "card" in receipt["answer"] and ("card" in payload or payload["type"] == "entry.take"):
            payload["card"] = receipt["answer"]["card"]
        action, apply = prepare(_in_its_outage(payload, is_restored=True), actor, receipt["roles"])
        record(replace(action, late="replayed", earlier=receipt["answer"]), apply)

    if misfit is None:
        _store_or_keep(receipt["action"], actor, store, receipt=receipt)
        return
    with journal.writing():
        if Misfit.waiting().filter(pk=misfit.pk).exists() and not _cause_of_failing(store):
            review.settle(misfit, "Stored once earlier work had come back", actor)


def _cause(text: str) -> Conflict:
    return Conflict({"id": [text]})


def _in_its_outage(payload: dict[str, Any], *, is_restored: bool) -> dict[str, Any]:
    """A held card goes into the next outage if its own has ended, and what was done on it must follow."""
    named = str(payload.get("outage") or "")
    if _is_id(payload.get("card")):
        return payload | {"outage": None}
    if is_restored and named.isdecimal() and not Outage.objects.filter(pk=named[:9], is_drill=False).exists():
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
    if _is_id(payload.get("id")):
        return uuid.UUID(str(payload["id"]))
    return uuid.uuid5(uuid.NAMESPACE_OID, json.dumps(payload))


def _store_or_keep(
    payload: dict[str, Any], actor: Actor, store: Callable[[], None], **more: Any
) -> JournalEntry | None:
    action_id = _id_of(payload)
    stored = JournalEntry.objects.filter(action_id=action_id)
    with journal.writing():
        is_known = stored.exists() or Misfit.objects.filter(action_id=action_id).exists()
        if not is_known and (cause := _cause_of_failing(store)):
            try:
                at = Instant().clean(payload.get("at"))
            except forms.ValidationError:
                at = None
            action = {storable(name): storable(str(value or "")) for name, value in payload.items()}
            review.keep(Misfit(action_id=action_id, action=action, cause=storable(cause), **more), actor, at)
        return stored.first()


def _cause_of_failing(store: Callable[[], None]) -> str:
    try:
        with transaction.atomic():
            store()
    except Refusal as refusal:
        return review.cause_of(refusal)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        # Otherwise the browser would try it for ever, with all its later work waiting behind it.
        logger.exception("A late action failed.")
        return "The server failed at this. The cause is in its log."
    return ""
