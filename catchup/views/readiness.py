"""The readiness page, and the download of the partner center's packet."""

import os

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from catchup.readiness import items, partner
from dispatchfallback.core import access_log
from dispatchfallback.core.access import actor_of, require_permission, signed_in
from dispatchfallback.core.actions import Invalid, Refusal
from dispatchfallback.core.actions.fields import Choice, Text
from dispatchfallback.core.backups import rotation
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.files import attachment


class ReadinessForm(forms.Form):
    name = Choice(*items.CHECKS, *items.LIST_CHECK_INTERVALS, partner.MILESTONE, "folder")
    note = Text(required=False, max_length=300)
    wanting = forms.BooleanField(required=False)


@signed_in(Permission.READ_LISTS, "GET", "POST")
def readiness(request: HttpRequest, user: User) -> HttpResponse:
    form = ReadinessForm(request.POST or None)
    if form.is_valid():
        try:
            _save(request, user, **form.cleaned_data)
            messages.success(request, "Saved.")
            return redirect("readiness")
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    groups = items.groups()
    context = {
        "form": form,
        "groups": groups.items(),
        "due_count": sum(not item.is_ready for group in groups.values() for item in group),
        "manual_checks": items.CHECKS,
        "folder": "" if rotation.folder() == rotation.default_folder() else rotation.folder(),
        "is_folder_fixed": bool(os.environ.get(rotation.VARIABLE)),
    }
    return render(request, "catchup/readiness.html", context)


def _save(request: HttpRequest, user: User, *, name: str, note: str, wanting: bool) -> None:
    if name == "folder":
        require_permission(user, Permission.ADMINISTER)
        rotation.choose_folder(note)
        access_log.note(user.username, f"Changed the automatic backup folder to {rotation.folder()}", request)
        return
    require_permission(
        user, Permission.READ_LISTS if name in items.CHECKS and name != "review" else Permission.MANAGE_LISTS
    )
    # Record the packet that was downloaded as the one that was sent, even if the lists have changed since.
    if name == partner.MILESTONE and not (note := request.session.get("partner_pack", "")):
        raise Invalid({"name": ["Download the packet and send it first."]})
    items.record_check(name, actor=actor_of(request, user), note=note, is_good=not wanting)


@signed_in(Permission.MANAGE_LISTS)
def partner_packet(request: HttpRequest, user: User) -> HttpResponse:
    request.session["partner_pack"] = partner.fingerprint()
    return attachment("partner-pack.zip", partner.packet_file(Agency.current()), "application/zip")
