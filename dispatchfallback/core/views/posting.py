"""Lets an ordinary HTML form send an action, on pages that are not live."""

import uuid
from dataclasses import dataclass, field
from typing import Any

from django.http import HttpRequest

from dispatchfallback.core.access import actor_of
from dispatchfallback.core.actions import Refusal, perform
from dispatchfallback.core.models import User


@dataclass
class Posted:
    """The result of a posted form: the action's answer, or else what was typed and its errors."""

    answer: dict[str, Any] | None = None
    typed: dict[str, str] = field(default_factory=dict)
    errors: dict[str, list[str]] = field(default_factory=dict)
    id: uuid.UUID = field(default_factory=uuid.uuid4)
    """The action id for the next page's forms, so that a form that is submitted twice is saved only once."""


def posted(request: HttpRequest, user: User, fields: dict[str, str] | None = None) -> Posted:
    """Perform the posted action, if this is a POST. If `fields` is given, it replaces the form's data."""
    if request.method != "POST":
        return Posted()
    typed = {name: request.POST.get(name, "") for name in request.POST if name != "csrfmiddlewaretoken"}
    try:
        return Posted(
            perform(typed if fields is None else fields, user=user, position=actor_of(request, user).position)
        )
    except Refusal as refusal:
        already_saved = {
            "id": ["This form was already saved with different values. Submit it again to save it as new."]
        }
        return Posted(None, typed, already_saved if "stored" in refusal.facts else refusal.errors)


def clicked_id(request: HttpRequest, name: str) -> int:
    """Return the row id in the value of the button with this name. If there is none, return 0."""
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 12 else 0
