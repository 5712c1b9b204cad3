"""Sentences about catch-up, including a sheet's steps as the workbench and the worksheet word them.

The steps in `catchup.cad.sheets` go into exports that agencies' programs read, so they cannot change there.
"""

from catchup.cad.sheets import STILL_OPEN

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


def skip_all_sentence(count: int, corrections: int, reason: str) -> str:
    """Return the log's line for skipping `count` cards, of which `corrections` were already in CAD."""
    parts = (
        f"Cards skipped, not entered into CAD: {count - corrections}" if count > corrections else "",
        f"Corrections skipped for cards that CAD already has: {corrections}" if corrections else "",
        reason,
    )
    return " · ".join(filter(None, parts))
