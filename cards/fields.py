"""The text fields of a card, each declared once.

Forms, history, search, the loader, exports, PDFs, CAD slots and the browser code all work from `FIELDS`.
CONTRIBUTING.md shows how to add one.
"""

from dataclasses import dataclass
from enum import Enum, auto


class Group(Enum):
    """Where screens and paper put a field."""

    MAIN = auto()
    """What the call is and where it is. Each layout gives these a place of their own, by name."""
    DETAIL = auto()
    """Taken with the call. Layouts list these side by side, so a new one appears without a layout change."""
    RECORD = auto()
    """Filled in later, by an action of its own such as closing the card. Layouts place these by name."""


@dataclass(frozen=True, kw_only=True)
class CardField:
    name: str
    """The name of its model field, action field, JSON key, CSV column and CAD slot. It can never change."""
    label: str
    limit: int
    """The most characters that it can hold."""
    group: Group = Group.DETAIL
    column_names: str | None = None
    """What other systems' files call it, likeliest first and separated by commas.

    The default is its name and its label. If this is empty, only our own export or `--map` can fill it.
    """
    example: str = ""
    """A made-up value, for the preview of a CAD profile."""
    in_cad_narrative: bool = True
    """Whether catch-up writes it into CAD's narrative. Turn this off if it always reaches CAD another way."""
    alerts_relay: bool = True
    """Whether a relay that has the call must acknowledge a change to it."""
    played_in_drills: bool = False
    """Whether a drill that replays past calls shows it. It must not identify a real caller."""
    is_phone_number: bool = False
    is_multiline: bool = False
    has_suggestions: bool = False
    """Whether `cards.suggestions` offers entries from the agency's lists while it is typed."""


# Add a new field at the end. This is the order of the fields in CAD's narrative and in exports.
_DECLARED = (
    CardField(
        name="location",
        label="Location",
        limit=300,
        group=Group.MAIN,
        column_names="address, incident address, street address, block address, hundred block location, "
        "location, incident location, place",
        example="12 Alder St",
        in_cad_narrative=False,
        played_in_drills=True,
        has_suggestions=True,
    ),
    CardField(
        name="call_type",
        label="Call type",
        limit=100,
        group=Group.MAIN,
        column_names="call type, incident type, event type, type of call, nature, nature of call, "
        "nature code, problem, final call type, initial call type, initial type description, type",
        example="ALARM",
        in_cad_narrative=False,
        played_in_drills=True,
        has_suggestions=True,
    ),
    CardField(
        name="priority",
        label="Priority",
        limit=20,
        group=Group.MAIN,
        column_names="priority, final priority, call priority, pri, prio, original priority",
        example="2",
        in_cad_narrative=False,
        played_in_drills=True,
    ),
    CardField(
        name="caller_name",
        label="Caller",
        limit=200,
        column_names="caller name, caller, reporting party, rp, rp name, complainant",
        example="Dana Example",
        alerts_relay=False,
    ),
    CardField(
        name="caller_phone",
        label="Phone",
        limit=60,
        column_names="caller phone, phone, phone number, callback, callback number, telephone, rp phone",
        example="555-0100",
        is_phone_number=True,
    ),
    CardField(
        name="narrative",
        label="What happened",
        limit=10_000,
        group=Group.MAIN,
        column_names="narrative, what happened, comments, comment, remarks, details, description",
        example="Rear door alarm",
        played_in_drills=True,
        is_multiline=True,
    ),
    CardField(
        name="district",
        label="District",
        limit=60,
        column_names="district, beat, sector",
        example="North",
        in_cad_narrative=False,
        alerts_relay=False,
        played_in_drills=True,
    ),
    CardField(
        name="disposition",
        label="Disposition",
        limit=100,
        group=Group.RECORD,
        column_names="disposition, call final disposition, final disposition, call disposition, dispo, "
        "disposition code, outcome, event clearance description",
        example="Report taken",
        in_cad_narrative=False,
        alerts_relay=False,
        has_suggestions=True,
    ),
    CardField(
        name="report_number",
        label="Report number",
        limit=60,
        group=Group.RECORD,
        column_names="report number, report no, case number, case no, cr number, cr, general offense number",
        example="26-00123",
        alerts_relay=False,
    ),
    CardField(
        name="cad_number",
        label="CAD number",
        limit=60,
        group=Group.RECORD,
        column_names="",
        example="F260612345",
        in_cad_narrative=False,
        alerts_relay=False,
    ),
)

FIELDS = {field.name: field for field in _DECLARED}
DETAILS = tuple(field for field in _DECLARED if field.group is Group.DETAIL)
CALL_FIELDS = tuple(field.name for field in _DECLARED if field.group is not Group.RECORD)
"""The names of the fields that are taken with a new call."""

ORIGINAL_FIELDS = (
    *("location", "call_type", "priority", "caller_name", "caller_phone", "narrative", "district"),
    *("disposition", "report_number", "cad_number"),
)
"""The fields of version 0.1. Never change this: the CSV's layout and loaded calls' ids depend on it."""
