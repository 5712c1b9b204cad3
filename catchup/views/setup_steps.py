"""The pages of the guided setup that choose procedures, make the first backup and run the first drill."""

import os
from pathlib import Path

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from catchup.readiness import guide, items, steps
from catchup.readiness.entries import Facts
from catchup.views.readiness import choose_backup_folder
from dispatchfallback.core import journal
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.backups import files, rotation, schedule
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.posting import posted
from outages import queries
from outages.procedures import library


@signed_in(Permission.ADMINISTER, "GET", "POST")
def procedures(request: HttpRequest, user: User) -> HttpResponse:
    guide.follow(request)
    entries = library.entries()
    chosen, error = {name for name, entry in entries.items() if entry.enabled}, ""
    if request.method == "POST":
        chosen = entries.keys() & request.POST.getlist("use")
        if chosen:
            _use_only(chosen, request, user)
            messages.success(request, "Saved your choice of procedures.")
            return redirect("setup-procedures")
        error = "Check at least one procedure. Without one, no failure can be declared."
    context = {"procedures": [each.procedure for each in entries.values()], "chosen": chosen, "error": error}
    return render(request, "catchup/readiness/procedures.html", context)


def _use_only(chosen: set[str], request: HttpRequest, user: User) -> None:
    actor = actor_of(request, user)
    with journal.writing():
        for name, entry in library.entries().items():
            if entry.enabled != (name in chosen):
                library.save(entry.procedure.source, actor=actor, enabled=name in chosen)
        items.record_check(steps.PROCEDURES_CHOSEN, actor=actor, note=" ".join(sorted(chosen))[:500])


class FolderForm(forms.Form):
    folder = Text(
        label="Folder on the server",
        required=False,
        max_length=300,
        help_text="Enter its full path, such as E:\\backups or /mnt/backups. A USB drive or a network share "
        "will do. Backups are not encrypted, so choose a place that only your staff can read.",
    )
    create = forms.BooleanField(label="Create the folder if it does not exist", required=False, initial=True)


@signed_in(Permission.ADMINISTER, "GET", "POST")
def backups(request: HttpRequest, user: User) -> HttpResponse:
    guide.follow(request)
    is_fixed = bool(os.environ.get(rotation.VARIABLE))
    current = "" if rotation.folder() == rotation.default_folder() else str(rotation.folder())
    form = FolderForm(request.POST if request.method == "POST" else None, initial={"folder": current})
    if form.is_valid():
        try:
            if not is_fixed and (folder := form.cleaned_data["folder"]) != current:
                if form.cleaned_data["create"]:
                    _create(Path(folder))
                choose_backup_folder(request, user, folder)
            schedule.back_up_now()
        except Refusal as refusal:
            form.add_error(None if is_fixed else "folder", str(refusal))
        else:
            messages.success(request, f"Made a backup in {rotation.folder()}.")
            return redirect("setup-backups")
    context = {
        "form": form,
        "is_fixed": is_fixed,
        "variable": rotation.VARIABLE,
        "data_folder": settings.DATA_DIR,
        "minutes": max(1, round(settings.BACKUP_SECONDS / 60)),
    }
    return render(request, "catchup/readiness/backups.html", context)


def _create(folder: Path) -> None:
    """Create only the last part of the path. If more is missing, the drive is probably not plugged in."""
    if folder.is_absolute():
        try:
            folder.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            advice = f" Check that {folder.parent} exists." if isinstance(error, FileNotFoundError) else ""
            raise files.path_error(f"The server cannot create {folder}: {error.strerror}.{advice}") from error


@signed_in(Permission.READ_LISTS, "GET", "POST")
def drill(request: HttpRequest, user: User) -> HttpResponse:
    guide.follow(request)
    result = posted(request, user)
    if result.answer:
        return redirect("setup-drill")
    running = steps.drills().filter(ended=None).first()
    is_due = not all(finding.is_ready for finding in steps.drill(Facts()))
    request.session[guide.PRACTICING] = is_due and user.may(Permission.COMMAND)
    context = {
        "posted": result,
        "running": running,
        "real_outage": queries.open_outage(),
        "commanders": [each for each in steps.staff() if each.may(Permission.COMMAND)],
    }
    return render(request, "catchup/readiness/drill.html", context)
