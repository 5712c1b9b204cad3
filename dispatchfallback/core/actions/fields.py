"""Form fields for validating actions."""

import re
from datetime import datetime
from typing import Any

from django import forms

from dispatchfallback.core import clock
from dispatchfallback.core.times.parsing import YEARS


class Text(forms.CharField):
    """A text field that converts every kind of line ending to a newline."""

    default_error_messages = {
        "required": "This cannot be empty.",
        "max_length": "This has %(show_value)d characters, and the limit is %(limit_value)d. Shorten it.",
    }

    def to_python(self, value: Any) -> str:
        return re.sub(r"\r\n?", "\n", super().to_python(value) or "")


class Choice(forms.ChoiceField):
    """One of a fixed set of lowercase names. Letter case and surrounding spaces are ignored."""

    def __init__(self, *names: str, required: bool = True) -> None:
        message = f"Use one of: {', '.join(names)}."
        super().__init__(
            choices=[(name, name) for name in names],
            required=required,
            error_messages={"required": message, "invalid_choice": f"“%(value)s” is not a choice. {message}"},
        )

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").strip().lower()


class Instant(forms.Field):
    """An ISO 8601 time with a UTC offset."""

    def to_python(self, value: Any) -> datetime | None:
        if value in self.empty_values:
            return None
        try:
            moment = datetime.fromisoformat(str(value))
        except ValueError:
            moment = None
        if moment is None or moment.tzinfo is None:
            raise forms.ValidationError("Use ISO 8601 with an offset, such as 2026-03-02T14:05:09-08:00.")
        if moment.year not in YEARS:
            raise forms.ValidationError(f"The year must be from {YEARS[0]} to {YEARS[-1]}.")
        return clock.instant(moment)


class Envelope(forms.Form):
    """The fields that every action has. Each action type's form is a subclass that adds its own."""

    id = forms.UUIDField(
        error_messages=dict.fromkeys(("required", "invalid"), "Give each action its own UUID as its id.")
    )
    type = Text()
    at = Instant(required=False)
    outage = forms.IntegerField(required=False, min_value=1, max_value=2**31 - 1)
    position = Text(required=False, max_length=40)

    def __init__(self, payload: dict[str, Any]) -> None:
        # Django deep-copies every field for each new form, in case the form changes one. Action forms never
        # change their fields, so they skip that slow step and share them.
        vars(self)["base_fields"] = {}
        super().__init__(payload)
        self.fields = type(self).base_fields
