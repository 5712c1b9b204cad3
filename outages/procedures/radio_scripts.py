"""The scripts that the board gives a dispatcher to broadcast, as opposed to those on a checklist.

They are in the procedure that has the signals. Its `signals` table must have all four. Its `phrases` table is
optional, and a phrase that it leaves out has the shipped wording. This module does not use the database.
"""

import functools
import re
import tomllib
from collections.abc import Mapping
from typing import NamedTuple

from outages.procedures import shipped_files
from outages.procedures.definitions import PLACEHOLDER, Procedure

SHIPPED_IN = "channels"


class RadioScript(NamedTuple):
    table: str
    label: str
    when: str
    placeholders: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    """The placeholders that the editor insists on, because units could not act on the words without them."""


_OF_A_SIGNAL = ("signal", "unit", "location", "call", "channel", "other_channel", "agency")
SCRIPTS = {
    "first": RadioScript(
        "signals", "Closing a channel", "An emergency needs a channel to itself.", _OF_A_SIGNAL, ("location",)
    ),
    "second": RadioScript(
        "signals", "Closing both channels", "There are two emergencies at once.", _OF_A_SIGNAL, ("location",)
    ),
    "lifted": RadioScript("signals", "Lifting a signal", "A unit on scene asks to lift it.", _OF_A_SIGNAL),
    "no_units": RadioScript(
        "signals",
        "No unit free",
        "An urgent call has no unit to send.",
        ("signal", "location", "call", "agency"),
        ("location",),
    ),
    "correction": RadioScript(
        "phrases",
        "Correcting a signal",
        "This comes before a signal's script that changed after its broadcast.",
    ),
    "dispatch": RadioScript(
        "phrases",
        "Dispatching a call",
        "This is the Say line on an open card. A part that has nothing to fill it in is left out.",
        ("units", "call", "location", "priority", "unit_places", "caution", "note", "card"),
        ("location", "caution"),
    ),
    "caution": RadioScript(
        "phrases", "Warning of a hazard", "This goes in the Say line if the address has a hazard."
    ),
    "needs_help": RadioScript(
        "phrases",
        "A unit needs help",
        "This starts the Say line while a unit on the call has an emergency.",
        ("unit", "where"),
        ("unit", "where"),
    ),
}
PHRASES = tuple(name for name, script in SCRIPTS.items() if script.table == "phrases")


@functools.cache
def shipped_wording(name: str) -> str:
    return str(tomllib.loads(shipped_files.sources()[SHIPPED_IN])[SCRIPTS[name].table][name])


def wording(radio: Procedure | None, name: str) -> str:
    """Return a script with its placeholders. `radio` is None if no procedure with signals is turned on."""
    return (radio and (radio.signals | radio.phrases).get(name)) or shipped_wording(name)


def spoken(text: str, values: Mapping[str, str]) -> str:
    """Fill in a phrase, and leave out each sentence or clause whose placeholders are all empty."""

    def has_content(part: str) -> bool:
        names = PLACEHOLDER.findall(part)
        return not names or any(values.get(name) for name in names)

    sentences = []
    for sentence in filter(has_content, re.split(r"(?<=[.!?])\s+", text.strip())):
        clauses = re.split(r"(?<=[,:;])\s+", sentence)
        kept = " ".join(filter(has_content, clauses))
        if not has_content(clauses[-1]):
            kept = f"{kept.rstrip(',:;')}."
        sentences.append(PLACEHOLDER.sub(lambda match: values.get(match[1], ""), kept))
    return " ".join(sentences)
