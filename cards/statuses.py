"""A unit's statuses and the times that are recorded for it on a call, each declared once."""

from typing import NamedTuple


class Status(NamedTuple):
    """What a unit is doing now. Each status also has one color, in static/core/tokens.css."""

    label: str
    letter: str
    short_label: str = ""
    """For the legend under the unit list, if the label is too long for it."""


class Stamp(NamedTuple):
    """One of the times recorded for a unit on a call."""

    name: str
    """The name of its `Assignment` field, JSON key, CSV column and CAD slot."""
    label: str
    """What exports and flags call the time."""
    button: str
    status: Status | None
    """The status that begins at this time. Clearing begins none, since the unit has left the call."""
    usual_next: str
    column_names: str
    """What other systems' files call it, likeliest first and separated by commas."""


# In the order in which they should happen.
STAMPS_IN_ORDER = (
    Stamp(
        name="dispatched",
        label="Dispatched",
        button="Dispatched",
        status=Status("Dispatched", "D"),
        usual_next="en_route",
        column_names="dispatched, dispatch, assigned, ord, dt",
    ),
    Stamp(
        name="en_route",
        label="En route",
        button="En route",
        status=Status("En route", "E"),
        usual_next="arrived",
        column_names="en route, responding, mob, enr, et",
    ),
    Stamp(
        name="arrived",
        label="Arrived",
        button="On scene",
        status=Status("On scene", "S"),
        usual_next="cleared",
        column_names="arrived, arrival, arrive, on scene, at scene, in attendance, ia",
    ),
    Stamp(
        name="transporting",
        label="Transporting",
        button="Transport",
        status=Status("Transporting", "T", "transport"),
        usual_next="at_hospital",
        column_names="transporting, transport, left scene, leave scene, depart scene, ls",
    ),
    Stamp(
        name="at_hospital",
        label="At hospital",
        button="At dest.",
        status=Status("At destination", "H", "at dest."),
        usual_next="cleared",
        column_names="at hospital, hospital arrival, at destination, ah",
    ),
    Stamp(
        name="cleared",
        label="Cleared",
        button="Clear",
        status=None,
        usual_next="",
        column_names="cleared, clear, available, in service, mav, ct, closed, close",
    ),
)

STATUSES = {
    "available": Status("Available", "A"),
    **{stamp.name: stamp.status for stamp in STAMPS_IN_ORDER if stamp.status},
    "busy": Status("Busy", "B"),
    "out": Status("Out of service", "X", "out"),
    "off": Status("Off duty", "O", "off"),
    "in_cad": Status("On a call in CAD", "C", "in CAD"),
}

STAMPS = {stamp.name: stamp.label for stamp in STAMPS_IN_ORDER}
TIMES = {"received": "Received", **STAMPS, "closed": "Closed"}
"""Every time on a card: its own two, and each unit's."""
NEXT_STAMP = {stamp.name: stamp.usual_next for stamp in STAMPS_IN_ORDER if stamp.usual_next}
SPOKEN_STAMPS = {stamp.name: (stamp.status or stamp).label for stamp in STAMPS_IN_ORDER}
"""Each time as it is said on the radio, such as "On scene" for `arrived`."""
STAMP_HEADINGS = STAMPS | {"at_hospital": STATUSES["at_hospital"].label}
"""The heading over each time in a table. A transport may end at a jail as well as at a hospital."""
