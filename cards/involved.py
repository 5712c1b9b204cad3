"""The people, vehicles and tows on a card. Pure.

`Card.involved` is a list of entries. Each has an `id`, a `kind`, and the fields that were given.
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
    """Such as `Suspect` or `Vehicle`."""
    return entry.get("role") or entry["kind"].capitalize()


def text_of(entry: Mapping[str, str]) -> str:
    """Such as `plate 4ABC123, blue Honda Civic`."""
    names = (name for name in KINDS[entry["kind"]] if name != "role" and entry.get(name))
    return ", ".join(_PREFIXES.get(name, "") + entry[name] for name in names)


def line_of(entry: Mapping[str, str]) -> str:
    return f"{label_of(entry)}: {text_of(entry)}"


def lines_of(entries: Iterable[Mapping[str, str]]) -> list[str]:
    return [line_of(entry) for entry in entries]
