"""The endpoint where browsers send late entries, and the page for reviewing those that were rejected."""

import json
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms.utils import pretty_name
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render

from cards import past, queries
from cards.fields import FIELDS
from cards.late import receiving, review
from cards.models import RejectedAction
from dispatchfallback.core import clock, hooks, journal, limits, receipts
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions import Forbidden, Invalid, Refusal
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.text import storable
from dispatchfallback.core.views.errors import problem, too_fast
from dispatchfallback.core.views.posting import clicked_id
from outages.models import Outage

MAX_SHOWN = 100
_STEP_TEXT_LIMITS = {"username": 60, "position": 40, "label": 20, "lineage": 40, "epoch": 40}
_NOT_EDITABLE = ("id", "type", "at", "assignment", "confirmed", "seen", "entry")
_ACTION_LABELS = {
    "card.open": "New call",
    "card.note": "Note",
    "card.close": "Close",
    "card.edit": "Change",
    "card.receive": "Acknowledge",
    "unit.dispatch": "Dispatch",
    "unit.stamp": "Unit status",
    "card.cancel": "Cancel",
    "card.complete": "Take off hold",
    "involved.save": "Person, vehicle or tow",
    "lookout.post": "BOLO",
    "lookout.cancel": "Cancel a BOLO",
    "shift.hand_over": "Shift handover",
    "timer.acknowledge": "Status check",
    "unit.available": "Back in service",
    "unit.busy": "Busy",
    "unit.check": "Status check",
    "unit.duty": "Duty",
    "unit.emergency": "Emergency",
    "unit.join": "Self-assign",
    "unit.move": "Change of location",
    "unit.transport": "Transport",
}


@signed_in(Permission.WORK_CARDS, "POST", locks=False)
def receive_late_entries(request: HttpRequest, user: User) -> HttpResponse:
    """Accepts one unsent `step` from a browser, or a list of `receipts`."""
    if not limits.ACTIONS.allows(user.pk):
        return too_fast(request)
    try:
        body = json.loads(request.body)
        texts, step = [storable(text) for text in body.get("receipts", ())], body.get("step")
        if step:
            texts_of_step = {name: storable(step[name])[:limit] for name, limit in _STEP_TEXT_LIMITS.items()}
            facts = {"is_real": bool(step["is_real"]), "knew_closed": bool(step.get("knew_closed"))}
            step = {**texts_of_step, **facts, "action": dict(step["action"])}
    except (ValueError, RecursionError, TypeError, KeyError, AttributeError):
        return problem(request, 422, "Send either an unsent step or a list of receipts.", field="body")
    if texts:
        receiving.replay_receipts(texts)
    return JsonResponse(receiving.receive_unsent_action(step, user) if step else {})


@signed_in(Permission.WORK_CARDS, "GET", "POST", locks=False)
def review_list(request: HttpRequest, user: User) -> HttpResponse:
    failed, cause = None, ""
    if request.method == "POST":
        rejected = get_object_or_404(
            RejectedAction, pk=clicked_id(request, "store") or clicked_id(request, "settle")
        )
        try:
            messages.success(request, _save_or_dismiss(request, user, rejected))
            return redirect("misfits")
        except Refusal as refusal:
            failed, cause = rejected, review.cause_of(refusal)
    waiting = RejectedAction.unreviewed()
    settled = RejectedAction.objects.exclude(outcome="").reverse()
    if not user.may(Permission.PAST_CARDS):
        settled = settled.filter(username=user.username)
    rows = [
        _row(entry, user, request.POST.dict() if entry == failed else {}) for entry in waiting[:MAX_SHOWN]
    ]
    shown = [row for row in rows if not row["is_for_others"] or row["rejected"].username == user.username]
    context = {
        "rows": shown,
        "hidden": len(rows) - len(shown),
        "more": max(0, waiting.count() - MAX_SHOWN),
        "cause": cause,
        "receipts": request.session.pop("receipts", []),
        "settled": [_row(entry, user, {}) for entry in settled[:20]],
    }
    return render(request, "cards/late_entries.html", context)


