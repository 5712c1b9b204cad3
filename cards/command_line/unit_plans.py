"""Commands about units."""

from dataclasses import replace

from cards.command_line.grammar import Command, Mistake, nearest
from cards.command_line.scene import Plan, Scene, title
from cards.command_line.verbs import STAMP_OF, VERBS
from cards.models import Assignment, Unit
from cards.vocabulary import STAMPS, UNIT_DETAILS, code
from dispatchfallback.core import clock

DUTY_OF = {"onduty": Unit.Duty.ON, "offduty": Unit.Duty.OFF, "out": Unit.Duty.OUT}


def need_units(command: Command) -> None:
    if not command.units:
        verb = VERBS[command.verb]
        raise Mistake(f"Say which unit, as in: {verb.short} {verb.example}")


def vet(scene: Scene, command: Command, plan: Plan) -> None:
    """Ask before adding an unknown unit, or using one that is not in service."""
    for name in command.units:
        standing = scene.units.get(name)
        if standing is None:
            plan.ask(f"{name} is not on the board, and will be added.")
            plan.offers |= scene.respelt(command, name, nearest(name, scene.units))
            plan.offers |= scene.as_card(command, name) if VERBS[command.verb].cards else {}
        elif standing.duty != Unit.Duty.ON and command.verb not in DUTY_OF:
            plan.ask(f"{name} is {Unit.Duty(standing.duty).label.lower()}, and will be put on duty.")


def dispatch(scene: Scene, command: Command, plan: Plan) -> None:
    first = next(iter(command.units), "")
    if first not in scene.units and (offers := scene.as_card(command, first)):
        raise Mistake(f"There is no unit {first}. A card's number takes a #.", offers)
    card = scene.card(command)
    need_units(command)
    if card.closed:
        raise Mistake(f"{card.short_number} is closed. Open it and press Reopen first.")
    busy = [turn for name in command.units if name in scene.units for turn in scene.units[name].turns]
    if here := [turn for turn in busy if turn.card == card]:
        raise Mistake(f"{here[0]} is on {card.short_number} already.")
    where = "; ".join(f"{turn} is on {turn.card.short_number} ({turn.status_label.lower()})" for turn in busy)
    if busy and command.verb == "dispatch":
        labels = {"reassign": "Clear it from there", "stack": "Leave it on both"}
        raise Mistake(
            f"{where}.", {str(replace(command, verb=verb)): label for verb, label in labels.items()}
        )
    vet(scene, command, plan)
    for name in command.units:
        plan.add(
            "unit.dispatch",
            card=card.number,
            unit=name,
            busy="" if command.verb == "dispatch" else command.verb,
        )
    plan.preview = f"{command.verb.capitalize()} {', '.join(command.units)} to {title(card)}"
    plan.cautions += [f"Hazard: {each.text}" for each in scene.reference.hazards.at(card.location)]
    plan.cautions += [where] if where else []


def _turns(scene: Scene, command: Command) -> list[Assignment]:
    """A card alone will do when it has just one unit."""
    if not command.units and command.cards:
        on_it = scene.card(command).units_on_it
        if len(on_it) == 1:
            return on_it
        offers = {str(replace(command, units=[turn.call_sign])): turn.status_label for turn in on_it}
        raise Mistake("Say which of its units." if on_it else "No unit is on that card.", offers)
    need_units(command)
    return [scene.turn(command, name) for name in command.units]


def stamp(scene: Scene, command: Command, plan: Plan) -> None:
    name = STAMP_OF[command.verb]
    if name == "cleared":
        command = _with_code_set_apart(scene, command)
    turns = _turns(scene, command)
    disposition = vet_disposition(scene, command, plan)
    for turn in turns:
        earlier = turn.times[name]
        if earlier and not command.time:
            raise Mistake(
                f"{turn} was stamped {STAMPS[name].lower()} at {clock.time_text(earlier)}. Add an "
                "@time to correct it."
            )
        plan.cautions += [f"Replaces {turn}'s {clock.time_text(earlier)}"] if earlier else []
        fields = {"disposition": disposition} if disposition else {}
        plan.add(
            "unit.stamp",
            card=turn.card.number,
            unit=turn.call_sign,
            assignment=turn.pk,
            stamp=name,
            was=clock.iso(earlier),
            **fields,
        )
    cards = dict.fromkeys(turn.card for turn in turns)
    parts = []
    for card in cards:
        signs = ", ".join(str(turn) for turn in turns if turn.card == card)
        parts.append(f"{signs} {STAMPS[name].lower()} on {title(card)}")
        if name == "cleared" and not card.closed:
            left = [str(turn) for turn in card.units_on_it if turn not in turns]
            if left:
                parts[-1] += f"{f', {disposition}' if disposition else ''}; {', '.join(left)} still on it"
            else:
                parts[-1] += (
                    f", closing it as {disposition}" if disposition else "; it stays open until it is closed"
                )
    plan.preview = "; ".join(parts)


