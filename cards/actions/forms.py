"""Fields that several card actions share."""

from typing import Any

from django import forms

from cards import vocabulary
from dispatchfallback.core.actions.fields import Envelope, Text


def card_text(name: str) -> Text:
    return Text(required=False, max_length=vocabulary.FIELDS[name].limit)


class CallSign(Text):
    def __init__(self, *, required: bool = True) -> None:
        super().__init__(
            required=required,
            max_length=vocabulary.CALL_SIGN_LIMIT,
            error_messages={"required": "Give the unit's call sign."},
        )

    def to_python(self, value: Any) -> str:
        return vocabulary.code(super().to_python(value))


class OnCard(Envelope):
    card = Text(max_length=60, error_messages={"required": "Give the card's number."})


class OnUnit(OnCard):
    """`assignment` picks one turn exactly, where a unit has had two on a card or has no name."""

    unit = CallSign(required=False)
    assignment = forms.IntegerField(required=False)
