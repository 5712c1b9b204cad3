"""The readiness page, and the download of the partner center's packet."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from catchup.readiness import guide, items, partner, table
from catchup.readiness.entries import Row
from dispatchfallback.core import access_log
from dispatchfallback.core.access import actor_of, require_permission, signed_in
from dispatchfallback.core.actions import Invalid, Refusal
from dispatchfallback.core.actions.fields import Choice, Text
from dispatchfallback.core.backups import rotation
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.files import attachment

CONFIRMABLE = {entry.check: entry for entry in table.ENTRIES if entry.check}


class ReadinessForm(forms.Form):
    name = Choice(*CONFIRMABLE, "folder")
    note = Text(required=False, max_length=300)
    wanting = forms.BooleanField(required=False)


@signed_in(Permission.READ_LISTS, "GET", "POST")
def readiness(request: HttpRequest, user: User) -> HttpResponse:
    if "leave" in request.POST:
        guide.leave(request)
        return redirect("board")
    if "bar" in request.GET:
        return _step_bar(request, user)
    form = ReadinessForm(request.POST or None)
    if form.is_valid():
        try:
            _save(request, user, **form.cleaned_data)
            messages.success(request, "Saved.")
            return redirect(_page_after(form.cleaned_data["name"], is_from_step="stay" in request.POST))
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    guide.follow(request)
    found = items.check_all()

    def for_user(rows: list[Row]) -> list[dict[str, Any]]:
        return [
            {"row": row, "may_do": user.may(row.entry.permission), "may_open": row.entry.is_open_to(user)}
            for row in rows
        ]

    context = {
        "form": form,
        "found": found,
        "next": next((row for row in found.still_needed if row.entry.is_open_to(user)), None),
        "needed": for_user(found.needed),
        "advised": for_user(found.advised),
        "optional": for_user(found.optional),
    }
    return render(request, "catchup/readiness.html", context)


def _page_after(name: str, *, is_from_step: bool) -> str:
    """Return to where the button was: the step's own page, or its row of the list."""
    entry = CONFIRMABLE.get(name)
    if entry and entry.link and is_from_step:
        return entry.link
    return reverse("readiness") + (f"#check-{name}" if entry else "")


def _step_bar(request: HttpRequest, user: User) -> HttpResponse:
    """Return one step's bar again, for a page that has saved something without reloading."""
    numbered = {str(number): entry for number, entry in enumerate(table.STEPS, 1)}
    entry = numbered.get(request.GET["bar"])
    if entry is None or not entry.is_open_to(user):
        return HttpResponse(status=204)
    bar = guide.bar_for(entry, user, request.GET.get("path", ""))
    return render(request, bar["template"], {"setup_bar": bar})


def choose_backup_folder(request: HttpRequest, user: User, folder: str) -> None:
    require_permission(user, Permission.ADMINISTER)
    rotation.choose_folder(folder)
    access_log.note(user.username, f"Changed the automatic backup folder to {rotation.folder()}", request)


def _save(request: HttpRequest, user: User, *, name: str, note: str, wanting: bool) -> None:
    if name == "folder":
        choose_backup_folder(request, user, note)
        return
    require_permission(user, CONFIRMABLE[name].permission)
    # Record the packet that was downloaded as the one that was sent, even if the lists have changed since.
    if name == partner.MILESTONE and not (note := request.session.get("partner_pack", "")):
        raise Invalid({"name": ["Download the packet and send it first."]})
    items.record_check(name, actor=actor_of(request, user), note=note, is_good=not wanting)


@signed_in(Permission.MANAGE_LISTS)
def partner_packet(request: HttpRequest, user: User) -> HttpResponse:
    request.session["partner_pack"] = partner.fingerprint()
    return attachment("partner-pack.zip", partner.packet_file(Agency.current()), "application/zip")