def _with_code_set_apart(scene: Scene, command: Command) -> Command:
    """In `cl 97 10`, 10 may be a unit and a disposition. It is the unit only if that is on the same call."""
    if command.text or len(command.units) < 2 or command.units[-1] not in scene.reference.dispositions:
        return command
    *units, last = command.units
    card = scene.turn(command, units[0]).card
    is_unit = any(turn.card == card for turn in scene.units[last].turns)
    return command if is_unit else replace(command, units=units, text=last)


def vet_disposition(scene: Scene, command: Command, plan: Plan) -> str:
    text, listed = command.text, scene.reference.dispositions
    if not text or code(text) in listed:
        return scene.reference.disposition_code(text)
    first, _, rest = code(text).partition(" ")
    busy = [name for name, each in scene.units.items() if each.turns and name not in command.units]
    slips = nearest(first, busy) if command.verb == "clear" and any(map(str.isdigit, first)) else []
    if listed or slips:
        plan.ask(
            f"“{text}” is not {'a listed disposition' if listed else 'a unit'}, and will be kept as typed."
        )
    for near in nearest(code(text), listed):
        plan.offers[str(replace(command, text=listed[near].code))] = listed[near].description
    for near in slips:
        plan.offers[str(replace(command, units=[*command.units, near], text=rest))] = f"Clear {near} too"
    return text


def primary(scene: Scene, command: Command, plan: Plan) -> None:
    (turn,) = _turns(scene, command)
    plan.add("unit.primary", card=turn.card.number, unit=turn.call_sign, assignment=turn.pk)
    plan.preview = f"Make {turn} the primary on {title(turn.card)}"


def checked(scene: Scene, command: Command, plan: Plan) -> None:
    if not command.units and not (card := scene.card(command)).units_on_it:
        plan.add("timer.acknowledge", card=card.number)
        plan.preview = f"Restart the waiting timer of {title(card)}"
        return
    turns = _turns(scene, command) if command.units else card.units_on_it
    for turn in turns:
        plan.add("timer.acknowledge", card=turn.card.number, unit=turn.call_sign, assignment=turn.pk)
    plan.preview = f"{', '.join(map(str, turns))} answered a welfare check"


def set_duty(scene: Scene, command: Command, plan: Plan) -> None:
    need_units(command)
    duty = DUTY_OF[command.verb]
    details = {"reason": command.text} if duty != Unit.Duty.ON and command.text else _details(command.text)
    vet(scene, command, plan)
    for name in command.units:
        plan.add("unit.duty", unit=name, duty=duty.value, **details)
        if duty != Unit.Duty.ON and name in scene.units and (turns := scene.units[name].turns):
            plan.cautions.append(f"{name} stays on {turns[0].card.short_number} until it clears")
    said = "".join(f" · {name} {text}" for name, text in details.items() if text)
    plan.preview = f"{', '.join(command.units)} {duty.label.lower()}{said}"


def _details(text: str) -> dict[str, str]:
    """`Lee, Ortiz; district=North; ch=2`. A piece with no name is the crew."""
    details = {}
    for piece in filter(None, map(str.strip, text.split(";"))):
        key, _, value = piece.partition("=") if "=" in piece else ("crew", "", piece)
        names = [name for name in UNIT_DETAILS if name != "reason"]
        meant = [name for name in names if name.startswith(key.strip().lower())]
        if len(meant) != 1:
            raise Mistake(f"“{key.strip()}” is not one of: {', '.join(names)}.")
        details[meant[0]] = value.strip()
    return details
