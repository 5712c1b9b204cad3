"""The page where users change their own password and authenticator."""

import pyotp
from django import forms
from django.contrib import auth, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from dispatchfallback.core import administration, barcodes
from dispatchfallback.core.access import actor_of, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.forms import NewPasswordField
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.signing_in import attempts


class OwnAccountForm(forms.Form):
    password = forms.CharField(label="Your current password", strip=False, widget=forms.PasswordInput)
    new_password = NewPasswordField(required=False)
    code = forms.CharField(label="Authenticator code", required=False, max_length=20)
    secret = forms.RegexField(r"\A[A-Z2-7]{32}\Z", widget=forms.HiddenInput, required=False)
    stop = forms.BooleanField(label="Stop using the authenticator", required=False)


@signed_in(Permission.WATCH_BOARD, "GET", "POST")
def account(request: HttpRequest, user: User) -> HttpResponse:
    form = OwnAccountForm(request.POST or None, initial={"secret": pyotp.random_base32()})
    del form.fields["secret" if user.authenticator else "stop"]
    if form.is_valid() and _save(request, user, form):
        messages.success(request, "Saved your account.")
        return redirect("account")
    context: dict[str, object] = {"form": form}
    if not user.authenticator and not form.has_error("secret"):
        secret = form["secret"].value() or ""
        link = pyotp.TOTP(secret).provisioning_uri(name=user.username, issuer_name=Agency.current().name)
        context |= {"secret": secret, "picture": barcodes.svg(link, is_square=True)}
    return render(request, "core/account.html", context)


def _save(request: HttpRequest, user: User, form: OwnAccountForm) -> bool:
    data = form.cleaned_data
    try:
        attempts.check(request, user.username, data["password"], data["code"])
    except Refusal as refusal:
        form.add_error("password", str(refusal))
        return False
    changed = User.objects.get(pk=user.pk)
    if data.get("stop"):
        changed.authenticator = ""
    elif data.get("secret") and data["code"]:
        step = attempts.step_of(data["secret"], data["code"])
        if step is None:
            form.add_error(
                "code",
                "That code does not match the QR code on this page. Try again, and check your phone's clock.",
            )
            return False
        changed.authenticator, changed.authenticator_step = data["secret"], step
    if data["new_password"]:
        changed.set_password(data["new_password"])
    try:
        administration.save_account(user=changed, actor=actor_of(request, user))
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        return False
    if data["new_password"]:
        auth.update_session_auth_hash(request, changed)
    return True
