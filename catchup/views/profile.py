"""The CAD profile page, which previews the profile with a made-up call."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.middleware import HtmxDetails

from catchup.actions.profile import save_profile
from catchup.cad import profiles
from catchup.cad.example import example_call
from catchup.cad.lines import lines_for
from catchup.models import StoredProfile
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission


def _multiline_field(label: str, help_text: str = "", *, required: bool = True, limit: int = 3000) -> Text:
    area = forms.Textarea({"rows": 2, "spellcheck": "false"})
    return Text(label=label, help_text=help_text, required=required, max_length=limit, widget=area)


class ProfileForm(forms.Form):
    name = Text(max_length=60)
    closed = _multiline_field(
        "Lines for a closed call's primary unit",
        "Enter one command per line, with | between its slots. "
        "If your CAD uses a form, enter one box per line, like this: [Label] {slot}.",
    )
    amend = _multiline_field("Lines for the primary unit when CAD already has the incident")
    backing = _multiline_field(
        "Lines for each additional unit",
        f"The slots are {', '.join(f'{{{each}}}' for each in profiles.SLOTS)}.",
        required=False,
    )
    separator = forms.ChoiceField(choices=list(profiles.SEPARATORS.items()))
    empty = Text(label="Mark for an empty slot", required=False, max_length=5)
    received_format = Text(
        label="Format of the received time", max_length=30, help_text="Use YYYY, YY, MM, DD, hh, mm and ss."
    )
    same_day_format = Text(label="Format of other times on the same day", max_length=30)
    other_day_format = Text(label="Format of times on a different day", max_length=30)
    primary = forms.ChoiceField(
        label="Primary unit, unless a dispatcher chooses one", choices=list(profiles.PRIMARY_RULES.items())
    )
    cleared = forms.ChoiceField(
        label="Time to use for the primary unit's {cleared}", choices=list(profiles.CLEARED_RULES.items())
    )
    translations = _multiline_field(
        "Codes that CAD spells differently",
        "Enter one per line, such as “disposition: Report taken = RPT”. "
        "You can do the same for a unit, call type or priority.",
        required=False,
        limit=50_000,
    )

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            for name, cause in profiles.problems(profiles.Profile(**self.cleaned_data)):
                self.add_error(name, cause)
        return self.cleaned_data


@signed_in(Permission.ADMINISTER, "GET", "POST")
def profile(request: HttpRequest, user: User) -> HttpResponse:
    """Show or save the CAD profile. An htmx request returns only a preview, and saves nothing."""
    start = profiles.SHIPPED.get(request.GET.get("from", "")) or StoredProfile.current()
    form = ProfileForm(request.POST or asdict(start))
    typed = profiles.Profile(**form.cleaned_data) if form.is_valid() else None
    is_preview = bool(HtmxDetails(request))
    if typed and request.method == "POST" and not is_preview:
        save_profile(typed, actor=actor_of(request, user))
        messages.success(request, "Saved the CAD profile. Batches that are already frozen will not change.")
        return redirect("cad-profile")
    zone = Agency.current().zone
    examples = [
        (title, lines_for(example_call(is_closed), typed, zone, amending=not is_closed))
        for title, is_closed in (("Closed", True), ("Still active", False))
        if typed
    ]
    context = {"form": form, "examples": examples, "shipped": profiles.SHIPPED.items()}
    return render(request, "catchup/profile_preview.html" if is_preview else "catchup/profile.html", context)
