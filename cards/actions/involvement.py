"""Recording people, vehicles and tows on a card."""

from typing import Any

from django import forms

from cards import involved
from cards.actions.forms import OnCard
from cards.actions.work import Work
from cards.models import Card
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text

_LIMITS = {name: field.limit for fields in involved.KINDS.values() for name, field in fields.items()}


def field(name: str) -> Text:
    return Text(required=False, max_length=_LIMITS[name])


class SaveForm(OnCard):
    kind = Choice(*involved.KINDS)
    entry = forms.UUIDField(required=False)
    role = field("role")
    name = field("name")
    description = field("description")
    born = field("born")
    phone = field("phone")
    plate = field("plate")
    vin = field("vin")
    company = field("company")
    destination = field("destination")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if kind_fields := involved.KINDS.get(data.get("kind", "")):
            for name in (name for name in _LIMITS if data.get(name) and name not in kind_fields):
                self.add_error(
                    name, f"A {data['kind']} has no {name} field. Its fields are: {', '.join(kind_fields)}."
                )
            if not self.errors and not any(data[name] for name in kind_fields if name != "role"):
                self.add_error("description", f"Enter something about the {data['kind']}.")
        return data


def add(work: Work, card: Card, kind: str, fields: dict[str, str], was: involved.Entry | None = None) -> None:
    values = {
        name: text.upper() if name in ("plate", "vin") else text for name, text in fields.items() if text
    }
    work.set_involved(card, was, {"id": was["id"] if was else str(work.action.id), "kind": kind, **values})


def _entry(work: Work, card: Card) -> involved.Entry:
    entries: list[involved.Entry] = card.involved
    if matches := [each for each in entries if each["id"] == str(work.data["entry"])]:
        return matches[0]
    raise Conflict({"entry": [f"That person, vehicle or tow is not on {card}. Someone may have removed it."]})


def save(work: Work) -> None:
    """Add an entry, which takes this action's id. If `entry` is sent, replace that whole entry instead."""
    card, kind = work.card(), work.data["kind"]
    was = _entry(work, card) if work.data["entry"] else None
    if not was and len(card.involved) >= involved.MAX_ENTRIES:
        message = (
            f"A card holds at most {involved.MAX_ENTRIES} people, vehicles and tows. Put this in a note."
        )
        raise Invalid({"kind": [message]})
    add(work, card, kind, {name: work.data[name] for name in involved.KINDS[kind]}, was)


class RemoveForm(OnCard):
    entry = forms.UUIDField()


def remove(work: Work) -> None:
    card = work.card()
    work.set_involved(card, _entry(work, card), None)
