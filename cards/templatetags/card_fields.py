"""Template tags that draw a card's fields and statuses from `cards.fields` and `cards.statuses`."""

from typing import Any

from django import template
from django.utils.html import format_html_join, json_script
from django.utils.safestring import SafeString

from cards.fields import DETAILS, FIELDS, CardField
from cards.models import Card
from cards.statuses import SPOKEN_STAMPS, STAMPS_IN_ORDER, STATUSES

register = template.Library()


@register.simple_tag
def detail_fields() -> tuple[CardField, ...]:
    return DETAILS


@register.inclusion_tag("cards/field_input.html")
def field_input(name: str, *, autofocus: bool = False) -> dict[str, Any]:
    """An empty, labeled box for one field of a new call."""
    return {"field": FIELDS[name], "autofocus": autofocus}


@register.inclusion_tag("cards/field_button.html")
def field_button(card: Card, name: str, *, is_labeled: bool = False) -> dict[str, Any]:
    """A field's value, which opens an editor when it is clicked."""
    return {"name": name, "label": FIELDS[name].label, "value": getattr(card, name), "is_labeled": is_labeled}


@register.simple_tag
def stamp_options(first: str, last: str) -> SafeString:
    """An <option> for each of a unit's times from `first` to `last`."""
    names = list(SPOKEN_STAMPS)
    chosen = names[names.index(first) : names.index(last) + 1]
    return format_html_join(
        "", '<option value="{}">{}</option>', ((name, SPOKEN_STAMPS[name]) for name in chosen)
    )


@register.simple_tag
def status_legend() -> SafeString:
    """Each status's letter and its meaning."""
    pairs = ((status.letter, status.short_label or status.label.lower()) for status in STATUSES.values())
    return format_html_join(" ", "<span>{} {}</span>", pairs)


@register.simple_tag
def card_description() -> SafeString:
    """The fields and statuses as JSON, for static/cards/description.js."""
    fields = [
        {
            "name": field.name,
            "label": field.label,
            "group": field.group.name.lower(),
            "isPhoneNumber": field.is_phone_number,
            "isMultiline": field.is_multiline,
            "hasSuggestions": field.has_suggestions,
        }
        for field in FIELDS.values()
    ]
    stamps = [
        {"name": stamp.name, "button": stamp.button, "usualNext": stamp.usual_next}
        for stamp in STAMPS_IN_ORDER
    ]
    statuses = {name: status._asdict() for name, status in STATUSES.items()}
    return json_script({"fields": fields, "stamps": stamps, "statuses": statuses}, "card-description")
