"""The columns of a list. The same form field validates a value whether it was typed or loaded from a file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms

from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.loading.columns import Heading
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.tables import codes

JOINER = " / "
_YES, _NO = {"yes", "y", "true", "1", "x", "on", "active"}, {"no", "n", "false", "0", "off", "inactive"}


@dataclass(frozen=True)
class Column:
    name: str
    field: forms.Field
    other_names: str = ""
    """Other names that this column has in agencies' files, separated by commas."""
    joins: bool = False
    """When rows with the same key differ in this column, True joins the values and False keeps the first."""
    may_share: bool = False
    """Whether it may be read from a file's column that another of the list's columns is also read from."""
    may_be_mistaken: bool = False
    """For message addresses, whether files often use this column's name for something else."""
    permission: Permission | None = None
    """What it takes to change this column, if that is more than it takes to change the list."""

    @property
    def label(self) -> str:
        return str(self.field.label)

    @property
    def who_may_change(self) -> str:
        roles = " or ".join(role.label.lower() for role in self.permission.roles) if self.permission else ""
        return roles and f"Only someone with the {roles} role can change the {self.label.lower()}."

    @property
    def heading(self) -> Heading:
        aliases = filter(None, self.other_names.split(", "))
        names = [self.name, *aliases, self.label]
        return Heading(self.name, self.label, names, self.field.required, self.may_share)


class Words(Text):
    """A single line of text. Each run of whitespace becomes one space."""

    def __init__(self, label: str, limit: int, *, required: bool = False, help_text: str = "") -> None:
        super().__init__(label=label, max_length=limit, required=required, help_text=help_text)

    def to_python(self, value: Any) -> str:
        return " ".join(super().to_python(value).split())


class Code(Words):
    """A code or id. Any spreadsheet number format is removed, and `spell` then normalizes it."""

    spell: Callable[[str], str] = staticmethod(str.upper)

    def to_python(self, value: Any) -> str:
        try:
            return self.spell(codes.as_written(super().to_python(value)))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class YesNo(forms.Field):
    """A boolean that accepts the usual ways of writing yes and no. An empty value means the default."""

    def __init__(self, label: str, *, default: bool, help_text: str = "") -> None:
        choices = forms.Select(choices=[("yes", "Yes"), ("no", "No")])
        super().__init__(label=label, required=False, initial=default, help_text=help_text, widget=choices)

    def prepare_value(self, value: Any) -> str:
        return as_text(value)

    def to_python(self, value: Any) -> bool:
        word = str(value or "").strip().lower().removesuffix(".0").rstrip(".")
        if word and word not in _YES | _NO:
            raise forms.ValidationError(f"“{value}” is neither yes nor no.")
        return word in _YES if word else bool(self.initial)


def as_text(value: object) -> str:
    """Return a list's value as it is shown on screen and exported."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(value)
    return "" if value is None else str(value)
