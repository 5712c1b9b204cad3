"""Form fields for validating actions."""

import re
from datetime import datetime
from typing import Any

from django import forms

from dispatchfallback.core import clock
from dispatchfallback.core.times.spelling import YEARS


class Text(forms.CharField):
    default_error_messages = {
        "required": "This cannot be empty.",
        "max_length": "This has %(show_value)d characters; the most it can hold is %(limit_value)d.",
    }

    def to_python(self, value: Any) -> str:
        return re.sub(r"\r\n?", "\n", super().to_python(value) or "")


class Choice(forms.ChoiceField):
    def __init__(self, *names: str, required: bool = True) -> None:
        message = f"Use one of: {', '.join(names)}."
        super().__init__(
            choices=[(name, name) for name in names],
            required=required,
            error_messages={"required": message, "invalid_choice": f"“%(value)s” is not known. {message}"},
        )

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").strip().lower()


class Instant(forms.Field):
    def to_python(self, value: Any) -> datetime | None:
        if value in self.empty_values:
            return None
        try:
            moment = datetime.fromisoformat(str(value))
        except ValueError:
            moment = None
        if moment is None or moment.tzinfo is None:
            raise forms.ValidationError("Give ISO 8601 with an offset, such as 2026-03-02T14:05:09-08:00.")
        if moment.year not in YEARS:
            raise forms.ValidationError(f"The year must be from {YEARS[0]} to {YEARS[-1]}.")
        return clock.instant(moment)


class Envelope(forms.Form):
    """What every action carries. Each action type's form adds its own fields."""

    id = forms.UUIDField(
        error_messages=dict.fromkeys(("required", "invalid"), "Give each action its own UUID as its id.")
    )
    type = Text()
    at = Instant(required=False)
    outage = forms.IntegerField(required=False, min_value=1, max_value=2**31 - 1)
    position = Text(required=False, max_length=40)

    def __init__(self, payload: dict[str, Any]) -> None:
        # Django would copy every field for each action, in case it is changed. None of these ever is.
        vars(self)["base_fields"] = {}
        super().__init__(payload)
        self.fields = type(self).base_fields
