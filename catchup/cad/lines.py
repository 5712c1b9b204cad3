"""The stored form of a call, and the lines that enter it into CAD. This module does not use the database."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import datetime
from typing import NotRequired, TypedDict
from zoneinfo import ZoneInfo

from catchup.cad.profiles import SLOT, SLOTS, TIME_PART, TIME_PARTS, TIME_SLOTS, Profile


class CallAssignment(TypedDict):
    """One unit's assignment to a call."""

    unit: str
    times: dict[str, str]
    is_self_assigned: NotRequired[bool]
    """Whether the unit put itself on the call, and so has no dispatched time."""
    transport: NotRequired[dict[str, str]]
    """The `destination`, `start_mileage` and `end_mileage`. Empty ones are left out."""
    places: NotRequired[list[list[str]]]
    """Each change of place as `[time, place]`. The time is empty if it is unknown."""


class Call(TypedDict):
    """A snapshot of a card and the cards attached to it. It is stored, so keys may only be added.

    Version 0.1 did not store the `NotRequired` keys. `calls.upgrade_call` fills them in.
    """

    cards: list[str]
    source: str
    is_in_cad: bool
    received: str
    closed: str | None
    fields: dict[str, str]
    turns: list[CallAssignment]
    """The units' assignments, starting with the card's primary unit."""
    is_primary_chosen: bool
    notes: list[list[str]]
    """Each note as `[time, text]`."""
    remarks: list[list[str]]
    flags: list[str]
    involved: NotRequired[list[dict[str, str]]]
    """People, vehicles and tows, as in `Card.involved`."""


class Piece(TypedDict):
    """One piece of text to copy or scan into CAD, such as an address or a command."""

    label: str
    text: str
    is_command: bool


def start_time(assignment: CallAssignment) -> str:
    """Return when the unit was dispatched or put itself on the call, or "" if that is unknown."""
    self_assigned_at = (
        min(assignment["times"].values(), default="") if assignment.get("is_self_assigned") else ""
    )
    return assignment["times"].get("dispatched", self_assigned_at)


def assignments_of(call: Call, profile: Profile) -> list[CallAssignment]:
    """Return the call's assignments, starting with the unit that the CAD profile treats as primary."""
    assignments = call["turns"] or [
        CallAssignment(unit="", times={"cleared": call["closed"]} if call["closed"] else {})
    ]
    on_scene = [assignment for assignment in assignments if "arrived" in assignment["times"]]
    if profile.primary == "arrived" and on_scene and not call["is_primary_chosen"]:
        first = min(on_scene, key=lambda assignment: assignment["times"]["arrived"])
        return [first, *(assignment for assignment in assignments if assignment is not first)]
    return assignments


def lines_for(call: Call, profile: Profile, zone: ZoneInfo, *, amending: bool) -> list[Piece]:
    """Return the lines for every unit on the call. `amending` means that CAD already has the incident."""
    primary, *backup_units = assignments_of(call, profile)
    if profile.cleared == "card":
        times = {name: time for name, time in primary["times"].items() if name != "cleared"}
        primary = CallAssignment(
            unit=primary["unit"], times=times | ({"cleared": call["closed"]} if call["closed"] else {})
        )
    return [
        piece
        for layout, assignment in (
            ("amend" if amending else "closed", primary),
            *(("backing", backup) for backup in backup_units),
        )
        for piece in _fill_layout(profile, layout, _slot_values(call, assignment, profile, zone))
    ]


def _slot_values(call: Call, assignment: CallAssignment, profile: Profile, zone: ZoneInfo) -> dict[str, str]:
    start = datetime.fromisoformat(call["received"]).astimezone(zone)
    texts = call["fields"] | {"card": call["cards"][0], "unit": assignment["unit"]}
    values = {slot: profile.translate(slot, texts.get(slot, "")) for slot in SLOTS}
    values["received"] = _format_time(start, profile.received_format)
    for slot in TIME_SLOTS:
        if slot in assignment["times"]:
            time = datetime.fromisoformat(assignment["times"][slot]).astimezone(zone)
            values[slot] = _format_time(
                time, profile.same_day_format if time.date() == start.date() else profile.other_day_format
            )
    return values


def _format_time(time: datetime, pattern: str) -> str:
    return TIME_PART.sub(lambda part: time.strftime(TIME_PARTS[part[0]]), pattern)


def _fill_layout(profile: Profile, name: str, values: dict[str, str]) -> Iterator[Piece]:
    def fill(text: str, mark: str = "") -> str:
        return one_line(SLOT.sub(lambda slot: _strip_separator(mark, values[slot[1]]), text))

    for label, parts in profile.layouts(name):
        if not label:
            slots = [fill(part, profile.mark) or profile.empty for part in parts]
            yield Piece(label=fill("{unit}") or "Times", text=profile.separator.join(slots), is_command=True)
        elif text := profile.separator.join(filter(None, map(fill, parts))):
            yield Piece(label=fill(label), text=text, is_command=False)


def _strip_separator(mark: str, text: str) -> str:
    """Replace the separator in a card's text, so that the text cannot add a slot to a command.

    The text is normalized first, because CAD may treat a full-width comma as a comma.
    """
    if not mark:
        return text
    text = one_line(unicodedata.normalize("NFKC", text))
    return one_line(text.replace(mark, "_" if mark == " " else " "))


def one_line(text: str) -> str:
    """Return the text without any character that a terminal would treat as Enter, Tab or another key."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())
