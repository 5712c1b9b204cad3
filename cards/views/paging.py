"""The page where an administrator chooses what a page says, and tests each pager."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django_htmx.middleware import HtmxDetails

from cards.models import PageLayout
from cards.paging import actions, pagers, template, wording
from cards.reference import Reference
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.lists.columns import Words
from dispatchfallback.core.models import Message, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending import addresses, services

_FIELDS = ("template", "subject", "city", "includes_callers")


class LayoutForm(forms.Form):
    template = Text(
        max_length=template.MAX_LENGTH,
        help_text="Put a placeholder in braces. {narrative:80} allows it at most 80 characters.",
        widget=forms.Textarea({"rows": 11, "spellcheck": "false"}),
    )
    subject = Words("Subject", 150, required=True, help_text="Only a page that goes by email has a subject.")
    city = Words("City", 60, help_text="A card has no city, so {city} is the same on every page.")
    includes_callers = forms.BooleanField(label="Allow callers' names and phone numbers", required=False)

    def clean(self) -> None:
        for field in ("template", "subject"):
            text = self.cleaned_data.get(field, "")
            problems = template.problems(text, wording.PLACEHOLDERS)
            problems += [
                f"{{{name}}} would always be empty. Remove it, or allow callers' names and phone numbers."
                for name in wording.CALLER_FIELDS
                if name in template.names_in(text) and not self.cleaned_data["includes_callers"]
            ]
            if problems:
                self.add_error(field, problems)


@signed_in(Permission.ADMINISTER, "GET", "POST")
def paging(request: HttpRequest, user: User) -> HttpResponse:
    if "test" in request.POST:
        return _test(request, user)
    if "pagers" in request.GET:
        return render(request, "cards/paging_pagers.html", _pagers())
    saved = wording.current_layout()
    saved_values = {name: getattr(saved, name) for name in _FIELDS}
    shipped = template.SHIPPED.get(request.GET.get("from", ""))
    start = saved_values | ({"template": shipped.template} if shipped else {})
    form = LayoutForm(request.POST if request.method == "POST" else start)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        layout = PageLayout(**form.cleaned_data)
        if request.method == "POST" and not HtmxDetails(request):
            actions.save_layout(layout, actor=actor_of(request, user))
            messages.success(request, "Saved the template. The next page will use it.")
            return redirect("paging")
        context |= _preview(layout) | {"is_saved": form.cleaned_data == saved_values}
    if HtmxDetails(request):
        return render(request, "cards/paging_preview.html", context)
    context |= {"shipped": template.SHIPPED.items(), "placeholders": wording.PLACEHOLDERS.items()}
    return render(request, "cards/paging.html", context | _pagers())


def _preview(layout: PageLayout) -> dict[str, Any]:
    call, used = wording.made_up_call(), template.names_in(layout.template)
    return {
        "words": wording.write(layout, call, call.units[:1], Reference()),
        "lacks_location": "location" not in used,
        "lacks_city": "city" in used and not layout.city,
    }


def _pagers() -> dict[str, Any]:
    known = services.Services()
    tests = Message.objects.filter(kind=Message.Kind.TEST, topic=actions.TEST_TOPIC).defer("body")
    latest = {message.to: message for message in tests}
    return {
        "pagers": [
            (listing, address, addresses.problem(address, known), latest.get(address))
            for listing in pagers.listings(Reference())
            for address in listing.addresses
        ],
        "is_testing": any(message.state == Message.State.QUEUED for message in latest.values()),
    }


def _test(request: HttpRequest, user: User) -> HttpResponse:
    address = request.POST["test"]
    names = [listing.name for listing in pagers.listings(Reference()) if address in listing.addresses]
    if names:
        actions.send_test(", ".join(names), address, actor=actor_of(request, user))
    if HtmxDetails(request):
        return render(request, "cards/paging_pagers.html", _pagers())
    if not names:
        messages.error(request, "No unit or station has that address now, so no test was sent.")
    return redirect(f"{reverse('paging')}#pagers")
