"""Plans the commands that change a card's fields or add a person, vehicle or tow."""

import re
from dataclasses import replace

from cards import involved
from cards.actions.corrections import priority_after
from cards.command_line import pieces
from cards.command_line.board_context import BoardContext, Plan, title
from cards.command_line.card_plans import require_text
from cards.command_line.grammar import Command, InvalidCommand
from cards.command_line.verbs import VERBS
from cards.fields import FIELDS

FIELD_OF = {"address": "location", "type": "call_type", "priority": "priority"}


def change_field(board: BoardContext, command: Command, plan: Plan) -> None:
    field, reference = FIELD_OF[command.verb], board.reference
    require_text(command, f"the new {command.verb}")
    first, _, rest = command.text.partition(" ")
    # "ad 42 14 Oak St" must not move the open card to "42 14 Oak St".
    is_a_card = rest and (field != "location" or re.match(r"[0-9]+ ", rest) or not board.shown_card)
    if is_a_card and (offers := board.suggest_card(replace(command, text=rest), first)):
        raise InvalidCommand("Put # before the card's number.", offers)
    card = board.card(command)
    value = re.sub(r"(?i)^p ?(?=[0-9]+$)", "", command.text) if field == "priority" else command.text
    if field == "priority" and reference.lacks_priority(value):
        raise InvalidCommand(f"“{value}” is not a priority. Enter a number, such as 1.")
    plan.add("card.edit", card=card.number, field=field, value=value, was=getattr(card, field))
    plan.preview = f"Change the {FIELDS[field].label.lower()} of {title(card)} to {value}"
    if field == "call_type":
        old, new = (getattr(reference.call_type(each), "priority", "") for each in (card.call_type, value))
        if (priority := priority_after(card, old, new)) != card.priority:
            plan.cautions.append(f"The priority will change from {card.priority or 'none'} to {priority}")
    if field == "call_type" and reference.call_types and not reference.call_type(value):
        plan.cautions.append(f"{value} is not a listed call type")
    if field == "location":
        plan.cautions += [f"Hazard: {each.text}" for each in reference.hazards.at(value)]
    if card.active_assignments:
        plan.cautions.append(f"Tell {', '.join(map(str, card.active_assignments[:6]))}")


def add_involved(board: BoardContext, command: Command, plan: Plan) -> None:
    kind = command.verb
    require_text(command, f"something about the {kind}")
    card = board.card_or_call(command)
    fields = {"person": pieces.person, "vehicle": pieces.vehicle, "tow": pieces.tow}[kind](command.text)
    if not fields.keys() - {"role"}:
        raise InvalidCommand(
            f"Enter something about the {kind}, as in: {VERBS[kind].short} {VERBS[kind].example}"
        )
    plan.actions.append({"type": "involved.save", "card": card.number, "kind": kind, **fields})
    plan.preview = f"Add to {title(card)}: {involved.line_of(fields | {'kind': kind})}"
