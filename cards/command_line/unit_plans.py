"""Plans the commands that dispatch units, record their statuses and change their duty."""

from dataclasses import replace

from cards import questions
from cards.command_line import pieces
from cards.command_line.board_context import BoardContext, Plan, title
from cards.command_line.grammar import Command, InvalidCommand, nearest
from cards.command_line.verbs import STAMP_OF, VERBS
from cards.models import Assignment, Card, Unit
from cards.statuses import STATUSES
from cards.vocabulary import UNIT_DETAILS, at_place, code, is_mileage_backward
from dispatchfallback.core import clock

DUTY_OF = {"onduty": Unit.Duty.ON, "offduty": Unit.Duty.OFF, "out": Unit.Duty.OUT}
_SENDING = ("dispatch", "reassign", "stack", "self", "onview", "stop")


def require_units(command: Command) -> None:
    if not command.units:
        verb = VERBS[command.verb]
        raise InvalidCommand(f"Say which unit, as in: {verb.short} {verb.example}")


def confirm_units(board: BoardContext, command: Command, plan: Plan) -> None:
    """Asks for confirmation before adding an unknown unit, or sending a unit that is not free to go."""
    for name in command.units:
        unit = board.units.get(name)
        if command.verb in _SENDING:
            plan.ask(questions.before_sending(board.outage_number, name, unit))
            if mark := board.missing.mark(name):
                plan.cautions.append(f"Roll call: {name} is {mark[0].lower()}{mark[1:]}")
        elif unit is None:
            plan.ask(f"{name} is not on the board, and will be added.")
        if unit is None:
            plan.offers |= board.suggest_call_signs(command, name, nearest(name, board.units))
            plan.offers |= board.suggest_card(command, name) if VERBS[command.verb].cards else {}


def leave_other_call(board: BoardContext, name: str, plan: Plan) -> dict[str, str]:
    """If the unit is on another call, asks before clearing it, and returns the fields that do so.

    The officer is already at the new call, so the dispatcher decides what happens to the other one.
    """
    if name in board.units and (assignments := board.units[name].assignments):
        calls = " and ".join(assignment.card.short_number for assignment in assignments)
        plan.ask(f"{name} is on {calls}, and will be cleared from {'each' if assignments[1:] else 'it'}.")
        return {"busy": "reassign"}
    return {}


def join(board: BoardContext, command: Command, plan: Plan) -> None:
    require_units(command)
    if not (status := pieces.self_assigned_status(command.text)):
        raise InvalidCommand(
            f"“{command.text}” is not a unit. After the call sign, put “on scene” or nothing."
        )
    _join(board, replace(command, verb="self"), board.card(command), status, plan)


def _join(board: BoardContext, command: Command, card: Card, status: str, plan: Plan) -> None:
    if card.closed:
        raise InvalidCommand(f"{card.short_number} is closed. Open the card and press Reopen first.")
    if already_assigned := [
        assignment for assignment in card.active_assignments if assignment.call_sign in command.units
    ]:
        raise InvalidCommand(f"{already_assigned[0]} is already on {card.short_number}.")
    confirm_units(board, command, plan)
    for name in command.units:
        plan.add(
            "unit.join", card=card.number, unit=name, status=status, **leave_other_call(board, name, plan)
        )
    label = STATUSES[status].label.lower()
    plan.preview = f"{', '.join(command.units)} {label} on {title(card)}, with no dispatched time"
    plan.cautions += [f"Hazard: {hazard.text}" for hazard in board.reference.hazards.at(card.location)]


