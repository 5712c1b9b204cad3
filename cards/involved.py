"""The people, vehicles and tows on a card. This module does not use the database.

`Card.involved` is a list of entries. Each has an `id`, a `kind`, and the fields that were filled in. The
texts built here are stored in catch-up entries and appear in exports, so they must not be reworded.
"""

from collections.abc import Iterable, Mapping

from cards.vocabulary import TextField

Entry = dict[str, str]

KINDS = {
    "person": {
        "role": TextField("Role", 40),
        "name": TextField("Name", 200),
        "description": TextField("Description", 500),
        "born": TextField("Date of birth", 40),
        "phone": TextField("Phone", 60),
    },
    "vehicle": {
        "plate": TextField("Plate", 30),
        "description": TextField("Description", 500),
        "vin": TextField("VIN", 30),
    },
    "tow": {
        "plate": TextField("Plate", 30),
        "company": TextField("Tow company", 200),
        "description": TextField("Vehicle and reason", 500),
        "destination": TextField("Towed to", 200),
    },
}
ROLES = ("Suspect", "Victim", "Witness", "Driver", "Passenger", "Patient", "Arrested", "Missing", "Owner")
MAX_ENTRIES = 100
_PREFIXES = {"born": "DOB ", "phone": "phone ", "plate": "plate ", "vin": "VIN ", "destination": "to "}


def label_of(entry: Mapping[str, str]) -> str:
    """Returns the entry's role or kind, such as `Suspect` or `Vehicle`."""
    return entry.get("role") or entry["kind"].capitalize()


def text_of(entry: Mapping[str, str]) -> str:
    """Returns the entry's fields on one line, such as `plate 4ABC123, blue Honda Civic`."""
    names = (name for name in KINDS[entry["kind"]] if name != "role" and entry.get(name))
    return ", ".join(_PREFIXES.get(name, "") + entry[name] for name in names)


def line_of(entry: Mapping[str, str]) -> str:
    return f"{label_of(entry)}: {text_of(entry)}"


def lines_of(entries: Iterable[Mapping[str, str]]) -> list[str]:
    return [line_of(entry) for entry in entries]
