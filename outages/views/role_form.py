"""The form that chooses who fills one role."""

from typing import Any

from django import forms

from dispatchfallback.core.lists.kinds import Values
from dispatchfallback.core.sending.addresses import Addresses
from outages.lists import Contacts
from outages.models import RoleExemption

NEW_CONTACT_COLUMNS = ("name", "organisation", "phone", "email")
WAYS: dict[str, str] = {
    "": "By phone or message",
    RoleExemption.Reason.IN_PERSON: "In person, so no number is needed",
    RoleExemption.Reason.ABSENT: "We do not have this role",
}


class RoleForm(forms.Form):
    exemption = forms.ChoiceField(
        required=False,
        widget=forms.RadioSelect,
        label="How is this role reached?",
        choices=WAYS,
    )

    def __init__(self, *args: Any, is_administrator: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        self.columns = {column.name: column.field for column in Contacts.columns}
        self.contact_names = [*NEW_CONTACT_COLUMNS, *(["addresses"] if is_administrator else [])]
        for name in self.contact_names:
            self.fields[name] = forms.CharField(label=self.columns[name].label, required=False)
        if is_administrator:
            self.fields["addresses"].widget.attrs["placeholder"] = "Optional, such as pagers:5550100"

    @property
    def new_contact_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.contact_names]

    @property
    def new_contact(self) -> Values | None:
        values = {name: self.cleaned_data.get(name) for name in self.contact_names}
        return values if any(values.values()) else None

    def clean(self) -> None:
        """If anything was typed for a new contact, check it as the list of contacts would."""
        if typed := self.new_contact:
            for name, text in typed.items():
                if name in self.errors:
                    continue
                try:
                    self.cleaned_data[name] = self.columns[name].clean(text)
                    if name == "email":
                        Addresses("Email").clean(text)
                except forms.ValidationError as error:
                    self.add_error(name, error)
