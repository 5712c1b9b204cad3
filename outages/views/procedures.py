"""Pages for reading the procedures, where an administrator can also change them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dispatchfallback.core.access import actor_of, require_permission, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.journal import digest_of
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.files import attachment
from outages import checklist
from outages.procedures import editing, joining, library, reading
from outages.procedures.definitions import LISTS, Procedure
from outages.procedures.diagnosis import diagnose
from outages.procedures.reading import BadProcedure
from outages.views.item_forms import HEADINGS, item_form


@signed_in(Permission.READ_LISTS, "GET", "POST")
def index(request: HttpRequest, user: User) -> HttpResponse:
    problems: tuple[str, ...] = ()
    if request.method == "POST":
        require_permission(user, Permission.ADMINISTER)
        try:
            messages.success(request, _switch_or_upload(request, user))
            return redirect("procedures")
        except BadProcedure as error:
            problems = error.problems
    return render(
        request, "outages/procedures.html", {"entries": library.entries().values(), "problems": problems}
    )


def _switch_or_upload(request: HttpRequest, user: User) -> str:
    """Turn a procedure on or off, or save an uploaded one. Return the message to show."""
    actor = actor_of(request, user)
    for word in ("on", "off"):
        if name := request.POST.get(word):
            procedure = library.save(_procedure(name).source, actor=actor, enabled=word == "on")
            return f"Turned {word} {procedure.name}."
    file = request.FILES.get("file")
    if file is None:
        raise BadProcedure("Choose a file first.")
    return f"Loaded {library.save(reading.decode(file.read(reading.MAX_BYTES + 1)), actor=actor).name}."


@signed_in(Permission.READ_LISTS)
def download(request: HttpRequest, user: User, name: str) -> HttpResponse:
    source = library.shipped().get(name) if "shipped" in request.GET else None
    return attachment(f"{name}.toml", (source or _procedure(name).source).encode(), "application/toml")


@signed_in(Permission.READ_LISTS, "GET", "POST")
def show(request: HttpRequest, user: User, name: str) -> HttpResponse:
    procedure = _procedure(name)
    fields = {
        key: forms.CharField(label=detail.label, initial=detail.value, required=False)
        for key, detail in procedure.details.items()
    }
    form = type("DetailsForm", (forms.Form,), fields)(request.POST or None)
    if form.is_valid() and _save(
        request, user, procedure, form, editing.with_details(procedure.source, form.cleaned_data)
    ):
        return redirect("procedure", name)
    desk = checklist.ChecklistBuilder()
    levels = [
        (
            level,
            procedure.levels.get(level.builds_on),
            [
                (
                    level.items[key],
                    HEADINGS[level.items[key].listed_in],
                    procedure.fill(level.items[key].text),
                    desk.phones(level.items[key]),
                )
                for key in level.own_keys
            ],
        )
        for level in procedure.levels.values()
    ]
    context = {
        "procedure": procedure,
        "form": form,
        "levels": levels,
        "headings": HEADINGS,
        "is_shipped": name in library.shipped(),
    }
    return _render(request, "outages/procedure.html", procedure, context)


@signed_in(Permission.ADMINISTER, "GET", "POST")
def edit_item(request: HttpRequest, user: User, name: str, level: str, listed_in: str) -> HttpResponse:
    procedure, item_id = _procedure(name), request.GET.get("item", "")
    stored_item = editing.item_of(procedure.source, level, listed_in, item_id) if listed_in in LISTS else None
    if level not in procedure.levels or listed_in not in LISTS or (item_id and stored_item is None):
        raise Http404("This procedure has no such level or item.")
    form = item_form(procedure, listed_in)(request.POST or None, initial=stored_item)
    removing = bool(stored_item) and "remove" in request.POST
    if form.is_valid() or removing:
        source = editing.with_item(
            procedure.source, level, listed_in, item_id, None if removing else form.cleaned_data
        )
        if _save(request, user, procedure, form, source):
            return redirect("procedure", name)
    context = {
        "procedure": procedure,
        "form": form,
        "level": procedure.levels[level],
        "heading": HEADINGS[listed_in],
        "exists": stored_item,
    }
    return _render(request, "outages/procedure_item.html", procedure, context)


@signed_in(Permission.COMMAND)
def diagnosis(request: HttpRequest, user: User) -> HttpResponse:
    down = set(request.GET.getlist("down"))
    findings = [
        finding
        for procedure, offered in joining.without_repeats(library.enabled().values())
        for finding in diagnose(procedure, down)
        if finding.level in offered
    ]
    return render(request, "outages/diagnosis.html", {"findings": findings})


def _render(
    request: HttpRequest, template: str, procedure: Procedure, context: dict[str, Any]
) -> HttpResponse:
    """Render an editing page with a hash of the procedure, so that `_save` can detect a conflicting edit."""
    return render(request, template, {**context, "seen": digest_of(procedure.source)})


def _save(request: HttpRequest, user: User, procedure: Procedure, form: forms.Form, source: str) -> bool:
    """Save an edit and return True, or add the reason for refusing it to the form and return False."""
    require_permission(user, Permission.ADMINISTER)
    original = procedure.source if request.POST.get("seen") == digest_of(procedure.source) else ""
    try:
        library.save(source, actor=actor_of(request, user), replacing=original)
    except (BadProcedure, Refusal) as error:
        form.add_error(None, str(error))
        return False
    messages.success(
        request, "Saved. A failure that is already in effect keeps the wording it had when it was declared."
    )
    return True


def _procedure(name: str) -> Procedure:
    if entry := library.entries().get(name):
        return entry.procedure
    raise Http404(f"There is no procedure called {name}.")
