"""The agency's layout, its placeholders, and the words of a page about a call."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils import timezone

from cards.fields import FIELDS
from cards.models import Card, PageLayout
from cards.paging import template
from cards.paging.privacy import Redactor
from cards.reference import Reference
from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency

CALLER_FIELDS = ("caller_name", *(name for name, each in FIELDS.items() if each.is_phone_number))
# These are identifiers, and one could look like a phone number.
_NUMBER_FIELDS = ("report_number", "cad_number")
PLACEHOLDERS = {
    "nature": "The call type's description, or else the call type as it was typed",
    "units": "Every unit that is on the call",
    "unit": "The units that this page is for",
    "card": "The card's number",
    "number": "The card's short number, as it is said on the radio",
    "date": "The date on which the call was received",
    "time": "The time at which the call was received",
    "city": "The city that is entered on this page",
    "agency": "Your agency's name",
    "caution": "USE CAUTION, if the address has a hazard",
    "hazards": "The words of each hazard at the address",
    "notes": "The card's notes, newest first",
    **{name: each.label for name, each in FIELDS.items()},
}


class Words(NamedTuple):
    subject: str
    body: str


@dataclass
class Call:
    """What a page can say about a call. `card` need not be saved."""

    card: Card
    units: Sequence[str]
    notes: Sequence[str] = ()
    other_reports: Sequence[Card] = field(default_factory=list)
    """The cards that are attached to this one. Their callers are left out too."""
    is_drill: bool = False

    @classmethod
    def of(cls, card: Card) -> "Call":
        return cls(
            card,
            units=[each.call_sign for each in card.active_assignments if each.unit],
            notes=[note.text for note in reversed(card.notes.all()) if not note.struck],
            other_reports=list(card.attached.all()),
            is_drill=card.outage.is_drill,
        )


def current_layout() -> PageLayout:
    return PageLayout.objects.first() or PageLayout(
        template=template.SHIPPED["plain"].template, subject=template.DEFAULT_SUBJECT
    )


def write(layout: PageLayout, call: Call, paged_units: Sequence[str], reference: Reference) -> Words:
    values = _values(layout, call, reference) | {"unit": ", ".join(paged_units)}
    return Words(
        template.fill(layout.subject, values, is_drill=call.is_drill),
        template.fill(layout.template, values, is_drill=call.is_drill),
    )


def made_up_call(call_type: str = "") -> Call:
    """Return a call for the preview and for a test page. Its story names its caller, as real ones do."""
    card = Card(
        number="M00-0042", received=clock.now(), **{name: each.example for name, each in FIELDS.items()}
    )
    card.call_type = call_type or card.call_type
    card.narrative = f"Made-up call. Rear door alarm; {card.caller_name} has a key, {card.caller_phone}"
    return Call(card, units=["E1", "M1"], notes=["Use the side gate"])


def _values(layout: PageLayout, call: Call, reference: Reference) -> dict[str, str]:
    card, agency = call.card, Agency.current()
    call_type, hazards = reference.call_type(card.call_type), reference.hazards.at(card.location)
    typed = {name: getattr(card, name) for name in FIELDS} | {
        "nature": (call_type and call_type.description) or card.call_type or "Call",
        "location": card.location or "location not known",
        "notes": " / ".join(call.notes),
        "hazards": " / ".join(hazard.text for hazard in hazards),
    }
    if not layout.includes_callers:
        typed = _without_callers(typed, call)
    if call.is_drill:
        # An app may show only the call type, whatever comes first in the page.
        typed |= {name: f"{template.DRILL} {typed[name]}" for name in ("nature", "call_type")}
    received = timezone.localtime(card.received, agency.zone)
    return typed | {
        "units": ", ".join(call.units),
        "card": card.number,
        "number": card.short_number,
        "date": received.strftime("%d/%m/%Y" if agency.date_order == "dmy" else "%m/%d/%Y"),
        "time": f"{received:%H:%M:%S}",
        "city": layout.city,
        "agency": agency.name,
        "caution": "USE CAUTION." if hazards else "",
    }


def _without_callers(typed: dict[str, str], call: Call) -> dict[str, str]:
    reports = [call.card, *call.other_reports]
    redactor = Redactor(
        names=[each.caller_name for each in reports],
        phones=[getattr(each, name) for each in reports for name in CALLER_FIELDS],
        public_text=f"{call.card.location} {typed['nature']}",
    )

    def redact(name: str, text: str) -> str:
        if name in CALLER_FIELDS:
            return ""
        if name in ("notes", "hazards") or (name in FIELDS and FIELDS[name].is_multiline):
            return redactor.from_story(text)
        return text if name in _NUMBER_FIELDS else redactor.from_place(text)

    return {name: redact(name, text) for name, text in typed.items()}
