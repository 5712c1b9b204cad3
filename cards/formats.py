"""Writes cards as JSON and CSV, and words a unit's transport for every export and printout.

Agencies' scripts read the JSON and the CSV, so keys and columns may be added but never changed or removed.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from cards import flags, involved
from cards.fields import FIELDS, ORIGINAL_FIELDS
from cards.models import Assignment, Card
from cards.reference import Reference
from cards.statuses import STAMP_HEADINGS, STAMPS
from cards.vocabulary import PAPER
from dispatchfallback.core import clock
from dispatchfallback.core.tables import csv_files

# A file with all of these columns is this program's own export, from any release.
ORIGINAL_CSV_COLUMNS = (
    "number",
    "external_id",
    "received",
    *ORIGINAL_FIELDS,
    "unit",
    *STAMPS,
    "closed",
    "notes",
    "flags",
    "origin",
)
# The column for each of an assignment's details. One called "place" would be loaded as a call's location.
DETAIL_COLUMNS = {
    "place": "unit_place",
    "destination": "transport_destination",
    "start_mileage": "start_mileage",
    "end_mileage": "end_mileage",
}
FIXED_COLUMNS = (
    *ORIGINAL_CSV_COLUMNS,
    "involved",
    "incomplete",
    "off_board",
    *DETAIL_COLUMNS.values(),
    "self_assigned",
)
# A new field's column is added at the end automatically. Put any other new column after the released fields.
CSV_COLUMNS = (*FIXED_COLUMNS, *(name for name in FIELDS if name not in ORIGINAL_FIELDS))
YES = "yes"


def transport_text(details: Mapping[str, str]) -> str:
    """Returns text such as `to County Jail, starting mileage 48213`, or an empty string if there is none."""
    words = {"destination": "to", "start_mileage": "starting mileage", "end_mileage": "ending mileage"}
    return ", ".join(f"{word} {details[name]}" for name, word in words.items() if details.get(name))


def stamp_labels(details: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """Returns the label for each time on a card whose assignments have these details.

    A transport may end at a jail, so a card with a destination or mileage says "At destination". Any other
    card says "At hospital", as version 0.1 does.
    """
    is_described = any(map(transport_text, details))
    return STAMP_HEADINGS if is_described else STAMPS


def is_undispatched(assignment: Assignment) -> bool:
    """Whether the unit self-assigned, and nobody has entered a dispatched time for it since."""
    return assignment.is_self_assigned and not assignment.dispatched


def as_json(card: Card, reference: Reference) -> dict[str, Any]:
    return {
        "number": card.number,
        "external_id": card.external_id or None,
        "outage": card.outage_id,
        **{name: getattr(card, name) for name in FIELDS},
        "report_number": card.report_number or None,
        "origin": card.origin,
        "in_cad": card.in_cad,
        "off_board": card.off_board,
        "incomplete": card.incomplete,
        "diverted": card.diverted,
        "involved": card.involved,
        "handoffs": [
            {"to": handoff.to, "relayed": clock.iso(handoff.relayed), "received": clock.iso(handoff.received)}
            for handoff in (card.handoffs.all() if card.handoff else ())
        ],
        "attached_to": card.attached_to.number if card.attached_to else None,
        "linked": [other.number for other in card.linked.all()],
        "received": clock.iso(card.received),
        "entered": clock.iso(card.entered),
        "closed": clock.iso(card.closed),
        "notes": [
            {
                "id": str(note.added_by),
                "text": note.text,
                "at": clock.iso(note.at),
                "user": note.username,
                "struck": note.struck,
            }
            for note in card.notes.all()
        ],
        "flags": list(dict.fromkeys(flag.code for flag in flags.flags_of(card, reference))),
        "units": [_unit_as_json(assignment) for assignment in card.units],
    }


def _unit_as_json(assignment: Assignment) -> dict[str, Any]:
    """Keys that version 0.1 lacked appear only when they have a value, so other units' JSON is unchanged."""
    return {
        "unit": assignment.call_sign,
        **{stamp: clock.iso(time) for stamp, time in assignment.times.items()},
        **assignment.details,
        **({"self_assigned": True} if assignment.is_self_assigned else {}),
    }


def json_file(cards: Iterable[Card]) -> bytes:
    reference = Reference()
    # The output is ASCII, so that a script reads it correctly whatever its platform's default encoding is.
    return (json.dumps({"cards": [as_json(card, reference) for card in cards]}, indent=1) + "\n").encode()


def csv_file(cards: Iterable[Card]) -> bytes:
    """Writes one row per unit, or one row for a card with no units. `load cards` can read the result."""
    reference = Reference()
    return csv_files.write(CSV_COLUMNS, (row for card in cards for row in _rows(as_json(card, reference))))


def _rows(values: dict[str, Any]) -> Iterator[list[str]]:
    if (values["external_id"] or PAPER).startswith(PAPER):
        values["external_id"] = values["number"]
    values["flags"] = " ".join(values["flags"])
    values["notes"] = "\n".join(note["text"] for note in values["notes"] if not note["struck"])
    values["involved"] = "\n".join(involved.lines_of(values["involved"]))
    for unit in values["units"] or [{}]:
        row = values | {DETAIL_COLUMNS.get(name, name): value for name, value in unit.items()}
        yield [YES if row.get(column) is True else row.get(column) or "" for column in CSV_COLUMNS]
