"""Pages that let people in during an outage, by issuing one-time codes and unlocking accounts."""

from django import forms
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dispatchfallback.core import access_log, administration, clock
from dispatchfallback.core.access import actor_of, public, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.forms import NewPasswordField, PositionField
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.signing_in import attempts
from dispatchfallback.core.views.files import attachment
from dispatchfallback.core.views.posting import clicked_id
from dispatchfallback.core.views.sign_in import first_page
from outages import guests, sealed_codes
from outages.models import AccessCode

MAX_SEALED_CODES = 40


class IssueForm(forms.Form):
    role = forms.ChoiceField()
    name = Text(required=False, max_length=100)
    count = forms.IntegerField(required=False, min_value=1, max_value=MAX_SEALED_CODES)

    def __init__(self, request: HttpRequest, user: User) -> None:
        super().__init__(request.POST if "role" in request.POST else None)
        choices = [(role.value, role.label) for role in guests.grantable_roles(user)]
        self.fields["role"] = forms.ChoiceField(choices=choices)


@signed_in(Permission.ADMIT, "GET", "POST")
def admit(request: HttpRequest, user: User) -> HttpResponse:
    form, actor, issued = IssueForm(request, user), actor_of(request, user), None
    if form.is_valid():
        role, name, count = (form.cleaned_data[key] for key in ("role", "name", "count"))
        try:
            if name:
                (issued,) = guests.issue(role=role, name=name, actor=actor)
            elif count:
                codes = guests.issue(role=role, count=count, actor=actor)
                content = sealed_codes.pdf_file(
                    Agency.current(), codes, guest=user.name if user.is_guest else ""
                )
                return attachment("sealed-codes.pdf", content, "application/pdf")
            else:
                form.add_error(None, "Enter the person's name, or the number of sealed codes to print.")
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    elif request.method == "POST" and not form.is_bound:
        _handle_button(request, user)
        return redirect("admit")
    context = {
        "form": form,
        "issued": issued,
        "max_sealed": MAX_SEALED_CODES,
        "codes": guests.usable_codes(),
        "guests": [(guest, guests.admitted_by([guest.username])) for guest in guests.active_guests()],
        "guest_names": set(guests.active_guests().values_list("username", flat=True)),
        "locked": User.objects.filter(locked_until__gt=clock.now()),
    }
    return render(request, "outages/admit.html", context)


def _handle_button(request: HttpRequest, user: User) -> None:
    """Handle the Revoke, End access or Unlock button next to a code or a person."""
    actor, posted = actor_of(request, user), request.POST
    chosen = {name: clicked_id(request, name) for name in posted}
    if "revoke" in chosen:
        guests.revoke(guests.usable_codes().filter(pk=chosen["revoke"]), actor=actor)
    elif "dismiss" in chosen:
        guests.dismiss_now(guests.active_guests().filter(pk=chosen["dismiss"]), actor=actor)
    elif locked := User.objects.filter(pk=chosen.get("release", 0)).first():
        administration.unlock_account(user=locked, actor=actor)
        messages.success(request, f"Unlocked {locked.username}.")


class CodeForm(forms.Form):
    code = Text(label="One-time code", max_length=40, widget=forms.TextInput({"autofocus": True}))
    name = Text(label="Your name", required=False, max_length=100, help_text="Required for a sealed code.")
    password = NewPasswordField()
    position = PositionField()

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request.POST or None)
        self.fields["password"].label = "Choose a password to use for the rest of this outage"


def _how_long(guest: User) -> str:
    issued_by = AccessCode.objects.filter(used_by=guest.username).values("issued_by")
    if issuer := guests.active_guests().filter(username__in=issued_by).first():
        return f"It works until this outage ends, or until {issuer.name}'s access ends if that is sooner."
    return "It works until this outage ends."


@public
def use_code(request: HttpRequest) -> HttpResponse:
    form, status = CodeForm(request), 200
    if form.is_valid():
        data = form.cleaned_data
        try:
            attempts.check_rate_limit(request)
            with attempts.hashing:
                guest = guests.redeem(data["code"], name=data["name"], password=data["password"])
        except Refusal as refusal:
            form.add_error(None, str(refusal))
            status = refusal.status
            if "code" in refusal.errors:
                access_log.note("", "Wrong one-time code", request)
        else:
            auth.login(request, guest)
            request.session["position"] = data["position"]
            messages.success(request, f"Your user name is {guest.username}. {_how_long(guest)}")
            return redirect(first_page(guest))
    return render(request, "outages/code.html", {"form": form}, status=status)
