"""Cards as JSON and as CSV. Agencies script against both, so keys and columns are only ever added."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from cards import flags
from cards.models import Card
from cards.reference import Reference
from cards.vocabulary import FIELDS, PAPER, STAMPS
from dispatchfallback.core import clock
from dispatchfallback.core.tables import csv_files

CSV_COLUMNS = (
    "number",
    "external_id",
    "received",
    *FIELDS,
    "unit",
    *STAMPS,
    "closed",
    "notes",
    "flags",
    "origin",
)


def as_json(card: Card, reference: Reference) -> dict[str, Any]:
    return {
        "number": card.number,
        "external_id": card.external_id or None,
        "outage": card.outage_id,
        **{name: getattr(card, name) for name in FIELDS},
        "report_number": card.report_number or None,
        "origin": card.origin,
        "in_cad": card.in_cad,
        "diverted": card.diverted,
        "handoffs": [
            {"to": each.to, "relayed": clock.iso(each.relayed), "received": clock.iso(each.received)}
            for each in (card.handoffs.all() if card.handoff else ())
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
        "units": [
            {"unit": unit.call_sign, **{stamp: clock.iso(time) for stamp, time in unit.times.items()}}
            for unit in card.units
        ],
    }


def json_file(cards: Iterable[Card]) -> bytes:
    reference = Reference()
    # ASCII, so that a script reads it rightly whatever its platform's default encoding.
    return (json.dumps({"cards": [as_json(card, reference) for card in cards]}, indent=1) + "\n").encode()


def csv_file(cards: Iterable[Card]) -> bytes:
    """One row per unit, or one for a card with none, under the names that `load cards` knows."""
    reference = Reference()
    return csv_files.write(CSV_COLUMNS, (row for card in cards for row in _rows(as_json(card, reference))))


def _rows(values: dict[str, Any]) -> Iterator[list[str]]:
    if (values["external_id"] or PAPER).startswith(PAPER):
        values["external_id"] = values["number"]
    values["flags"] = " ".join(values["flags"])
    values["notes"] = "\n".join(note["text"] for note in values["notes"] if not note["struck"])
    for unit in values["units"] or [{}]:
        row = values | unit
        yield [row.get(column) or "" for column in CSV_COLUMNS]
