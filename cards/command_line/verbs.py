"""The commands, and the arguments that each one takes."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Verb:
    """One command's syntax and help text. `cards` is the most cards that it can name."""

    short: str
    example: str
    does: str
    cards: int = 0
    units: Literal["none", "one", "known", "many"] = "none"
    """With `known`, the first word is a unit. Later words are units only if they are on the board, because
    text may follow.
    """
    text: Literal["none", "code", "call", "free"] = "none"
    """An @time may appear anywhere in `code` text, at the end of a piece of `call` text, and only before
    `free` text.
    """
    timed: bool = False
    """Whether the command accepts an @time."""


def _stamp(short: str, does: str) -> Verb:
    return Verb(short=short, example="1A12", does=does, cards=1, units="many", timed=True)


def _on_card(short: str, example: str, does: str) -> Verb:
    return Verb(short=short, example=example, does=does, cards=1, units="one", text="free")


def _transport(short: str, example: str, does: str) -> Verb:
    return Verb(short=short, example=example, does=does, cards=1, units="known", text="code", timed=True)


def _unit(short: str, example: str, does: str, units: Literal["one", "known"] = "known") -> Verb:
    return Verb(short=short, example=example, does=does, units=units, text="free", timed=True)


def _send(short: str, does: str, units: str = "1A12") -> Verb:
    return Verb(short=short, example=f"#42 {units}", does=does, cards=1, units="many", timed=True)


VERBS = {
    "new": Verb(
        short="n", example="12 Oak St; ALARM; p2; rear door", does="Log a call", text="call", timed=True
    ),
    "onview": Verb(
        short="oi",
        example="1A12 Main / 3rd; STOP",
        does="Officer-initiated call",
        units="one",
        text="call",
        timed=True,
    ),
    "stop": Verb(
        short="ts",
        example="1A12 Main / 3rd; 4ABC123; blue Civic",
        does="Traffic stop",
        units="one",
        text="call",
        timed=True,
    ),
    "emergency": _unit("em", "1A12", "A unit needs help now", "one"),
    "safe": Verb(short="safe", example="1A12", does="A unit's emergency is over", units="one"),
    "dispatch": _send("d", "Send units", "1A12 1A14"),
    "reassign": _send("re", "Send, and clear from the current call"),
    "stack": _send("st", "Send after the current call"),
    "self": Verb(
        short="sa",
        example="#42 1A12 on scene",
        does="A unit self-assigns to a call",
        cards=1,
        units="known",
        text="code",
        timed=True,
    ),
    "enroute": _stamp("er", "En route"),
    "arrived": _stamp("ar", "On scene"),
    "transporting": _transport(
        "tr", "M1 Mercy Hospital; 48213", "Transporting, with destination and mileage"
    ),
    "hospital": _transport("ah", "M1; 48220", "At the hospital, jail or other destination"),
    "clear": Verb(
        short="cl",
        example="1A12 RPT",
        does="Clear; a disposition from the last unit closes the call",
        cards=1,
        units="known",
        text="code",
        timed=True,
    ),
    "close": Verb(
        short="x", example="#42 RPT", does="Close, clearing every unit", cards=1, text="code", timed=True
    ),
    "cancel": Verb(
        short="can", example="#42 caller called back", does="Cancel a call", cards=1, text="free", timed=True
    ),
    "address": Verb(
        short="ad", example="#42 14 Oak St", does="Change a call's address", cards=1, text="free"
    ),
    "type": Verb(short="ty", example="#42 ROBBERY", does="Change a call's type", cards=1, text="free"),
    "priority": Verb(short="pri", example="#42 1", does="Change a call's priority", cards=1, text="free"),
    "person": _on_card("per", "#42 suspect; Lee Doe; gray hoodie", "Add a person"),
    "vehicle": _on_card("veh", "#42 4ABC123; blue Civic", "Add a vehicle"),
    "tow": _on_card("tow", "#42 4ABC123; Ace Towing; blocking", "Add a tow"),
    "note": Verb(
        short="nt",
        example="1A12 one in custody",
        does="Note on a card or a unit's call",
        cards=1,
        units="one",
        text="free",
        timed=True,
    ),
    "report": Verb(short="rn", example="#42", does="Issue a report number", cards=1, units="one"),
    "next": Verb(short="nr", example="26-01234", does="Enter CAD's next report number", text="free"),
    "primary": Verb(short="pr", example="1A14", does="Make a unit the primary", cards=1, units="one"),
    "checked": Verb(short="ok", example="1A12", does="Status check: restart a timer", cards=1, units="many"),
    "place": _unit("loc", "1A12 rear alley", "Change a unit's location", "one"),
    "busy": _unit("b", "1A12 court; County Courthouse; 90m", "Busy with no call"),
    "meal": _unit("meal", "1A12 Joe's Diner", "Busy at a meal"),
    "court": _unit("court", "1A12 County Courthouse; 90m", "Busy in court"),
    "training": _unit("training", "1A12 range; 120m", "Busy in training"),
    "available": Verb(short="av", example="1A12", does="Back in service", units="many", timed=True),
    "onduty": Verb(
        short="on", example="1A12; Lee, Ortiz; district=North", does="On duty", units="many", text="free"
    ),
    "offduty": Verb(short="off", example="1A12", does="Off duty", units="known", text="free"),
    "out": Verb(short="oos", example="1A12 flat tire", does="Out of service", units="known", text="free"),
    "link": Verb(short="lk", example="#42 #43", does="Link related calls", cards=2),
    "attach": Verb(short="dup", example="#43 #42", does="43 is the same call as 42", cards=2),
    "unlink": Verb(short="ul", example="#42 #43", does="Unlink or detach", cards=2),
    "lookout": Verb(short="bolo", example="gray van, plate 4ABC", does="Post a BOLO", text="free"),
    "open": Verb(short="o", example="#42", does="Open a card, or a unit's call", cards=1, units="one"),
    "find": Verb(short="f", example="oak", does="Search the cards", text="free"),
    "handover": Verb(short="ho", example="", does="Hand over your shift"),
    "undo": Verb(short="u", example="", does="Undo your last step"),
}
# Phrases that dispatchers hear on the radio, so that they can type what they hear.
_SPOKEN = {
    "en route": "enroute",
    "on scene": "arrived",
    "os": "arrived",
    "at hospital": "hospital",
    "at jail": "hospital",
    "at destination": "hospital",
    "code 4": "checked",
    "code 7": "meal",
    "in service": "available",
    "out of service": "out",
    "on duty": "onduty",
    "off duty": "offduty",
}
WORDS = {verb.short: name for name, verb in VERBS.items()} | {name: name for name in VERBS} | _SPOKEN
# An agency's aliases cannot redefine these words. Never add a new command's name here, because an agency may
# already use that word as an alias.
_RESERVED = """new onview dispatch reassign stack enroute arrived transporting hospital clear close note
report next primary checked onduty offduty out link attach unlink lookout open find undo"""
RESERVED = frozenset(_RESERVED.split())
ACTIVITY_VERBS = ("meal", "court", "training")
STAMP_OF = {
    "enroute": "en_route",
    "arrived": "arrived",
    "transporting": "transporting",
    "hospital": "at_hospital",
    "clear": "cleared",
}
