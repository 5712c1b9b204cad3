"""The confirmation questions for steps that could endanger someone.

Forms, menus and the command line all ask these same questions. static/cards/unsent/questions.js repeats them
for use while the server is unreachable.
"""

import re

from cards.duty import BoardUnit
from cards.models import Assignment, Card, Relay, Unit
from cards.vocabulary import sign_key

MAX_NAMED = 12


def names_unit(holder: str, call_sign: str) -> bool:
    """Whether the name of the person staffing a relay, such as `Sgt Lee (1S10)`, includes this call sign."""
    words = re.findall(r"[\w-]+", holder)
    phrases = (" ".join(words[start : start + count]) for start in range(len(words)) for count in (1, 2))
    return sign_key(call_sign) in map(sign_key, (holder, *phrases))


def before_sending(outage: int | None, call_sign: str, unit: BoardUnit | None) -> str:
    """Return the question to ask before putting a unit on a call, or "" if there is none.

    A unit that is on another call is not covered here, because that needs a choice between reassign and
    stack.
    """
    warnings = []
    if unit is None:
        warnings.append(f"{call_sign} is not on the board, and will be added.")
    elif unit.duty != Unit.Duty.ON:
        reason = f" ({unit.details['reason']})" if unit.details["reason"] else ""
        warnings.append(
            f"{call_sign} is {Unit.Duty(unit.duty).label.lower()}{reason}, and will be put on duty."
        )
    elif "emergency" in unit.state:
        warnings.append(f"{call_sign} has an emergency that is not over.")
    elif activity := unit.state.get("activity"):
        warnings.append(f"{call_sign} is busy ({activity}), and will be put back in service.")
    warnings += [
        f"{call_sign} is staffing relay {relay}. Have someone else take over the relay."
        for relay in Relay.objects.filter(outage=outage, stood_down=False)
        if names_unit(relay.holder, call_sign)
    ]
    return " ".join(warnings)


def before_closing(card: Card) -> str:
    """Return the question to ask before closing a call that still has units, or "" if it has none.

    `missing_from_question` parses this sentence from actions that browsers have stored, so its wording
    must not change.
    """
    assignments = card.active_assignments
    named = [f"{assignment} ({assignment.status_label.lower()})" for assignment in assignments[:MAX_NAMED]]
    more = f" and {len(assignments) - MAX_NAMED} more" if assignments[MAX_NAMED:] else ""
    return f"This clears {', '.join(named)}{more} from the call." if assignments else ""


def missing_from_question(question: str, assignments: list[Assignment]) -> list[Assignment]:
    """Return the assignments that are missing from a confirmed `before_closing` question.

    The person who confirmed the question did not know about those units. If the question ends with "and 3
    more", then three of the unnamed units are assumed to have been known.
    """
    named = {sign_key(each) for each in re.findall(r"(?:^This clears|\),) (.+?) \([a-z ]+(?=\))", question)}
    others = [assignment for assignment in assignments if sign_key(str(assignment)) not in named]
    counted = re.search(r"\) and ([0-9]+) more ", question)
    return others[int(counted[1]) :] if counted else others
