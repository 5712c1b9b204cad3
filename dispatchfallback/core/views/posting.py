"""Plain forms that send an action, for pages that are not live."""

import uuid
from dataclasses import dataclass, field
from typing import Any

from django.http import HttpRequest

from dispatchfallback.core.access import actor_of
from dispatchfallback.core.actions import Refusal, perform
from dispatchfallback.core.models import User


@dataclass
class Posted:
    """For the page that follows: the answer, or else what was typed and what is wrong with it."""

    answer: dict[str, Any] | None = None
    typed: dict[str, str] = field(default_factory=dict)
    errors: dict[str, list[str]] = field(default_factory=dict)
    id: uuid.UUID = field(default_factory=uuid.uuid4)
    """For the page's forms to carry, so that sending one twice stores it once."""


def posted(request: HttpRequest, user: User, fields: dict[str, str] | None = None) -> Posted:
    """Perform the action that was posted, if one was. `fields` replaces the form's own."""
    if request.method != "POST":
        return Posted()
    typed = {name: request.POST.get(name, "") for name in request.POST if name != "csrfmiddlewaretoken"}
    try:
        return Posted(
            perform(typed if fields is None else fields, user=user, position=actor_of(request, user).position)
        )
    except Refusal as refusal:
        again = {
            "id": [
                "This form has been saved once already, with other content. Send it again to save it as new."
            ]
        }
        return Posted(None, typed, again if "stored" in refusal.facts else refusal.errors)


def pressed(request: HttpRequest, name: str) -> int:
    """The id on the button with this name, or 0, which no row has."""
    text = request.POST.get(name, "")
    return int(text) if text.isdecimal() and len(text) < 12 else 0
