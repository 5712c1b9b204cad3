"""Actions that number blank cards, account for unused ones, and type in handwritten ones."""

import json
import re
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone

from cards.actions import calls, handoffs, units
from cards.actions.forms import CallSign, card_text
from cards.actions.work import Work
from cards.changes import What
from cards.fields import CALL_FIELDS
from cards.models import Card, Handoff
from cards.statuses import STAMPS
from cards.vocabulary import DISPATCH, PAPER
from catchup.models import Blank
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Envelope, Text
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import Agency
from dispatchfallback.core.times import parsing
from dispatchfallback.core.times.files import Stamp, read_in_order
from dispatchfallback.core.times.readings import Reading
from dispatchfallback.core.times.typed import FUTURE_TOLERANCE
from outages import queries

MAX_BLANKS = 1000
MAX_UNITS = 100


class PrintForm(Envelope):
    count = forms.IntegerField(min_value=1, max_value=MAX_BLANKS)


def reserve_blanks(work: Work) -> None:
    """Number a new run of blank cards, ready to print."""
    last, prefix = Blank.objects.last(), Agency.current().site_prefix
    first, run = (last.pk + 1, last.run + 1) if last else (1, 1)
    blanks = Blank.objects.bulk_create(
        Blank(pk=serial, number=f"{prefix}P-{serial:04}", run=run, printed=work.action.now)
        for serial in range(first, first + work.data["count"])
    )
    work.outcome.answer |= {"run": run, "first": blanks[0].number, "last": blanks[-1].number}
    work.outcome.changes.append(Change(what="blanks", was=None, value=f"{blanks[0]} to {blanks[-1]}"))


def _find_blank(work: Work, field: str) -> Blank:
    """Find a blank card by its full number, such as `MP-0003`, or by the digits alone, such as `3`."""
    text = work.data[field].upper()
    is_digits = re.fullmatch(r"[0-9]{1,9}", text)
    blank = (Blank.objects.filter(pk=int(text)) if is_digits else Blank.objects.filter(number=text)).first()
    if blank is None:
        raise Invalid(
            {field: [f"No blank card {text} was printed here. For any other paper, leave this empty."]}
        )
    return blank


class AccountForm(Envelope):
    first = Text(max_length=20, error_messages={"required": "Enter the blank card's number."})
    last = Text(required=False, max_length=20)
    reason = Text(
        max_length=200, error_messages={"required": "Enter what happened to it, such as spoiled or unused."}
    )


def account_for_blanks(work: Work) -> None:
    """Record why a range of blank cards will not be typed in."""
    first = _find_blank(work, "first")
    last = _find_blank(work, "last") if work.data["last"] else first
    if not Blank.objects.filter(pk__range=(first.pk, last.pk), card=None).update(reason=work.data["reason"]):
        raise Invalid({"first": [f"There are no unused blank cards from {first} to {last}."]})
    work.outcome.changes.append(Change(what="blanks", was=f"{first} to {last}", value=work.data["reason"]))


def _time_field(*, required: bool = False) -> Text:
    return Text(required=required, max_length=60)


class PaperForm(calls.CallFields):
    blank = Text(required=False, max_length=20)
    date = _time_field(required=True)
    received = _time_field(required=True)
    handed_to = handoffs.Place(required=False)
    relayed = _time_field()
    delivered = _time_field()
    units = Text(required=False, max_length=20_000)
    closed = _time_field()
    disposition = card_text("disposition")
    report_number = card_text("report_number")

    def clean_units(self) -> list[dict[str, str]]:
        try:
            rows = json.loads(self.cleaned_data["units"] or "[]")
            if len(rows) > MAX_UNITS or any(row.keys() - {"unit", *STAMPS} for row in rows):
                raise ValueError
            return [
                {
                    "unit": CallSign(required=False).clean(row.get("unit")),
                    **{name: _time_field().clean(row.get(name)) for name in STAMPS},
                }
                for row in rows
            ]
        except (ValueError, AttributeError, TypeError, RecursionError):
            example = '[{"unit": "1A12", "dispatched": "1432"}]'
            raise forms.ValidationError(
                f"Send up to {MAX_UNITS} rows as JSON text, such as {example}."
            ) from None


