"""Fields that several card actions share."""

import re
from typing import Any

from django import forms

from cards import vocabulary
from cards.fields import FIELDS
from dispatchfallback.core.actions.fields import Envelope, Text

MILEAGE = r"([0-9]{1,7}|[0-9]{1,3},[0-9]{3})(\.[0-9]{1,2})?"


def card_text(name: str) -> Text:
    return Text(required=False, max_length=FIELDS[name].limit)


class CallSign(Text):
    def __init__(self, *, required: bool = True) -> None:
        super().__init__(
            required=required,
            max_length=vocabulary.CALL_SIGN_LIMIT,
            error_messages={"required": "Enter the unit's call sign."},
        )

    def to_python(self, value: Any) -> str:
        return vocabulary.code(super().to_python(value))


class Confirmable(Envelope):
    """A sender that includes `confirmed`, even empty, must confirm a risky step. See `Work.ask`."""

    confirmed = Text(required=False, max_length=2000)


class Mileage(Text):
    def __init__(self) -> None:
        super().__init__(required=False, max_length=10)

    def to_python(self, value: Any) -> str:
        text = super().to_python(value)
        if text and not re.fullmatch(MILEAGE, text):
            raise forms.ValidationError("Enter the odometer reading as a number, such as 48213 or 213.5.")
        return text.replace(",", "")


def detail_text(name: str, *, required: bool = False) -> Text:
    return Text(required=required, max_length=vocabulary.ASSIGNMENT_DETAILS[name].limit)


class OnCard(Envelope):
    card = Text(max_length=60, error_messages={"required": "Enter the card number."})


class OnUnit(OnCard):
    """Names a unit on a card.

    `assignment` is the id of one assignment. It is needed when a unit has been on the card twice or has no
    call sign.
    """

    unit = CallSign(required=False)
    assignment = forms.IntegerField(required=False)
