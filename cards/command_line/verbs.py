"""The commands, and what each takes."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Verb:
    short: str
    example: str
    does: str
    cards: int = 0
    units: Literal["none", "one", "known", "many"] = "none"
    """`known`: the first word, and after it only call signs on the board, because text may follow."""
    text: Literal["none", "code", "call", "free"] = "none"
    """An @time may stand anywhere in a `code`, at the end of a piece of a `call`, and only before `free`
    text.
    """
    timed: bool = False


def _stamp(short: str, does: str) -> Verb:
    return Verb(short=short, example="1A12", does=does, cards=1, units="many", timed=True)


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
    "dispatch": _send("d", "Send units", "1A12 1A14"),
    "reassign": _send("re", "Send, clearing from another call"),
    "stack": _send("st", "Send, after another call"),
    "enroute": _stamp("er", "En route"),
    "arrived": _stamp("ar", "Arrived"),
    "transporting": _stamp("tr", "Transporting"),
    "hospital": _stamp("ah", "At hospital"),
    "clear": Verb(
        short="cl",
        example="1A12 RPT",
        does="Clear; the last unit's disposition closes",
        cards=1,
        units="known",
        text="code",
        timed=True,
    ),
    "close": Verb(
        short="x", example="#42 RPT", does="Close, clearing every unit", cards=1, text="code", timed=True
    ),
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
    "next": Verb(short="nr", example="26-01234", does="Give CAD's next report number", text="free"),
    "primary": Verb(short="pr", example="1A14", does="Make a unit the primary", cards=1, units="one"),
    "checked": Verb(
        short="ok", example="1A12", does="Restart a unit's or a call's timer", cards=1, units="many"
    ),
    "onduty": Verb(
        short="on", example="1A12; Lee, Ortiz; district=North", does="On duty", units="many", text="free"
    ),
    "offduty": Verb(short="off", example="1A12", does="Off duty", units="known", text="free"),
    "out": Verb(short="oos", example="1A12 flat tyre", does="Out of service", units="known", text="free"),
    "link": Verb(short="lk", example="#42 #43", does="Link related calls", cards=2),
    "attach": Verb(short="dup", example="#43 #42", does="43 is the same call as 42", cards=2),
    "unlink": Verb(short="ul", example="#42 #43", does="Unlink or detach", cards=2),
    "lookout": Verb(short="bolo", example="grey van, plate 4ABC", does="Post a lookout", text="free"),
    "open": Verb(short="o", example="#42", does="Open a card, or a unit's call", cards=1, units="one"),
    "find": Verb(short="f", example="oak", does="Search the cards", text="free"),
    "undo": Verb(short="u", example="", does="Take back your last step"),
}
WORDS = {verb.short: name for name, verb in VERBS.items()} | {name: name for name in VERBS}
STAMP_OF = {
    "enroute": "en_route",
    "arrived": "arrived",
    "transporting": "transporting",
    "hospital": "at_hospital",
    "clear": "cleared",
}
