"""Pages for reading the procedures, where an administrator can also change them."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dispatchfallback.core.access import actor_of, require_permission, signed_in
from dispatchfallback.core.journal import digest_of
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.files import attachment
from outages import checklist, queries
from outages.models import Failure
from outages.procedures import editing, joining, library, placeholders, radio_scripts, reading
from outages.procedures.definitions import LISTS, Procedure
from outages.procedures.diagnosis import diagnose
from outages.procedures.reading import BadProcedure
from outages.views import editor
from outages.views.item_forms import HEADINGS, WORDING, initial_values, item_form, radio_script_form

# A checklist is the record of what was owed, so rewording it during its failure would change that record.
NEXT_DECLARATION = (
    "A change applies to failures that are declared from now on. One that is already in effect keeps its "
    "wording, even if its level changes."
)
RIGHT_AWAY = (
    "A change applies right away. A signal that is already in effect keeps its script until its call changes "
    "or a signal is started or lifted."
)
NOT_IN_USE = (
    "The board does not use this script, because this procedure is turned off or an earlier one has signals."
)
DETAILS_APPLY = (
    "A failure that is already in effect takes only the details that were blank when it was declared."
)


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
    return attachment(
        f"{name}-as-shipped.toml" if source else f"{name}.toml",
        (source or _procedure(name).source).encode(),
        "application/toml",
    )


@signed_in(Permission.READ_LISTS, "GET", "POST")
def show(request: HttpRequest, user: User, name: str) -> HttpResponse:
    procedure = _procedure(name)
    fields = {
        key: forms.CharField(label=detail.label, initial=detail.value, required=False)
        for key, detail in procedure.details.items()
    }
    form = type("DetailsForm", (forms.Form,), fields)(request.POST or None)
    if form.is_valid() and editor.save(
        request,
        user,
        procedure,
        form,
        editing.with_details(procedure.source, form.cleaned_data),
        DETAILS_APPLY,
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
                    procedure.fill(level.items[key].title),
                    desk.phones(level.items[key]),
                    procedure.questions.get(level.items[key].question),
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
        "radio_scripts": [
            (key, script.label, radio_scripts.wording(procedure, key))
            for key, script in radio_scripts.SCRIPTS.items()
            if procedure.signals
        ],
        "seen": digest_of(procedure.source),
    }
    return render(request, "outages/procedure.html", context)


@signed_in(Permission.ADMINISTER, "GET", "POST")
def edit_item(request: HttpRequest, user: User, name: str, level: str, listed_in: str) -> HttpResponse:
    procedure, item_id = _procedure(name), request.GET.get("item", "")
    stored = editing.item_of(procedure.source, level, listed_in, item_id) if listed_in in LISTS else None
    if level not in procedure.levels or listed_in not in LISTS or (item_id and stored is None):
        raise Http404("This procedure has no such level or item.")
    item = procedure.levels[level].items.get(f"{listed_in}.{item_id}")
    shipped = editing.shipped_item(name, level, listed_in, item_id)
    tie = (item and item.tied_to) or shipped.get("tied_to", "")
    offered = placeholders.of_item(procedure, procedure.levels[level], Agency.current().name)
    page = editor.Editor(
        request=request,
        procedure=procedure,
        form_class=item_form(procedure, listed_in, item, tie),
        initial=initial_values(stored, item) if stored and item else {},
        shipped={key: shipped.get(key, "") for key in WORDING[LISTS[listed_in]]} if shipped else {},
        placeholders=offered,
        fill=lambda text: procedure.fill(text, placeholders.examples(offered)),
        applies=NEXT_DECLARATION,
    )
    is_removing = bool(stored) and "remove" in request.POST
    if is_removing or page.is_saving:
        keys = None if is_removing else editing.changed_item(stored or {}, shipped, page.form.cleaned_data)
        if page.save(user, editing.with_item(procedure.source, level, listed_in, item_id, keys)):
            return redirect("procedure", name)
    in_effect = queries.failures_in_effect(queries.on_screen())
    return page.render(
        level=procedure.levels[level],
        heading=HEADINGS[listed_in],
        exists=stored,
        in_effect=[each for each in in_effect if _is_declared_under(each, procedure, level)],
    )


def _is_declared_under(failure: Failure, procedure: Procedure, level: str) -> bool:
    """Whether the failure's checklist came from this procedure. CAD down joins the levels of several."""
    is_cad_level = joining.cad_level(procedure) == procedure.levels[level]
    return failure.procedure.id == procedure.id or (is_cad_level and failure.is_cad_down)


@signed_in(Permission.ADMINISTER, "GET", "POST")
def edit_radio_script(request: HttpRequest, user: User, name: str, script: str) -> HttpResponse:
    procedure = _procedure(name)
    if not procedure.signals or script not in radio_scripts.SCRIPTS:
        raise Http404("This procedure has no such script.")
    offered = placeholders.of_radio_script(procedure, script, Agency.current().name)
    in_use = next((each for each in library.enabled().values() if each.signals), None)
    page = editor.Editor(
        request=request,
        procedure=procedure,
        form_class=radio_script_form(procedure, script),
        initial={"text": radio_scripts.wording(procedure, script)},
        shipped={"text": radio_scripts.shipped_wording(script)},
        placeholders=offered,
        fill=lambda text: procedure.fill(text, placeholders.examples(offered)),
        applies=RIGHT_AWAY if in_use and in_use.id == name else NOT_IN_USE,
    )
    if page.is_saving and page.save(
        user, editing.with_radio_script(procedure.source, script, page.form.cleaned_data["text"])
    ):
        return redirect("procedure", name)
    return page.render(heading=radio_scripts.SCRIPTS[script].label, about=radio_scripts.SCRIPTS[script].when)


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


def _procedure(name: str) -> Procedure:
    if entry := library.entries().get(name):
        return entry.procedure
    raise Http404(f"There is no procedure called {name}.")