def dispatch(board: BoardContext, command: Command, plan: Plan) -> None:
    first = next(iter(command.units), "")
    if first not in board.units and (offers := board.suggest_card(command, first)):
        raise InvalidCommand(f"There is no unit {first}. Put # before a card's number.", offers)
    card = board.card(command)
    require_units(command)
    if card.closed:
        raise InvalidCommand(f"{card.short_number} is closed. Open the card and press Reopen first.")
    busy = [
        assignment
        for name in command.units
        if name in board.units
        for assignment in board.units[name].assignments
    ]
    if already_assigned := [assignment for assignment in busy if assignment.card == card]:
        raise InvalidCommand(f"{already_assigned[0]} is already on {card.short_number}.")
    where = "; ".join(
        f"{assignment} is on {assignment.card.short_number} ({assignment.status_label.lower()})"
        for assignment in busy
    )
    if busy and command.verb == "dispatch":
        labels = {"reassign": "Clear it from that call", "stack": "Keep it on both calls"}
        raise InvalidCommand(
            f"{where}.", {str(replace(command, verb=verb)): label for verb, label in labels.items()}
        )
    confirm_units(board, command, plan)
    for name in command.units:
        plan.add(
            "unit.dispatch",
            card=card.number,
            unit=name,
            busy="" if command.verb == "dispatch" else command.verb,
        )
    helped = " and ".join(
        f"{assignment} {at_place(assignment.whereabouts)}" for assignment in card.emergency_assignments
    )
    goal = f"help {helped} (card {card.short_number})" if helped else title(card)
    plan.preview = f"{command.verb.capitalize()} {', '.join(command.units)} to {goal}"
    plan.cautions += [f"Hazard: {hazard.text}" for hazard in board.reference.hazards.at(card.location)]
    plan.cautions += [where] if where else []


def _named_assignments(board: BoardContext, command: Command) -> list[Assignment]:
    """Returns the assignments that the line names. Naming only a card is enough if it has one unit."""
    if not command.units and command.cards:
        active = board.card(command).active_assignments
        if len(active) == 1:
            return active
        offers = {
            str(replace(command, units=[assignment.call_sign])): assignment.status_label
            for assignment in active
        }
        raise InvalidCommand("Say which unit on that card." if active else "No unit is on that card.", offers)
    require_units(command)
    return [board.assignment_of(command, name) for name in command.units]


def stamp(board: BoardContext, command: Command, plan: Plan) -> None:
    name = STAMP_OF[command.verb]
    label, board_units = STATUSES[name].label.lower() if name in STATUSES else name, board.units
    if name == "cleared":
        command = _split_off_disposition(board, command)
        is_idle = [
            call_sign in board_units
            and not board_units[call_sign].assignments
            and not board_units[call_sign].is_free
            for call_sign in command.units
        ]
        if is_idle and all(is_idle) and not (command.cards or command.text):
            available(board, command, plan)
            return
    elif name in ("en_route", "arrived") and command.cards and command.units:
        card = board.card(command)
        unassigned = set(command.units) - {assignment.call_sign for assignment in card.ordered_assignments}
        if unassigned == set(command.units) and unassigned <= board_units.keys():
            plan.ask(
                f"{', '.join(command.units)} was not sent to {card.short_number}, and will be added to it."
            )
            _join(board, replace(command, verb="self"), card, name, plan)
            return
    assignments = _named_assignments(board, command)
    if (
        name == "arrived"
        and not command.time
        and all(assignment.status == "transporting" for assignment in assignments)
    ):
        # When a transporting unit arrives, it has reached its destination, not the scene again.
        name, label = "at_hospital", STATUSES["at_hospital"].label.lower()
    _confirm_stamp(board, command, name, assignments, plan)
    disposition = confirm_disposition(board, command, plan) if name == "cleared" else ""
    transport = {} if name == "cleared" else _transport_details(board, command, plan)
    for assignment in assignments:
        earlier = assignment.times[name]
        if name == "arrived" and assignment.emergency_place_of_others:
            plan.cautions.append(
                f"{assignment} is shown {at_place(assignment.emergency_place_of_others)}, "
                "where help is needed"
            )
        if name == "at_hospital" and is_mileage_backward(
            assignment.start_mileage, transport.get("mileage", "")
        ):
            plan.cautions.append(
                f"That is less than {assignment}'s starting mileage, {assignment.start_mileage}"
            )
        if earlier and transport and not command.time:
            mileage = "start_mileage" if name == "transporting" else "end_mileage"
            details = {mileage if key == "mileage" else key: text for key, text in transport.items()}
            plan.add(
                "unit.transport",
                card=assignment.card.number,
                unit=assignment.call_sign,
                assignment=assignment.pk,
                **details,
            )
            plan.cautions.append(f"{assignment}'s time stays {clock.time_text(earlier)}")
            continue
        if earlier and not command.time:
            raise InvalidCommand(
                f"{assignment} was already marked {label} at {clock.time_text(earlier)}. "
                "Add an @time to correct it."
            )
        plan.cautions += [f"Replaces {assignment}'s {clock.time_text(earlier)}"] if earlier else []
        fields = {"disposition": disposition} if disposition else transport
        plan.add(
            "unit.stamp",
            card=assignment.card.number,
            unit=assignment.call_sign,
            assignment=assignment.pk,
            stamp=name,
            was=clock.iso(earlier),
            **fields,
        )
    cards = dict.fromkeys(assignment.card for assignment in assignments)
    parts = []
    for card in cards:
        signs = ", ".join(str(assignment) for assignment in assignments if assignment.card == card)
        where = f" ({', '.join(f'{key} {text}' for key, text in transport.items())})" if transport else ""
        parts.append(f"{signs} {label}{where} on {title(card)}")
        if name == "cleared" and not card.closed:
            remaining = [
                str(assignment) for assignment in card.active_assignments if assignment not in assignments
            ]
            if remaining:
                parts[-1] += (
                    f"{f', {disposition}' if disposition else ''}; {', '.join(remaining)} still on it"
                )
            else:
                parts[-1] += (
                    f", closing it as {disposition}"
                    if disposition
                    else "; the call stays open until you close it"
                )
    plan.preview = "; ".join(parts)


