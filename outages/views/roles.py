"""The page on which each role that the procedures notify is tied to contacts."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from dispatchfallback.core.access import actor_of, require_permission, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending import refusals
from outages import hooks
from outages.models import Contact
from outages.notices import choosing, suggestions, wording
from outages.notices.directory import Directory, NeededRole, addresses_of, key_of, roles_needed
from outages.views.role_form import WAYS, RoleForm


@signed_in(Permission.READ_LISTS, "GET", "POST")
def index(request: HttpRequest, user: User) -> HttpResponse:
    directory = Directory()
    roles = roles_needed(directory)
    name = " ".join(request.GET.get("role", "").split())
    chosen = next((role for role in roles if role.key == key_of(name)), None) if name else None
    form = RoleForm(
        request.POST if request.method == "POST" else None,
        is_administrator=user.may(Permission.ADMINISTER),
        initial={"exemption": chosen.exemption if chosen else ""},
    )
    back = request.GET.get("next", "")
    back = back if url_has_allowed_host_and_scheme(back, allowed_hosts=None) and back.startswith("/") else ""
    if request.method == "POST":
        require_permission(user, Permission.MANAGE_LISTS)
        if chosen and form.is_valid() and _save(request, user, chosen, form):
            following = chosen if "another" in request.POST else _next_to_choose(chosen)
            query = {"role": following.name if following else "", "next": back}
            return redirect(reverse("roles", query={key: value for key, value in query.items() if value}))
    may_change = user.may(Permission.MANAGE_LISTS)
    errors = refusals.by_address()
    context = {
        "roles": [
            (
                role,
                [(member, _with_errors(member, errors)) for member in role.members],
                _best_guess(role, directory),
            )
            for role in roles
        ],
        "uncovered": [role for role in roles if not role.is_covered],
        "problems": dict.fromkeys(
            problem for role in roles for problem in role.address_problems.values() if problem
        ),
        "unknown": name if not chosen else "",
        "back": back,
        "may_change": may_change,
        **(_editor(request, chosen, directory, form) if chosen and may_change else {}),
    }
    return render(request, "outages/roles.html", context)


def _with_errors(contact: Contact, errors: dict[str, str]) -> list[tuple[str, str]]:
    return [(address, errors.get(address.lower(), "")) for address in addresses_of(contact)]


def _save(request: HttpRequest, user: User, role: NeededRole, form: RoleForm) -> bool:
    """Save the form, and return whether that worked. If not, the errors are added to the form."""
    checked, shown = set(request.POST.getlist("member")), set(request.POST.getlist("shown"))
    try:
        choosing.choose(
            role.name,
            actor=actor_of(request, user),
            add=checked - shown,
            remove=shown - checked,
            new_contact=form.new_contact,
            exemption=form.cleaned_data["exemption"],
        )
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        return False
    directory = Directory()
    names = ", ".join(member.name for member in directory.members(role.name))
    reason = WAYS[form.cleaned_data["exemption"]]
    result = names or (reason if form.cleaned_data["exemption"] else "No contact yet")
    messages.success(request, f"Saved {role.name}: {result}.")
    return True


def _next_to_choose(after: NeededRole) -> NeededRole | None:
    """Return the next role down the page that has no contact."""
    roles = roles_needed()
    keys = [role.key for role in roles]
    later = roles[keys.index(after.key) + 1 :] if after.key in keys else roles
    return next((role for role in later if not role.is_covered), None)


def _best_guess(role: NeededRole, directory: Directory) -> str:
    likely = [] if role.is_covered or role.members else suggestions.likely(role.name, directory.contacts)
    return likely[0].name if likely else ""


def _editor(request: HttpRequest, role: NeededRole, directory: Directory, form: RoleForm) -> dict[str, Any]:
    members = directory.contacts_in(role.name)
    likely = [each for each in suggestions.likely(role.name, directory.contacts) if each not in members]
    listed = {*members, *likely}
    shown = request.POST.getlist("shown") if form.is_bound else [member.key for member in members]
    requests = (
        wording.request_in(procedure.fill(item.title))
        for procedure, _, item in role.uses
        if item.kind == "notify"
    )
    places: dict[str, dict[str, None]] = {}
    for procedure, level, _ in role.uses:
        places.setdefault(procedure.name, {})[level.name] = None
    return {
        "chosen": role,
        "form": form,
        "places": places,
        "requests": dict.fromkeys(filter(None, requests)),
        "members": members,
        "has_roster": role.key in map(key_of, hooks.role_members),
        "from_roster": [member.name for member in role.members if member.pk is None],
        "likely": likely,
        "others": [contact for contact in directory.contacts if contact not in listed],
        "shown": shown,
        "checked": request.POST.getlist("member") if form.is_bound else shown,
    }
