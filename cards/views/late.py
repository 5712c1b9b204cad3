"""Where browsers hand in late work, and where people review what did not fit."""

import json
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms.utils import pretty_name
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render

from cards import queries
from cards.fields import FIELDS
from cards.late import receiving, review
from cards.models import Misfit
from dispatchfallback.core import clock, hooks, journal, limits, receipts
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions import Invalid, Refusal
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.text import storable
from dispatchfallback.core.views.errors import problem, too_fast
from dispatchfallback.core.views.posting import pressed

SHOWN = 100
_TEXTS = {"username": 60, "position": 40, "label": 20, "lineage": 40, "epoch": 40}
_FIXED = ("id", "type", "at", "assignment", "confirmed", "seen", "entry")
_NAMES = {
    "card.open": "New call",
    "card.note": "Note",
    "card.close": "Close",
    "card.edit": "Change",
    "card.receive": "Acknowledge",
    "unit.dispatch": "Dispatch",
    "unit.stamp": "Stamp",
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
    "unit.move": "Change of place",
    "unit.transport": "Transport",
}


@signed_in(Permission.WORK_CARDS, "POST", locks=False)
def hand_in(request: HttpRequest, user: User) -> HttpResponse:
    """One held `step`, or some `receipts`."""
    if not limits.ACTIONS.allows(user.pk):
        return too_fast(request)
    try:
        body = json.loads(request.body)
        texts, step = [storable(text) for text in body.get("receipts", ())], body.get("step")
        if step:
            texts_of_step = {name: storable(step[name])[:limit] for name, limit in _TEXTS.items()}
            facts = {"is_real": bool(step["is_real"]), "knew_closed": bool(step.get("knew_closed"))}
            step = {**texts_of_step, **facts, "action": dict(step["action"])}
    except (ValueError, RecursionError, TypeError, KeyError, AttributeError):
        return problem(request, 422, "This is neither a held step nor a list of receipts.", field="body")
    if texts:
        receiving.take_receipts(texts)
    return JsonResponse(receiving.take_held(step, user) if step else {})


@signed_in(Permission.WORK_CARDS, "GET", "POST", locks=False)
def review_list(request: HttpRequest, user: User) -> HttpResponse:
    failed, cause = None, ""
    if request.method == "POST":
        misfit = get_object_or_404(Misfit, pk=pressed(request, "store") or pressed(request, "settle"))
        try:
            messages.success(request, _deal_with(request, user, misfit))
            return redirect("misfits")
        except Refusal as refusal:
            failed, cause = misfit, review.cause_of(refusal)
    waiting = Misfit.waiting()
    context = {
        "rows": [_row(each, request.POST.dict() if each == failed else {}) for each in waiting[:SHOWN]],
        "more": max(0, waiting.count() - SHOWN),
        "cause": cause,
        "receipts": request.session.pop("receipts", []),
        "settled": [_row(each, {}) for each in Misfit.objects.exclude(outcome="").reverse()[:20]],
    }
    return render(request, "cards/misfits.html", context)


def _boxes(misfit: Misfit) -> dict[str, str]:
    """An outage is asked for only when that is the trouble, and a held card's id is not for people."""
    boxes = {name: text for name, text in misfit.action.items() if text and name not in _FIXED}
    if "outage" not in misfit.cause.casefold():
        boxes.pop("outage", None)
    if card := queries.find(boxes.get("card", "")):
        boxes["card"] = card.number
        # To store a change now is to replace what the card has now.
        if misfit.action.get("type") == "card.edit" and boxes.get("field") in FIELDS:
            boxes["was"] = getattr(card, boxes["field"])
    elif _held_call(misfit):
        del boxes["card"]
    return boxes


def _held_call(misfit: Misfit) -> Misfit | None:
    """The call that it is about, if that is on the list too."""
    try:
        return Misfit.waiting().filter(action_id=misfit.action.get("card")).first()
    except ValidationError:
        return None


def _row(misfit: Misfit, typed: dict[str, Any]) -> dict[str, Any]:
    kind, call = misfit.action.get("type", ""), _held_call(misfit)
    return {
        "misfit": misfit,
        "name": _NAMES.get(kind, kind),
        "card": queries.find(misfit.action.get("card") or str(misfit)),
        "call": call,
        "boxes": [(name, pretty_name(name), typed.get(name, text)) for name, text in _boxes(misfit).items()],
        "reason": typed.get("why", ""),
        "can_be_stored": kind in hooks.actions and kind not in receiving.FOR_A_PERSON and not call,
    }


def _deal_with(request: HttpRequest, user: User, misfit: Misfit) -> str:
    actor = actor_of(request, user)
    if "store" in request.POST:
        fields = {name: request.POST.get(name, text) for name, text in _boxes(misfit).items()}
        stored = review.store_mended(misfit, fields, user, actor)
        # The next page keeps these, so that a restore cannot lose what was mended.
        at = clock.now().timestamp() * 1000
        issued = [
            {"id": str(each), "at": at, **receipts.issue(each.action_id, user.roles)} for each in stored
        ]
        request.session["receipts"] = [*request.session.get("receipts", []), *issued]
        card = journal.stored_as(misfit.action_id)[0].answer.get("card", "the record")
        return f"Stored on {card}{', with the later steps that fitted' if stored[1:] else ''}."
    reason = storable(request.POST.get("why", "")).strip()
    if not 0 < len(reason) <= 500:
        raise Invalid({"why": ["Say why it need not be stored, in at most 500 characters."]})
    review.settle(misfit, reason, actor)
    return "Set aside. It stays in the journal."