def _confirm_stamp(
    board: BoardContext, command: Command, name: str, assignments: list[Assignment], plan: Plan
) -> None:
    """Asks for confirmation if it is unclear which call is meant, or if a clearing unit has an emergency."""
    for assignment in assignments:
        unit = board.units.get(assignment.call_sign)
        others = (
            [other for other in unit.assignments if other != assignment] if unit and not command.cards else []
        )
        if others and others[0].status == assignment.status == "dispatched":
            first, second = assignment.card.short_number, others[0].card.short_number
            plan.ask(f"{assignment} was sent to both {first} and {second}. This is for {first}.")
            plan.offers[str(replace(command, cards=[second]))] = title(others[0].card)
        if unit and name == "cleared" and "emergency" in unit.state:
            plan.ask(f"{assignment}'s emergency will stay in effect. To end it, enter: safe {assignment}.")


def _transport_details(board: BoardContext, command: Command, plan: Plan) -> dict[str, str]:
    """Returns a transport's destination and mileage.

    It asks first if the destination looks like a mistyped second call sign.
    """
    transport = pieces.transport(command.text)
    word = code(transport.get("destination", ""))
    if " " not in word and any(map(str.isdigit, word)) and nearest(word, board.units):
        plan.ask(f"“{word}” is not a unit, and will be saved as the destination.")
    return transport


def available(board: BoardContext, command: Command, plan: Plan) -> None:
    """Puts units back in service. If they are all on calls, it clears them instead."""
    require_units(command)
    if all(name in board.units and board.units[name].assignments for name in command.units):
        stamp(board, replace(command, verb="clear"), plan)
        return
    require_no_call(board, command)
    confirm_units(board, command, plan)
    for name in command.units:
        plan.add("unit.available", unit=name)
        if name in board.units and (relay := board.units[name].state.get("relay")):
            plan.cautions.append(f"{name} stays busy until relay {relay} is handed over or stood down")
        if name in board.units and "emergency" in board.units[name].state:
            plan.cautions.append(f"{name}'s emergency stays in effect until you enter: safe {name}")
    plan.preview = f"{', '.join(command.units)} back in service"


def require_no_call(board: BoardContext, command: Command) -> None:
    for name in command.units:
        if name in board.units and (assignments := board.units[name].assignments):
            raise InvalidCommand(
                f"{name} is on {title(assignments[0].card)}. Clear it first, with: cl {name}"
            )


def _split_off_disposition(board: BoardContext, command: Command) -> Command:
    """Decides whether the last word of a clear is a unit or a disposition.

    In `cl 97 10`, 10 could be either. It is read as a unit only if that unit is on the same call as 97.
    """
    if command.text or len(command.units) < 2 or command.units[-1] not in board.reference.dispositions:
        return command
    *units, last = command.units
    card = board.assignment_of(command, units[0]).card
    is_unit = any(assignment.card == card for assignment in board.units[last].assignments)
    return command if is_unit else replace(command, units=units, text=last)


