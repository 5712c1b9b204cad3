"""Builds the template context for an open card."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.text import Truncator

from cards import flags, history, involved, nearby, timers
from cards.actions import no_units
from cards.actions.signals import no_units_script
from cards.models import Assignment, Card
from cards.paging import status as paging
from cards.radio.gaps import Gaps
from cards.reference import ANY_PRIORITY, Reference
from cards.statuses import STAMPS, STAMPS_IN_ORDER, STATUSES, TIMES
from cards.vocabulary import at_place
from dispatchfallback.core import clock
from outages.procedures import radio_scripts

# For a time this recent, a correction typed without a date is sure to be read as the right day.
RECENT = timedelta(hours=20)
MAX_SPOKEN_NOTE_LENGTH = 80
MAX_PRIORITY_BUTTONS = 8
_BUTTONS = {stamp.name: stamp.button for stamp in STAMPS_IN_ORDER}


@dataclass(frozen=True)
class TimeCell:
    """One of a card's or a unit's times, as a cell that can be clicked to record or correct it."""

    card: Card
    name: str
    assignment: Assignment | None = None

    @property
    def stamp_label(self) -> str:
        return TIMES[self.name]

    @property
    def spoken_label(self) -> str:
        """The board's name for the status that begins at this time, such as "On scene"."""
        return STATUSES[self.name].label if self.name in STATUSES else self.stamp_label

    @property
    def button_label(self) -> str:
        return _BUTTONS.get(self.name, self.spoken_label)

    @property
    def letter(self) -> str:
        return STATUSES[self.name].letter if self.name in STATUSES else ""

    @property
    def label(self) -> str:
        return f"{self.assignment} {self.stamp_label.lower()}" if self.assignment else self.stamp_label

    @property
    def time(self) -> datetime | None:
        time: datetime | None = getattr(self.assignment or self.card, self.name)
        return time

    @property
    def other_day(self) -> bool:
        return self.time is not None and not clock.same_day(self.time, self.card.received)

    @property
    def can_stamp_now(self) -> bool:
        return bool(
            self.assignment
            and not self.assignment.cleared
            and not self.card.closed
            and self.name != "dispatched"
        )

    @property
    def as_typed(self) -> str:
        """The text that the correction box starts with. Saving it unchanged keeps the same instant."""
        moment = self.time or (self.assignment and self.assignment.since) or self.card.received
        local = timezone.localtime(moment)
        day = "" if timedelta() <= clock.now() - moment < RECENT else f"{local:%Y-%m-%d} "
        if self.time is None:
            return day
        which = (" first", " second")[local.fold] if clock.is_repeated(moment) else ""
        return f"{day}{local:%H:%M:%S}{which}"


def read_out(card: Card, reference: Reference) -> str:
    """Returns the dispatch as it is said on the radio: the units, the call, the place and any danger."""
    call_type = reference.call_type(card.call_type)
    call = (call_type and call_type.description) or card.call_type
    in_danger = card.emergency_assignments
    assignments = [
        assignment
        for assignment in card.active_assignments
        if assignment.unit and assignment not in in_danger
    ]
    units = ", ".join(assignment.call_sign for assignment in assignments)
    # Help must go to the unit in danger, so the call's address is left out.
    address = "" if in_danger else card.location
    notes = [note.text for note in card.notes.all() if not note.struck and not in_danger]

    def phrase(name: str, **values: str) -> str:
        return radio_scripts.spoken(radio_scripts.wording(reference.radio, name), values)

    help_lines = [
        phrase("needs_help", unit=str(each), where=at_place(each.whereabouts)) for each in in_danger
    ]
    dispatch = phrase(
        "dispatch",
        units=units,
        call=call or ("" if address or card.priority else "Details to follow"),
        location=address,
        priority=card.priority,
        unit_places=". ".join(f"{each} is {at_place(each.place)}" for each in assignments if each.place),
        caution=phrase("caution").rstrip(".") if reference.hazards.at(card.location) else "",
        note=Truncator(notes[-1]).chars(MAX_SPOKEN_NOTE_LENGTH).rstrip(".") if notes else "",
        card=card.short_number,
    )
    return " ".join([*help_lines, dispatch])


def _no_units_context(card: Card, reference: Reference) -> dict[str, Any]:
    """Returns what the card shows of a Code 10: its script, whether it is in effect, and its answers."""
    radio, alert = reference.radio, no_units.in_effect(card)
    script = no_units_script(radio, card) if radio else ""
    sent = {each.call_sign for each in card.active_assignments}
    return {
        "no_units": alert,
        "no_units_script": script,
        "gaps": Gaps(radio, script).as_json,
        "code_name": alert["name"]
        if alert
        else radio.details["no_units_code"].value
        if radio
        else "The broadcast",
        "answers": [
            (each, datetime.fromisoformat(each["at"]), each["unit"] in sent) for each in card.answers
        ],
    }


def context_for(card: Card) -> dict[str, Any]:
    reference = Reference()
    listed = (name for name in reference.priorities if name != ANY_PRIORITY)
    in_use = {*listed, *(row.priority for row in reference.call_types.values() if row.priority)}
    pages = paging.of_card(card, reference)
    return {
        "card": card,
        "paged_and_removed": pages.removed,
        "urgent": reference.treated_as(card.priority).urgent,
        "lacks_priority": reference.lacks_priority(card.priority),
        "priorities": sorted(in_use, key=reference.rank)[:MAX_PRIORITY_BUTTONS],
        "received": TimeCell(card, "received"),
        "closed": TimeCell(card, "closed"),
        "assignments": [
            (
                assignment,
                [TimeCell(card, stamp, assignment) for stamp in STAMPS],
                timers.assignment_due(assignment, reference),
                pages.by_assignment.get(assignment.pk),
            )
            for assignment in card.units
        ],
        "involved": [
            (
                entry,
                involved.label_of(entry),
                involved.text_of(entry),
                [(name, entry.get(name, "")) for name in involved.KINDS[entry["kind"]]],
            )
            for entry in card.involved
        ],
        "flags": flags.by_kind(flags.flags_of(card, reference)),
        "events": history.events_of(card),
        "read_out": read_out(card, reference),
        "radio": reference.radio,
        "signal": card.signals.filter(lifted=None).first() if card.signalled else None,
        **_no_units_context(card, reference),
        "hazards": reference.hazards.at(card.location),
        "plate_matches": nearby.plate_matches(card),
        "earlier": nearby.earlier_calls(card.location, before=card),
    }
