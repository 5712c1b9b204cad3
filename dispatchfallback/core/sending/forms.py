"""An administrator's forms for services and for a test message. None of them ever shows a secret."""

from typing import Any
from urllib.parse import quote

from django import forms

from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.models import Service
from dispatchfallback.core.sending import addresses, services
from dispatchfallback.core.sending.syntax import EMAIL, SERVICE_NAME
from dispatchfallback.core.sending.transports import smtp

# A secret is never written back into the page, so htmx keeps what was typed when the form has an error.
_SECRET = {"hx-preserve": "true", "spellcheck": "false"}


class ServiceForm(forms.Form):
    service: Service
    name = forms.RegexField(
        rf"\A{SERVICE_NAME}\Z",
        strip=True,
        help_text="One short word, such as pagers. You will use it in addresses.",
        error_messages={
            "invalid": "Use up to 30 letters, digits and hyphens, with no space. Start with a letter."
        },
    )
    url = Text(
        label="URL",
        help_text="It is never shown again, because it may hold a password.",
        widget=forms.Textarea({**_SECRET, "rows": 3, "autocomplete": "off"}),
    )

    def __init__(self, data: Any, existing: Service | None) -> None:
        self.typed_url = (data or {}).get("url", "").strip()
        shown = None if data is None else {"name": data.get("name", "")}
        super().__init__(shown, initial={"name": existing.name if existing else ""})
        # Addresses refer to a service by its name, so the name cannot change.
        self.fields["name"].disabled = existing is not None
        self.fields["url"].required = False

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"].lower()
        if not self.fields["name"].disabled and name in services.Services().by_name:
            raise forms.ValidationError(f"There is already a service named “{name}”. Choose another name.")
        return name

    def clean_url(self) -> str:
        try:
            self.service = services.described(self.cleaned_data.get("name", ""), self.typed_url)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return ""


class MailServerForm(forms.Form):
    service: Service
    host = forms.RegexField(
        r"\A([A-Za-z0-9_.-]{1,253}|[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:]+)\Z",
        label="Server",
        strip=True,
        help_text="Its name or IP address, such as mail.example.org.",
        error_messages={"invalid": "Enter only the server's name or IP address, with no port."},
    )
    port = forms.IntegerField(min_value=1, max_value=65535, initial=587, help_text="Usually 587, 465 or 25.")
    starts_encrypted = forms.BooleanField(
        label="Use SSL/TLS from the start, as port 465 always does", required=False
    )
    sender = forms.RegexField(
        rf"\A{EMAIL}\Z",
        label="From address",
        strip=True,
        max_length=addresses.MAX_LENGTH,
        help_text="Replies go to this address. The console does not read them.",
        error_messages={"invalid": "Enter one email address, such as dispatch@example.org."},
    )
    user = Text(
        label="User name",
        required=False,
        max_length=200,
        help_text="Leave this empty if the server needs no sign-in.",
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    password = forms.CharField(
        required=False,
        strip=False,
        max_length=400,
        widget=forms.PasswordInput({**_SECRET, "autocomplete": "new-password"}),
    )

    def __init__(self, data: Any, existing: Service | None) -> None:
        super().__init__(data)
        self.current = smtp.account_of(existing.url) if existing else None
        if self.current:
            self.initial = {name: getattr(self.current, name) for name in self.fields if name != "password"}
            if self.current.password:
                self.fields["password"].help_text = "Leave this empty to keep the current password."

    def clean(self) -> None:
        if self.errors:
            return
        data, current = self.cleaned_data, self.current
        host, port, user, password = data["host"].lower(), data["port"], data["user"], data["password"]
        if user and not password:
            # A stored password is never handed to a different server.
            if not current or (current.host, current.user) != (host, user):
                raise forms.ValidationError({"password": "Enter the password for this server and user name."})
            password = current.password
        scheme = "smtps" if data["starts_encrypted"] or port == 465 else "smtp"
        login = f"{quote(user, safe='')}:{quote(password, safe='')}@" if password else ""
        server = f"[{host}]" if ":" in host else host
        try:
            url = f"{scheme}://{login}{server}:{port}?from={quote(data['sender'], safe='@')}"
            self.service = services.described(services.MAIL, url)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


def address_to_test(service: str, typed: str) -> str:
    """Return the address that was typed for a test. Raise a `ValueError` if nothing can be sent to it."""
    is_whole = (
        not service or typed.lower().startswith(f"{service}:") or (service == services.MAIL and "@" in typed)
    )
    found = addresses.split(typed if is_whole else f"{service}:{typed}".removesuffix(":"))
    if len(found) != 1:
        raise ValueError("Enter one address.")
    if problem := addresses.problem(found[0]):
        raise ValueError(problem)
    return found[0]