class _TimeReader:
    """Reads a paper card's times in order, as the file loader does, so that each gives the next its date."""

    def __init__(self, work: Work) -> None:
        self.agency, self.errors = Agency.current(), dict[str, list[str]]()
        self.today = timezone.localdate(work.action.now)
        self.start: list[Stamp] = []
        day, received = self._parse("date", work.data["date"]), self._parse("received", work.data["received"])
        self.raise_errors()
        assert day is not None
        assert received is not None
        self.start = [(received[0] or day[0], received[1])]

    def _parse(self, field: str, text: str) -> Stamp | None:
        try:
            written = parsing.parse(text)
            if field == "date" and written.day is None:
                raise parsing.UnreadableTime(f"“{text}” is not a date. Enter one such as {self.today}.")
            if field != "date" and written.clock is None:
                raise parsing.UnreadableTime(f"“{text}” has no time. Enter one such as 1432.")
            return self._resolve_date(written.day) if written.day else None, written
        except parsing.UnreadableTime as error:
            self.errors[field] = [str(error)]
            return None

    def _resolve_date(self, written: parsing.WrittenDate) -> date:
        day = written.on_calendar(self.agency.date_order, self.today.year)
        is_last_years = written.year is None and (day - self.today).days > 182
        return written.on_calendar(self.agency.date_order, self.today.year - 1) if is_last_years else day

    def read(self, typed: dict[str, str], suffix: str = "") -> dict[str, Reading]:
        stamps = {
            name: stamp
            for name, text in typed.items()
            if text and (stamp := self._parse(name + suffix, text))
        }
        readings = read_in_order([*self.start, *stamps.values()], self.agency.zone)
        return dict(zip(["received", *stamps], readings, strict=True))

    def raise_errors(self) -> None:
        if self.errors:
            raise Invalid(self.errors)


def enter_paper_card(work: Work) -> None:
    """Create a card from a handwritten one.

    The card is closed if it has a closing time, or if it has a disposition and units that have all cleared.
    Any other card goes on the board.
    """
    data: dict[str, Any] = work.data
    blank = _find_blank(work, "blank") if data["blank"] else None
    if blank and blank.card:
        raise Conflict({"blank": [f"{blank} was already typed in, as {blank.card}."]})
    times = _TimeReader(work)
    card_times = times.read({name: data[name] for name in ("relayed", "delivered", "closed")})
    assignments = [
        (row["unit"], times.read({name: row[name] for name in STAMPS}, f"_{index}"))
        for index, row in enumerate(data["units"], start=1)
        if any(row.values())
    ]
    times.raise_errors()
    received, closed = card_times["received"], card_times.get("closed")
    if received.instant > work.action.now + FUTURE_TOLERANCE:
        raise Invalid(
            {"date": ["That date and time are in the future. Check the date and the time received."]}
        )
    if (
        not closed
        and data["disposition"]
        and assignments
        and all("cleared" in stamps for _, stamps in assignments)
    ):
        closed = max((stamps["cleared"] for _, stamps in assignments), key=lambda reading: reading.instant)
    # A closed card belongs to the outage in which it was written, even if that outage has ended.
    named_outage = queries.outage_by_number(data["outage"]) if data["outage"] and closed else None
    fields = calls.with_list_defaults({name: data[name] for name in CALL_FIELDS}, work.reference)
    card = work.new_card(
        named_outage or work.live_outage(received.instant),
        received,
        external_id=f"{PAPER} {blank or ''}".strip(),
        disposition=work.reference.disposition_code(data["disposition"]),
        report_number=data["report_number"],
        **fields,
    )
    _record_handoff(work, card, card_times)
    for call_sign, stamps in assignments:
        del stamps["received"]
        if call_sign and not closed and "cleared" not in stamps:
            units.prepare_unit(work, card, call_sign, received, "stack")
        work.new_assignment(card, call_sign, stamps)
    if closed:
        work.set_time(card, "closed", closed)
    if blank:
        blank.card, blank.reason = card, ""
        blank.save()
    work.outcome.at = received.instant


def _record_handoff(work: Work, card: Card, times: dict[str, Reading]) -> None:
    relayed, delivered = times.get("relayed") or times.get("delivered"), times.get("delivered")
    if relayed is None:
        if work.data["handed_to"]:
            raise Invalid({"relayed": [f"Enter the time it was relayed to {work.data['handed_to']}."]})
        return
    card.handoff = Handoff.objects.create(
        card=card,
        to=work.data["handed_to"] or DISPATCH,
        relayed=relayed.instant,
        received=delivered.instant if delivered else None,
    )
    card.save(update_fields=["handoff"])
    work.log(card, What.RELAYED, value=str(card.handoff))
