"""Reading, editing and exporting the agency's lists."""

import json
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dispatchfallback.core import hooks
from dispatchfallback.core.access import actor_of, require_permission, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.lists.kinds import Change, ListKind, Values
from dispatchfallback.core.models import ListVersion, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.files import attachment

ROWS_PER_PAGE = 100


@signed_in(Permission.READ_LISTS)
def index(request: HttpRequest, user: User) -> HttpResponse:
    changed = dict(ListVersion.objects.values_list("name", "changed"))
    kinds = [
        (kind, kind.model.objects.count(), changed.get(kind.name), user.may(kind.permission))
        for kind in sorted(hooks.lists.values(), key=lambda kind: kind.label)
        if user.may(kind.read_permission)
    ]
    others = [
        loader
        for loader in hooks.loaders.values()
        if loader.name not in hooks.lists and user.may(loader.permission)
    ]
    return render(request, "core/lists.html", {"kinds": kinds, "others": others})


@signed_in(Permission.READ_LISTS)
def export(request: HttpRequest, user: User, name: str) -> HttpResponse:
    return attachment(f"{name}.csv", _kind(name, user).csv_file(), "text/csv; charset=utf-8")


@signed_in(Permission.READ_LISTS, "GET", "POST")
def rows(request: HttpRequest, user: User, name: str) -> HttpResponse:
    kind = _kind(name, user)
    if kind.editor:
        return redirect(kind.editor)
    saved_rows = kind.rows()
    key = request.GET.get("row", "")
    fields = {column.name: column.field for column in kind.columns}
    form = type("RowForm", (forms.Form,), fields)(request.POST or None, initial=saved_rows.get(key))
    for column in kind.columns:
        if column.permission and not user.may(column.permission):
            form.fields[column.name].disabled = True
            form.fields[column.name].help_text = column.who_may_change
    if request.method == "POST":
        require_permission(user, kind.permission)
        if _save(request, user, kind, form, key, saved_rows.get(key)):
            return redirect("list", name)
    words = request.GET.get("q", "").casefold().split()
    listed = ((row_key, kind.cells(values)) for row_key, values in saved_rows.items())
    matching = [row for row in listed if all(word in " ".join(row[1]).casefold() for word in words)]
    context = {
        "kind": kind,
        "form": form,
        "editing": key in saved_rows,
        "seen": json.dumps(saved_rows.get(key)),
        "may_change": user.may(kind.permission),
        "page": Paginator(matching, ROWS_PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "core/list.html", context)


def _save(request: HttpRequest, user: User, kind: ListKind, form: Any, key: str, was: Values | None) -> bool:
    """Save or remove one row, and return whether that worked. If not, the errors are added to the form."""
    if was and request.POST.get("seen") != json.dumps(was):
        current = ", ".join(filter(None, kind.cells(was)))
        form.add_error(
            None, f"Someone has changed this row to: {current}. Save again to replace it with your version."
        )
        return False
    if was and "remove" in request.POST:
        changes, message = [Change(key, was, None)], f"Removed: {', '.join(filter(None, kind.cells(was)))}."
    elif form.is_valid():
        try:
            values = kind.combine(form.cleaned_data)
        except forms.ValidationError as error:
            form.add_error(None, error)
            return False
        new_key = kind.key_of(values)
        changes = [Change(new_key, was if new_key == key else None, values)]
        changes += [Change(key, was, None)] if was and new_key != key else []
        message = f"Saved {kind.cells(values)[0]}."
    else:
        return False
    try:
        kind.save(changes, actor_of(request, user))
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        return False
    messages.success(request, message)
    return True


def _kind(name: str, user: User) -> ListKind:
    if name not in hooks.lists:
        raise Http404(f"There is no list called {name}.")
    require_permission(user, hooks.lists[name].read_permission)
    return hooks.lists[name]
