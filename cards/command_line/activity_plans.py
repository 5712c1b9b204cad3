"""Plans the commands that mark a unit busy, change its location, or start or end its emergency."""

from cards.actions.activities import MAX_MINUTES
from cards.command_line import pieces
from cards.command_line.board_context import BoardContext, Plan, title
from cards.command_line.grammar import Command, InvalidCommand, nearest
from cards.command_line.unit_plans import confirm_units, require_no_call, require_units
from cards.vocabulary import at_place


def busy(board: BoardContext, command: Command, plan: Plan) -> None:
    require_units(command)
    require_no_call(board, command)
    confirm_units(board, command, plan)
    fields = pieces.busy(command.text if command.verb == "busy" else f"{command.verb} {command.text}")
    if not 1 <= int(fields.get("minutes", 1)) <= MAX_MINUTES:
        raise InvalidCommand(f"Enter a timer of 1 to {MAX_MINUTES} minutes, as in 30m.")
    for name in command.units:
        plan.add("unit.busy", unit=name, **fields)
    minutes = fields.get("minutes") or board.reference.status_minutes["busy"]
    details = (fields.get("activity"), fields.get("place"), minutes and f"check in {minutes}m")
    plan.preview = " · ".join(
        [f"{', '.join(command.units)} busy", *(str(detail) for detail in details if detail)]
    )


def move(board: BoardContext, command: Command, plan: Plan) -> None:
    require_units(command)
    (name,) = command.units
    unit = board.units.get(name)
    if not command.text:
        current_place = f"{name} is {at_place(unit.place)}. " if unit and unit.place else ""
        raise InvalidCommand(f"{current_place}Enter its new location, as in: loc {name} rear alley")
    confirm_units(board, command, plan)
    plan.add("unit.move", unit=name, place=command.text)
    call = f", still on {title(unit.assignments[0].card)}" if unit and unit.assignments else ""
    plan.preview = f"{name} is now {at_place(command.text)}{call}"


def emergency(board: BoardContext, command: Command, plan: Plan) -> None:
    """Plans an emergency without asking for confirmation, even if the call sign is unknown.

    Seconds count, and the emergency can be undone.
    """
    require_units(command)
    (name,) = command.units
    unit = board.units.get(name)
    plan.add("unit.emergency", unit=name, place=command.text)
    place = command.text or (unit.place if unit else "")
    plan.preview = f"EMERGENCY on every screen: {name} needs help {at_place(place)}"
    if unit is None:
        plan.cautions.append(f"{name} is not on the board")
        plan.offers |= board.suggest_call_signs(command, name, nearest(name, board.units))


def safe(board: BoardContext, command: Command, plan: Plan) -> None:
    require_units(command)
    (name,) = command.units
    in_emergency = [call_sign for call_sign, unit in board.units.items() if "emergency" in unit.state]
    if name not in in_emergency:
        raise InvalidCommand(
            f"{name} has no emergency.", board.suggest_call_signs(command, name, in_emergency)
        )
    plan.add("unit.emergency", unit=name, over="yes")
    plan.preview = f"{name} is safe: end its emergency on every screen"
    for card in (assignment.card for assignment in board.units[name].assignments[:1]):
        listed = board.reference.call_type(card.call_type)
        if listed and listed.priority != card.priority:
            plan.cautions.append(
                f"Call {card.short_number} stays priority {card.priority} until you change it"
            )
