"""Limits, fixed values and spellings that the rest of `cards` shares. See also `fields` and `statuses`."""

import re
from typing import NamedTuple


class TextField(NamedTuple):
    label: str
    limit: int


NOTE_LIMIT = 10_000
CALL_SIGN_LIMIT = 30
EXTERNAL_ID_LIMIT = 100
# Longer than any site's prefix, so that no real card can have such a number.
DRILL_SERIES = "DRILL"
# The disposition of a card whose opening was undone.
VOID = "ENTERED IN ERROR"
# How the source of a handwritten card begins. Unlike a file's id, that does not tell it from all others.
PAPER = "Paper card"
LOOKOUT_LIMIT = 500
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
# An assignment's `found_as` when the unit put itself on the call, and so has no dispatched time.
SELF_ASSIGNED = "self_assigned"
ACTIVITIES = ("Meal", "Court", "Training", "Station")
DISPATCH = "Dispatch"
# The positions to which a call can be handed off. Any other name is a relay location.
POSITIONS = ("Runner", "EOC dispatcher", "Car dispatcher", "Phone operator", DISPATCH)
CANCELED = "CANCELED"
EMERGENCY_TYPE = "UNIT EMERGENCY"
# A traffic stop takes the first of these that the agency lists as a call type, or else the first of all.
STOP_TYPES = ("TRAFFIC STOP", "TS", "T-STOP", "TSTOP", "VEHICLE STOP", "STOP")


def sign_key(call_sign: str) -> str:
    """The same for `Engine5`, `ENGINE 5` and `engine-5`, which are one unit."""
    return re.sub(r"[\W_]", "", call_sign.upper()) or call_sign


def code(text: str) -> str:
    """One spelling for a call sign or a code, whatever the case and spacing that it came in."""
    return " ".join(text.split()).upper()


def at_place(place: str) -> str:
    """A unit's place, to follow a verb. One that is on its way is not yet at its address."""
    if place.startswith("To "):
        return f"on the way to {place.removeprefix('To ')}"
    has_its_own = re.match(r"(?i)(at|in|on|near|behind|beside|between|inside|outside|under|across) ", place)
    return place if has_its_own else f"at {place or 'an unknown place'}"


def is_mileage_backward(start: str, end: str) -> bool:
    return bool(start and end) and float(end.replace(",", "")) < float(start.replace(",", ""))


def natural_order(text: str) -> str:
    """Puts E2 before E10. It is hexadecimal so that browsers sort it exactly as we do."""
    padded = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(6), text.upper())
    return f"{padded} {text.upper()}".strip().encode().hex()
