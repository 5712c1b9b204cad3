"""Forms for signing in, setup, accounts and the agency's settings."""

import difflib
import functools
import zoneinfo
from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password

from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Role
from dispatchfallback.core.signing_in import attempts

if TYPE_CHECKING:
    AgencyModelForm = forms.ModelForm[Agency]
    UserModelForm = forms.ModelForm[User]
else:
    AgencyModelForm = UserModelForm = forms.ModelForm


@functools.cache
def zone_names() -> list[str]:
    return sorted(zoneinfo.available_timezones() - {"localtime", "Factory"})


class ZoneField(forms.CharField):
    """A time zone's name, in any letter case. For an unknown name, the error suggests the closest one."""

    def __init__(self) -> None:
        super().__init__(
            label="Time zone",
            help_text="Every screen shows times in this zone. For example: America/Chicago.",
            widget=forms.TextInput({"list": "zones", "autocomplete": "off"}),
        )

    def clean(self, value: Any) -> str:
        typed = super().clean(value)
        key = typed.lower().replace(" ", "_")
        known = {name.rpartition("/")[2].lower(): name for name in zone_names()}
        names = {name.lower(): name for name in zone_names()}
        if key in names:
            return names[key]
        known |= names
        closest = difflib.get_close_matches(key, known, n=1)
        advice = f"Did you mean {known[closest[0]]}?" if closest else "Use a name such as America/Chicago."
        raise forms.ValidationError(f"“{typed}” is not a time zone. {advice}")


class NewPasswordField(forms.CharField):
    def __init__(self, *, required: bool = True) -> None:
        super().__init__(
            required=required,
            strip=False,
            validators=[validate_password],
            help_text="At least 8 characters.",
            widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
        )


class PositionField(forms.CharField):
    def __init__(self) -> None:
        help_text = "Optional: your workstation or assignment. It is recorded with your work."
        super().__init__(required=False, max_length=40, help_text=help_text)


class SignInForm(AuthenticationForm):
    position = PositionField()
    code = forms.CharField(
        label="Authenticator code",
        required=False,
        max_length=20,
        help_text="Leave this empty unless you have set up an authenticator app.",
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code"}),
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors:
            assert self.request is not None
            try:
                self.user_cache = attempts.check(
                    self.request, data["username"], data["password"], data["code"]
                )
            except Refusal as refusal:
                raise forms.ValidationError(str(refusal), code=str(refusal.status)) from None
        return data


class AgencyForm(AgencyModelForm):
    timezone = ZoneField()

    class Meta:
        model = Agency
        fields = ["name", "timezone", "date_order", "paper", "site_prefix"]


class SetupForm(AgencyModelForm):
    timezone = ZoneField()
    username = forms.CharField(label="Your user name", help_text="This first account has every role.")
    password = NewPasswordField()

    class Meta:
        model = Agency
        fields = ["name", "timezone", "date_order"]

    def clean_username(self) -> str:
        username: str = User.normalize_username(self.cleaned_data["username"])
        User._meta.get_field("username").clean(username, None)
        return username

    def agency(self) -> Agency:
        # Countries that put the month first use Letter paper. This can be changed in the agency's settings.
        month_first = self.instance.date_order == Agency.DateOrder.MDY
        self.instance.paper = Agency.Paper.LETTER if month_first else Agency.Paper.A4
        return self.instance


class AccountForm(UserModelForm):
    """An administrator's form for adding or changing anyone's account."""

    roles = forms.MultipleChoiceField(
        choices=Role.choices,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one role."},
    )
    new_password = NewPasswordField()
    drop_authenticator = forms.BooleanField(label="Remove their authenticator", required=False)

    class Meta:
        model = User
        fields = ["username", "name", "roles", "is_active"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.authenticator:
            del self.fields["drop_authenticator"]
        if self.instance.pk:
            # The journal identifies people by user name, so a name must always mean the same person.
            self.fields["username"].disabled = True
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = "Leave this empty to keep the current password."
        else:
            self.initial["roles"] = [Role.DISPATCHER]
            self.fields["new_password"].label = "Password"

    def account(self) -> User:
        """Return the account with the form's changes applied, but not yet saved."""
        if password := self.cleaned_data["new_password"]:
            self.instance.set_password(password)
            self.instance.failures, self.instance.locked_until = 0, None
        if self.cleaned_data.get("drop_authenticator"):
            self.instance.authenticator = ""
        return self.instance
