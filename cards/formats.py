"""Cards as JSON and as CSV. Agencies script against both, so keys and columns are only ever added."""

import csv
import io
import json
from collections.abc import Iterable
from typing import Any

from cards import flags
from cards.models import Card
from cards.vocabulary import FIELDS, STAMPS
from dispatchfallback.core import clock, tables

CSV_COLUMNS = ("number", "external_id", "received", *FIELDS, "unit", *STAMPS, "closed", "notes", "flags")


def as_json(card: Card) -> dict[str, Any]:
    return {
        "number": card.number,
        "external_id": card.external_id or None,
        "outage": card.outage_id,
        **{name: getattr(card, name) for name in FIELDS},
        "report_number": card.report_number or None,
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
        "flags": flags.codes_of(card),
        "units": [
            {"unit": unit.call_sign, **{stamp: clock.iso(time) for stamp, time in unit.times.items()}}
            for unit in card.units
        ],
    }


def json_file(cards: Iterable[Card]) -> bytes:
    # ASCII, so that a script reads it rightly whatever its platform's default encoding.
    return (json.dumps({"cards": [as_json(card) for card in cards]}, indent=1) + "\n").encode()


def csv_file(cards: Iterable[Card]) -> bytes:
    """One row per unit, or one for a card with none, under the names that `load cards` knows."""
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(CSV_COLUMNS)
    for card in cards:
        values = as_json(card)
        values["external_id"] = card.external_id or card.number
        values["flags"] = " ".join(values["flags"])
        values["notes"] = "\n".join(note["text"] for note in values["notes"] if not note["struck"])
        for unit in values["units"] or [{}]:
            row = values | unit
            writer.writerow(tables.guard_cell(row.get(column) or "") for column in CSV_COLUMNS)
    text = file.getvalue()
    # Without the mark Excel garbles accents; with it some scripts misread the first column's name.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
