"""Django system checks that tell whoever adds a card field what is still wrong with it."""

from typing import Any

from django.core import checks

from cards.actions.calls import CallFields
from cards.changes import What
from cards.fields import FIELDS, ORIGINAL_FIELDS
from cards.formats import FIXED_COLUMNS
from cards.models import Card
from cards.vocabulary import ASSIGNMENT_DETAILS
from dispatchfallback.core import hooks
from dispatchfallback.core.actions.fields import Envelope


def check_card_fields(**_: Any) -> list[checks.Error]:
    errors = []
    model_fields = {field.name for field in Card._meta.get_fields()}
    for name in FIELDS:
        if name not in ORIGINAL_FIELDS and name in _names_in_use():
            message = f"The card field “{name}” has a name that actions or files use for something else."
            errors.append(checks.Error(message, hint="Choose another name.", id="cards.E001"))
        elif name not in model_fields:
            hint = f'Add `{name} = _text("{name}")` to Card in cards/models/cards.py.'
            errors.append(checks.Error(f"The card field “{name}” has no column.", hint=hint, id="cards.E002"))
    return errors


def _names_in_use() -> set[str]:
    """The names that share an action, a file or the journal with a card's fields."""
    call_fields = CallFields.base_fields
    in_actions = {
        name
        for action in hooks.actions.values()
        if issubclass(action.form, CallFields)
        for name, field in action.form.base_fields.items()
        if field is not call_fields.get(name)
    }
    return {*in_actions, *Envelope.base_fields, *What, *ASSIGNMENT_DETAILS, *FIXED_COLUMNS}