def _editable_fields(rejected: RejectedAction) -> dict[str, str]:
    """Returns the action's fields that the reviewer can edit.

    The outage is included only when it caused the rejection. An unsent card's id means nothing to a person,
    so it is replaced by the card's number, or left out if that call is waiting for review too.
    """
    boxes = {name: text for name, text in rejected.action.items() if text and name not in _NOT_EDITABLE}
    if "outage" not in rejected.cause.casefold():
        boxes.pop("outage", None)
    if card := queries.find(boxes.get("card", "")):
        boxes["card"] = card.number
        # Saving the change now replaces whatever the card has now.
        if rejected.action.get("type") == "card.edit" and boxes.get("field") in FIELDS:
            boxes["was"] = getattr(card, boxes["field"])
    elif _rejected_call(rejected):
        del boxes["card"]
    return boxes


def _rejected_call(rejected: RejectedAction) -> RejectedAction | None:
    """Returns the rejected new call that this action belongs to, if that call is waiting for review too."""
    try:
        return RejectedAction.unreviewed().filter(action_id=rejected.action.get("card")).first()
    except ValidationError:
        return None


def _outage_closed_to(user: User, rejected: RejectedAction) -> Outage | None:
    """Returns the outage that this entry would change, if it has ended and the user may not change it."""
    if user.may(Permission.PAST_CARDS):
        return None
    card = queries.find(rejected.action.get("card") or str(rejected))
    # A new call goes into the present outage, whichever one it names.
    named = "" if rejected.is_call or _rejected_call(rejected) else rejected.action.get("outage", "")
    outage = card.outage if card else Outage.objects.filter(pk=named[:9] if named.isdecimal() else 0).first()
    return outage if outage and past.is_closed_to(user, outage) else None


def _row(rejected: RejectedAction, user: User, typed: dict[str, Any]) -> dict[str, Any]:
    kind, call = rejected.action.get("type", ""), _rejected_call(rejected)
    is_for_others = _outage_closed_to(user, rejected) is not None
    fields = _editable_fields(rejected)
    if is_for_others:
        # This is the card's present value, and not something that the entry's author typed.
        fields.pop("was", None)
    return {
        "rejected": rejected,
        "name": _ACTION_LABELS.get(kind, kind),
        "is_for_others": is_for_others,
        "card": None if is_for_others else queries.find(rejected.action.get("card") or str(rejected)),
        "call": call,
        "boxes": [(name, pretty_name(name), typed.get(name, text)) for name, text in fields.items()],
        "reason": typed.get("why", ""),
        "can_be_stored": kind in hooks.actions
        and kind not in receiving.ALWAYS_REVIEWED
        and not (call or is_for_others)
        and user.may(hooks.actions[kind].permission),
    }


def _save_or_dismiss(request: HttpRequest, user: User, rejected: RejectedAction) -> str:
    """Saves or dismisses a rejected action, and returns the message to show."""
    actor = actor_of(request, user)
    if outage := _outage_closed_to(user, rejected):
        raise Forbidden({"id": [past.refusal(outage)]})
    if "store" in request.POST:
        fields = {name: request.POST.get(name, text) for name, text in _editable_fields(rejected).items()}
        stored = review.store_corrected(rejected, fields, user, actor)
        # The browser saves these receipts from the next page, so that a restore cannot lose the corrected
        # entries.
        at = clock.now().timestamp() * 1000
        issued = [
            {"id": str(entry), "at": at, **receipts.issue(entry.action_id, user.roles)} for entry in stored
        ]
        request.session["receipts"] = [*request.session.get("receipts", []), *issued]
        card = journal.stored_as(rejected.action_id)[0].answer.get("card", "the record")
        return f"Saved on {card}{', with the later entries that could be applied' if stored[1:] else ''}."
    reason = storable(request.POST.get("why", "")).strip()
    if not 0 < len(reason) <= 500:
        raise Invalid({"why": ["Enter the reason for dismissing this entry, in 500 characters or fewer."]})
    review.mark_reviewed(rejected, reason, actor)
    return "Dismissed. The entry stays in the journal."
