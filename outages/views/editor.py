"""What the procedure editor's pages share: saving, the preview, and going back to the shipped wording."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from dispatchfallback.core.access import actor_of, require_permission
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.journal import digest_of
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.notices.wording import request_in
from outages.procedures import editing, library
from outages.procedures.definitions import PLACEHOLDER, Procedure
from outages.procedures.placeholders import Placeholder
from outages.procedures.reading import BadProcedure
from outages.views.item_forms import Wording

NOT_PASSED_ON = "(Nothing. A message includes only sentences such as “Ask them to…” and “Tell them that…”.)"


def save(
    request: HttpRequest, user: User, procedure: Procedure, form: forms.Form, source: str, applies: str
) -> bool:
    """Save an edit and return True, or add the reason for refusing it to the form and return False."""
    require_permission(user, Permission.ADMINISTER)
    original = procedure.source if request.POST.get("seen") == digest_of(procedure.source) else ""
    try:
        library.save(editing.as_shipped_if_same(source), actor=actor_of(request, user), replacing=original)
    except (BadProcedure, Refusal) as error:
        form.add_error(None, str(error))
        return False
    messages.success(request, f"Saved. {applies}")
    return True


@dataclass(kw_only=True)
class Editor:
    """One request to the page that edits an item or a radio script."""

    request: HttpRequest
    procedure: Procedure
    form_class: type[forms.Form]
    initial: dict[str, Any]
    shipped: Mapping[str, str]
    """The shipped wording, by field. It is empty for an item of the agency's own."""
    placeholders: list[Placeholder]
    fill: Callable[[str], str]
    applies: str
    """A sentence that says when a change takes effect."""

    def __post_init__(self) -> None:
        data = self.request.POST.copy()
        if "shipped" in data:
            for name, text in self.shipped.items():
                data[name] = text
        self.form = self.form_class(data or None, initial=self.initial)

    @property
    def is_saving(self) -> bool:
        """Whether Save was clicked with valid input. A preview and the shipped wording are never saved."""
        return not {"preview", "shipped"} & self.request.POST.keys() and self.form.is_valid()

    def save(self, user: User, source: str) -> bool:
        return save(self.request, user, self.procedure, self.form, source, self.applies)

    def render(self, **context: Any) -> HttpResponse:
        boxes = [box for box in self.form if isinstance(box.field, Wording)]
        texts = {box.name: " ".join((box.value() or "").split()) for box in boxes}
        used = {name for text in texts.values() for name in PLACEHOLDER.findall(text)}
        context |= {
            "previews": [
                (box.label, self.fill(texts[box.name]), box.errors) for box in boxes if texts[box.name]
            ],
            "asked": [each for each in self.placeholders if each.name in used and not each.example],
        }
        if say := texts.get("say"):
            context["previews"].append(
                ("What a message passes on", request_in(self.fill(say)) or NOT_PASSED_ON, [])
            )
        if "preview" in self.request.POST:
            return render(self.request, "outages/script_preview.html", context)
        is_showing_shipped = "shipped" in self.request.POST
        context |= {
            "procedure": self.procedure,
            "form": self.form,
            "placeholders": self.placeholders if boxes else [],
            "has_wording": bool(boxes),
            "applies": self.applies,
            "has_shipped": any(self.shipped.values()),
            "is_showing_shipped": is_showing_shipped,
            # Looking at the shipped wording must not hide that someone else has changed the procedure.
            "seen": self.request.POST.get("seen", "")
            if is_showing_shipped
            else digest_of(self.procedure.source),
        }
        return render(self.request, "outages/procedure_item.html", context)
