"""What is asked before a step that could endanger someone, whether it comes from a form, a menu or a command.

static/cards/held/questions.js asks the same while the server is lost.
"""

import re

from cards.duty import Standing
from cards.models import Assignment, Card, Relay, Unit
from cards.vocabulary import sign_key

MAX_NAMED = 12


def names_unit(holder: str, call_sign: str) -> bool:
    """Whether a relay's holder, such as `Sgt Lee (1S10)`, is this unit."""
    words = re.findall(r"[\w-]+", holder)
    pairs = (" ".join(words[start : start + count]) for start in range(len(words)) for count in (1, 2))
    return sign_key(call_sign) in map(sign_key, (holder, *pairs))


def before_sending(outage: int | None, call_sign: str, unit: Standing | None) -> str:
    """For putting a unit on a call. A unit on another call is a choice of its own: reassign or stack."""
    asked = []
    if unit is None:
        asked.append(f"{call_sign} is not on the board, and will be added.")
    elif unit.duty != Unit.Duty.ON:
        reason = f" ({unit.details['reason']})" if unit.details["reason"] else ""
        asked.append(f"{call_sign} is {Unit.Duty(unit.duty).label.lower()}{reason}, and will be put on duty.")
    elif "emergency" in unit.state:
        asked.append(f"{call_sign} has an emergency that is not over.")
    elif activity := unit.state.get("activity"):
        asked.append(f"{call_sign} is busy ({activity}), and will be put back in service.")
    asked += [
        f"{call_sign} holds relay {relay}. Have someone take the relay over."
        for relay in Relay.objects.filter(outage=outage, stood_down=False)
        if names_unit(relay.holder, call_sign)
    ]
    return " ".join(asked)


def before_closing(card: Card) -> str:
    turns = card.units_on_it
    named = [f"{turn} ({turn.status_label.lower()})" for turn in turns[:MAX_NAMED]]
    more = f" and {len(turns) - MAX_NAMED} more" if turns[MAX_NAMED:] else ""
    return f"This clears {', '.join(named)}{more} from the call." if turns else ""


def not_named(question: str, turns: list[Assignment]) -> list[Assignment]:
    """Those that the person who confirmed this `before_closing` question cannot have known of."""
    named = {sign_key(each) for each in re.findall(r"(?:^This clears|\),) (.+?) \([a-z ]+(?=\))", question)}
    others = [turn for turn in turns if sign_key(str(turn)) not in named]
    counted = re.search(r"\) and ([0-9]+) more ", question)
    return others[int(counted[1]) :] if counted else others
