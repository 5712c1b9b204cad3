"""Sentences about catch-up, including a sheet's steps as the workbench and the worksheet word them.

The steps in `catchup.cad.sheets` go into exports that agencies' programs read, so they cannot change there.
"""

from catchup.cad.lines import Call
from catchup.cad.profiles import Profile
from catchup.cad.sheets import KINDS, STILL_OPEN

# The start of a step as the exports write it, and the words that replace it.
_PLAIN_STARTS = {
    STILL_OPEN: "This call is still open. Work it in CAD, and close it there when its units clear.",
    "CAD has this call already. Make no new one: open": (
        "CAD already has this call, so do not create a new incident. Open"
    ),
    "Enter it as a normal call": "Enter this as a normal call",
    "Correct its times with each line,": "Enter each line to correct the times,",
    "Amend its times with each line,": "Enter each line to correct the times,",
    "Change only what differs.": "Enter only what has changed.",
    "It has closed. If CAD has it open,": "This call is closed. If it is still open in CAD,",
}


def plain_step(step: str) -> str:
    for exported, plain in _PLAIN_STARTS.items():
        if step.startswith(exported):
            return plain + step.removeprefix(exported)
    return step


def kind_label(kind: str, call: Call) -> str:
    """Return the workbench's name for a kind of card. The exports call a pending call active too."""
    is_pending = kind == "active" and all("cleared" in turn["times"] for turn in call["turns"])
    return "Still pending" if is_pending else KINDS[kind]


def left_out_steps(kind: str, call: Call, profile: Profile) -> list[str]:
    """Return a step to enter a new incident's call type and priority, if the profile's lines lack them."""
    layout = {"closed": profile.closed, "active": profile.amend}.get(kind)
    left_out = [
        f"{label} ({profile.translate(name, call['fields'][name])})"
        for name, label in (("call_type", "the call type"), ("priority", "the priority"))
        if layout is not None and call["fields"][name] and f"{{{name}}}" not in layout
    ]
    if not left_out:
        return []
    return [
        f"Enter {' and '.join(left_out)} yourself. The lines leave {'them' if left_out[1:] else 'it'} out."
    ]


def skip_all_sentence(count: int, corrections: int, reason: str) -> str:
    """Return the log's line for skipping `count` cards, of which `corrections` were already in CAD."""
    parts = (
        f"Cards skipped, not entered into CAD: {count - corrections}" if count > corrections else "",
        f"Corrections skipped for cards that CAD already has: {corrections}" if corrections else "",
        reason,
    )
    return " · ".join(filter(None, parts))
