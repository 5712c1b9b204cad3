"""The form that filters an outage's cards for a page, an export or a printout."""

from collections.abc import Mapping
from datetime import datetime, time
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone

from cards import flags, search
from cards.models import Card, Unit
from cards.reference import Reference
from cards.vocabulary import sign_key
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Invalid
from dispatchfallback.core.models import Agency
from dispatchfallback.core.times import parsing
from dispatchfallback.core.times.readings import readings_on
from dispatchfallback.core.times.typed import read_typed
from outages.models import Outage

STATES = {
    "open": Q(closed=None),
    "closed": Q(closed__isnull=False),
    "flagged": Q(),
    "not-entered": Q(entry__state__in=("waiting", "changed", "batched")),
}


class TypedTimeField(forms.CharField):
    """A typed time. A date alone means the start of that day, or with `is_end` its last second."""

    def __init__(self, *, label: str, is_end: bool = False) -> None:
        hint = forms.TextInput({"placeholder": "1432, or with a date", "class": "narrowest"})
        super().__init__(label=label, required=False, max_length=60, widget=hint)
        self.is_end = is_end
        self.as_of: datetime | None = None

    @staticmethod
    def read_as_of(form: forms.Form, outage: Outage | None) -> None:
        """Makes the form read a time with no date as of the end of a past outage, rather than as of today."""
        for field in form.fields.values():
            if isinstance(field, TypedTimeField) and outage:
                field.as_of = outage.ended

    def clean(self, value: Any) -> datetime | None:
        if not (text := super().clean(value)):
            return None
        agency, now = Agency.current(), self.as_of or clock.now()
        try:
            written = None if text.startswith("-") else parsing.parse(text)
            if not (written and written.day):
                return read_typed(text, now=now, zone=agency.zone, date_order=agency.date_order).instant
            day = written.day.on_calendar(agency.date_order, timezone.localdate(now).year)
        except parsing.UnreadableTime as error:
            raise forms.ValidationError(str(error)) from None
        if written.clock is None:
            return clock.instant(datetime.combine(day, time.max if self.is_end else time.min, agency.zone))
        return readings_on(day, written, agency.zone)[-1 if self.is_end else 0].instant


def _short(label: str, size: int) -> forms.CharField:
    return forms.CharField(label=label, required=False, widget=forms.TextInput({"size": size}))


class CardFilter(forms.Form):
    q = forms.CharField(
        label="Words",
        required=False,
        widget=forms.SearchInput({"placeholder": "Street, caller, phone, note or number", "size": 32}),
    )
    state = forms.ChoiceField(
        required=False,
        choices=[("", "Any"), *((name, name.replace("-", " ").capitalize()) for name in STATES)],
    )
    unit = _short("Unit", 6)
    priority = _short("Priority", 4)
    since = TypedTimeField(label="Received from")
    until = TypedTimeField(label="Received until", is_end=True)

    def __init__(self, typed: Mapping[str, Any], outage: Outage | None) -> None:
        super().__init__(typed)
        TypedTimeField.read_as_of(self, outage)

    def described(self) -> str:
        """Returns the chosen filters in words, for a printout."""
        chosen = {self[name].label: value for name, value in self.checked().items() if value}
        return ", ".join(
            f"{label} {clock.full_text(value) if isinstance(value, datetime) else value}"
            for label, value in chosen.items()
        )

    def checked(self) -> dict[str, Any]:
        """Returns the cleaned data, or raises `Invalid` if the form has errors."""
        if not self.is_valid():
            raise Invalid(
                {
                    name: [f"{self[name].label}: {error}" for error in errors]
                    for name, errors in self.errors.items()
                }
            )
        return self.cleaned_data

    def apply(self, cards: QuerySet[Card, Any]) -> QuerySet[Card, Any]:
        data = self.checked()
        cards = search.matching(cards, data["q"]).filter(STATES.get(data["state"], Q()))
        lookups = {
            "priority__iexact": data["priority"],
            "received__gte": data["since"],
            "received__lte": data["until"],
        }
        cards = cards.filter(**{lookup: value for lookup, value in lookups.items() if value})
        if data["unit"]:
            known = Unit.objects.values_list("call_sign", flat=True).distinct()
            signs = [call_sign for call_sign in known if sign_key(call_sign) == sign_key(data["unit"])]
            cards = cards.filter(pk__in=Card.objects.filter(assignments__unit__call_sign__in=signs))
        if data["state"] == "flagged":
            reference = Reference()
            cards = cards.filter(
                pk__in=[card.pk for card in cards.iterator(500) if flags.flags_of(card, reference)]
            )
        return cards
