"""Limits, fixed values and spellings that the rest of `cards` shares. See also `fields` and `statuses`."""

import re
from typing import NamedTuple


class TextField(NamedTuple):
    label: str
    limit: int


NOTE_LIMIT = 10_000
CALL_SIGN_LIMIT = 30
EXTERNAL_ID_LIMIT = 100
# This is longer than any site's prefix, so no real card can have a number in this series.
DRILL_SERIES = "DRILL"
# The disposition of a card whose opening was undone.
VOID = "ENTERED IN ERROR"
# The source of every handwritten card starts with this text. Unlike an id from a file, it is not unique.
PAPER = "Paper card"
BOLO_LIMIT = 500
UNIT_DETAILS = {
    "kind": TextField("Kind", 60),
    "district": TextField("District", 60),
    "discipline": TextField("Discipline", 60),
    "channel": TextField("Channel", 60),
    "crew": TextField("Crew", 200),
    "reason": TextField("Reason", 200),
}
# What is recorded of a unit on a call, besides its times.
ASSIGNMENT_DETAILS = {
    "place": TextField("Place", 300),
    "destination": TextField("Destination", 200),
    "start_mileage": TextField("Starting mileage", 10),
    "end_mileage": TextField("Ending mileage", 10),
}
# An assignment's `found_as` when the unit self-assigned, and so has no dispatched time.
SELF_ASSIGNED = "self_assigned"
ACTIVITIES = ("Meal", "Court", "Training", "Station")
DISPATCH = "Dispatch"
# The positions to which a call can be handed off. Any other name is a relay location.
POSITIONS = ("Runner", "EOC dispatcher", "Car dispatcher", "Phone operator", DISPATCH)
CANCELED = "CANCELED"
EMERGENCY_TYPE = "UNIT EMERGENCY"
# A traffic stop gets the first of these that the agency lists as a call type. If none is listed, it gets the
# first.
STOP_TYPES = ("TRAFFIC STOP", "TS", "T-STOP", "TSTOP", "VEHICLE STOP", "STOP")


def sign_key(call_sign: str) -> str:
    """Returns a key that is the same for `Engine5`, `ENGINE 5` and `engine-5`, which are one unit."""
    return re.sub(r"[\W_]", "", call_sign.upper()) or call_sign


def code(text: str) -> str:
    """Normalizes a call sign or a code to uppercase with single spaces."""
    return " ".join(text.split()).upper()


def at_place(place: str) -> str:
    """Returns a unit's place as a phrase, such as "at 12 Oak St" or "on the way to Mercy"."""
    if place.startswith("To "):
        return f"on the way to {place.removeprefix('To ')}"
    has_preposition = re.match(
        r"(?i)(at|in|on|near|behind|beside|between|inside|outside|under|across) ", place
    )
    return place if has_preposition else f"at {place or 'an unknown place'}"


def is_mileage_backward(start: str, end: str) -> bool:
    return bool(start and end) and float(end.replace(",", "")) < float(start.replace(",", ""))


def natural_order(text: str) -> str:
    """Returns a sort key that puts E2 before E10. It is hexadecimal so that browsers sort it the same way."""
    padded = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(6), text.upper())
    return f"{padded} {text.upper()}".strip().encode().hex()


def station_key(name: str) -> str:
    """Returns the same key for Station 1, STA 01 and 1."""
    return re.sub(r"^(?:FIRESTATION|STATION|STA|STN|FS)?0*(?=[0-9])", "", sign_key(name))
