"""A call, as CAD is to hold it, and the lines that put it there. Pure."""

import re
import unicodedata
from collections.abc import Iterator
from datetime import datetime
from typing import NotRequired, TypedDict
from zoneinfo import ZoneInfo

from catchup.cad.profiles import SLOT, SLOTS, TIME_PART, TIME_PARTS, TIME_SLOTS, Profile


class Turn(TypedDict):
    unit: str
    times: dict[str, str]
    is_self_assigned: NotRequired[bool]
    """It put itself on the call, and so has no dispatched time."""
    transport: NotRequired[dict[str, str]]
    """Whichever it has of `destination`, `start_mileage` and `end_mileage`."""
    places: NotRequired[list[list[str]]]
    """Each change of place as its time, which is empty if unknown, and the place."""


class Call(TypedDict):
    """A card with those attached to it, at one moment. This is stored, so keys are only ever added.

    Version 0.1 stored none of the keys that are not required. `calls.up_to_date` fills them in.
    """

    cards: list[str]
    source: str
    is_in_cad: bool
    received: str
    closed: str | None
    fields: dict[str, str]
    turns: list[Turn]
    """The primary first, as the card has it."""
    is_primary_chosen: bool
    notes: list[list[str]]
    """Each as its time and its text."""
    remarks: list[list[str]]
    flags: list[str]
    involved: NotRequired[list[dict[str, str]]]
    """People, vehicles and tows, as in `Card.involved`."""


class Piece(TypedDict):
    """One thing to copy or scan."""

    label: str
    text: str
    is_command: bool


def began(turn: Turn) -> str:
    """When it was dispatched or put itself on the call, or empty if that is not known."""
    own = min(turn["times"].values(), default="") if turn.get("is_self_assigned") else ""
    return turn["times"].get("dispatched", own)


def turns_of(call: Call, profile: Profile) -> list[Turn]:
    """With the primary first, as this CAD has it."""
    turns = call["turns"] or [Turn(unit="", times={"cleared": call["closed"]} if call["closed"] else {})]
    there = [turn for turn in turns if "arrived" in turn["times"]]
    if profile.primary == "arrived" and there and not call["is_primary_chosen"]:
        first = min(there, key=lambda turn: turn["times"]["arrived"])
        return [first, *(turn for turn in turns if turn is not first)]
    return turns


def lines_for(call: Call, profile: Profile, zone: ZoneInfo, *, amending: bool) -> list[Piece]:
    primary, *backing = turns_of(call, profile)
    if profile.cleared == "card":
        times = {name: time for name, time in primary["times"].items() if name != "cleared"}
        primary = Turn(
            unit=primary["unit"], times=times | ({"cleared": call["closed"]} if call["closed"] else {})
        )
    return [
        piece
        for layout, turn in (
            ("amend" if amending else "closed", primary),
            *(("backing", each) for each in backing),
        )
        for piece in _filled(profile, layout, _values(call, turn, profile, zone))
    ]


def _values(call: Call, turn: Turn, profile: Profile, zone: ZoneInfo) -> dict[str, str]:
    start = datetime.fromisoformat(call["received"]).astimezone(zone)
    texts = call["fields"] | {"card": call["cards"][0], "unit": turn["unit"]}
    values = {slot: profile.translate(slot, texts.get(slot, "")) for slot in SLOTS}
    values["received"] = _written(start, profile.received_format)
    for slot in TIME_SLOTS:
        if slot in turn["times"]:
            time = datetime.fromisoformat(turn["times"][slot]).astimezone(zone)
            values[slot] = _written(
                time, profile.same_day_format if time.date() == start.date() else profile.other_day_format
            )
    return values


def _written(time: datetime, pattern: str) -> str:
    return TIME_PART.sub(lambda part: time.strftime(TIME_PARTS[part[0]]), pattern)


def _filled(profile: Profile, name: str, values: dict[str, str]) -> Iterator[Piece]:
    def fill(text: str, mark: str = "") -> str:
        return one_line(SLOT.sub(lambda slot: _without(mark, values[slot[1]]), text))

    for label, parts in profile.layouts(name):
        if not label:
            slots = [fill(part, profile.mark) or profile.empty for part in parts]
            yield Piece(label=fill("{unit}") or "Times", text=profile.separator.join(slots), is_command=True)
        elif text := profile.separator.join(filter(None, map(fill, parts))):
            yield Piece(label=fill(label), text=text, is_command=False)


def _without(mark: str, text: str) -> str:
    """No text on a card may add a slot, even where CAD takes a wide comma for a comma."""
    if not mark:
        return text
    text = one_line(unicodedata.normalize("NFKC", text))
    return one_line(text.replace(mark, "_" if mark == " " else " "))


def one_line(text: str) -> str:
    """The text with nothing in it that a terminal would take as Enter, Tab or any other key."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())
