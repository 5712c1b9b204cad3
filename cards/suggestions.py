"""Suggests values while a field is being typed. Text that is not on a list is always accepted too."""

from collections.abc import Mapping

from rapidfuzz import fuzz

from cards.models import CallType, Disposition
from cards.places.locations import street_being_typed
from cards.reference import Reference
from cards.vocabulary import code

MAX_SHOWN = 8


def for_field(field: str, text: str, reference: Reference) -> dict[str, str]:
    """Returns the field's suggested values, each with a label, most likely first."""
    if field == "location":
        kept, street = street_being_typed(text)
        # Digits alone are a house number that is still being typed.
        is_number = street.strip().isdecimal() and not kept
        return {} if is_number else {kept + name: "" for name in reference.streets.suggest(street)}
    if field == "call_type":
        return _codes(code(text), reference.call_types)
    return _codes(code(text), reference.dispositions) if field == "disposition" else {}


def _codes(typed: str, rows: Mapping[str, CallType | Disposition]) -> dict[str, str]:
    def distance(row: CallType | Disposition) -> float:
        meaning = code(row.description)
        tests = (
            typed in (row.code, meaning),
            row.code.startswith(typed),
            meaning.startswith(typed),
            all(word in f"{row.code} {meaning}" for word in typed.split()),
            any(f" {name} " in f" {typed} " for name in (row.code, meaning) if name),
        )
        if any(tests):
            return tests.index(True)
        return 105 - max(fuzz.ratio(typed, word) for word in (row.code, meaning, *meaning.split()))

    ranked = sorted(((distance(row), len(name), name) for name, row in rows.items() if name == row.code))
    matches = [
        rows[name]
        for score, _, name in ranked[:MAX_SHOWN]
        if score < 5 or (score <= 33 and ranked[0][0] >= 5)
    ]
    return {row.code: _label(row) for row in matches}


def _label(row: CallType | Disposition) -> str:
    priority = f"priority {row.priority}" if isinstance(row, CallType) and row.priority else ""
    return " · ".join(filter(None, (row.description, priority)))