def confirm_disposition(board: BoardContext, command: Command, plan: Plan) -> str:
    """Returns the disposition to save, and asks first if it is unlisted or looks like a mistyped unit."""
    text, dispositions = command.text, board.reference.dispositions
    if not text or code(text) in dispositions:
        return board.reference.disposition_code(text)
    first, _, rest = code(text).partition(" ")
    busy = [name for name, unit in board.units.items() if unit.assignments and name not in command.units]
    similar_signs = nearest(first, busy) if command.verb == "clear" and any(map(str.isdigit, first)) else []
    if dispositions or similar_signs:
        expected = "a listed disposition" if dispositions else "a unit"
        plan.ask(f"“{text}” is not {expected}, and will be saved as typed.")
    for similar in nearest(code(text), dispositions):
        plan.offers[str(replace(command, text=dispositions[similar].code))] = dispositions[
            similar
        ].description
    for similar in similar_signs:
        plan.offers[str(replace(command, units=[*command.units, similar], text=rest))] = (
            f"Clear {similar} too"
        )
    return text


def primary(board: BoardContext, command: Command, plan: Plan) -> None:
    (assignment,) = _named_assignments(board, command)
    plan.add("unit.primary", card=assignment.card.number, unit=assignment.call_sign, assignment=assignment.pk)
    plan.preview = f"Make {assignment} the primary on {title(assignment.card)}"


def checked(board: BoardContext, command: Command, plan: Plan) -> None:
    if not command.units and not (card := board.card(command)).active_assignments:
        plan.add("timer.acknowledge", card=card.number)
        plan.preview = f"Restart the pending timer of {title(card)}"
        return
    # A unit with no call, or with several, has no single assignment to check, so the check goes on the unit
    # itself.
    checked_as_units = [
        name
        for name in command.units
        if not command.cards and name in board.units and len(board.units[name].assignments) != 1
    ]
    on_calls = replace(command, units=[name for name in command.units if name not in checked_as_units])
    assignments = (
        (_named_assignments(board, on_calls) if on_calls.units else [])
        if command.units
        else card.active_assignments
    )
    for assignment in assignments:
        plan.add(
            "timer.acknowledge",
            card=assignment.card.number,
            unit=assignment.call_sign,
            assignment=assignment.pk,
        )
    for name in checked_as_units:
        plan.add("unit.check", unit=name)
    names = [*map(str, assignments), *checked_as_units]
    plan.preview = f"{', '.join(names)} answered a status check"
    plan.cautions += [
        f"{name}'s emergency stays in effect until you enter: safe {name}"
        for name in names
        if name in board.units and "emergency" in board.units[name].state
    ]


def set_duty(board: BoardContext, command: Command, plan: Plan) -> None:
    require_units(command)
    duty = DUTY_OF[command.verb]
    details = {"reason": command.text} if duty != Unit.Duty.ON and command.text else _details(command.text)
    confirm_units(board, command, plan)
    for name in command.units:
        plan.actions.append({"type": "unit.duty", "unit": name, "duty": duty.value, **details})
        if duty != Unit.Duty.ON and name in board.units and (assignments := board.units[name].assignments):
            plan.cautions.append(f"{name} stays on {assignments[0].card.short_number} until it clears")
    details_text = "".join(f" · {name} {text}" for name, text in details.items() if text)
    plan.preview = f"{', '.join(command.units)} {duty.label.lower()}{details_text}"


def _details(text: str) -> dict[str, str]:
    """Parses `Lee, Ortiz; district=North; ch=2`. A piece with no name is the crew."""
    details = {}
    for piece in filter(None, map(str.strip, text.split(";"))):
        key, _, value = piece.partition("=") if "=" in piece else ("crew", "", piece)
        names = [name for name in UNIT_DETAILS if name != "reason"]
        matches = [name for name in names if name.startswith(key.strip().lower())]
        if len(matches) != 1:
            raise InvalidCommand(f"“{key.strip()}” is not one of: {', '.join(names)}.")
        details[matches[0]] = value.strip()
    return details
