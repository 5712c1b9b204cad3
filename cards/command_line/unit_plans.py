"""Commands about units."""

from dataclasses import replace

from cards import questions
from cards.command_line import pieces
from cards.command_line.grammar import Command, Mistake, nearest
from cards.command_line.scene import Plan, Scene, title
from cards.command_line.verbs import STAMP_OF, VERBS
from cards.models import Assignment, Card, Unit
from cards.statuses import STATUSES
from cards.vocabulary import UNIT_DETAILS, at_place, code, is_mileage_backward
from dispatchfallback.core import clock

DUTY_OF = {"onduty": Unit.Duty.ON, "offduty": Unit.Duty.OFF, "out": Unit.Duty.OUT}
_SENDING = ("dispatch", "reassign", "stack", "self", "onview", "stop")


def need_units(command: Command) -> None:
    if not command.units:
        verb = VERBS[command.verb]
        raise Mistake(f"Say which unit, as in: {verb.short} {verb.example}")


def vet(scene: Scene, command: Command, plan: Plan) -> None:
    """Ask before adding an unknown unit, or putting one on a call when it is not free to go."""
    for name in command.units:
        standing = scene.units.get(name)
        if command.verb in _SENDING:
            plan.ask(questions.before_sending(scene.outage_number, name, standing))
        elif standing is None:
            plan.ask(f"{name} is not on the board, and will be added.")
        if standing is None:
            plan.offers |= scene.respelt(command, name, nearest(name, scene.units))
            plan.offers |= scene.as_card(command, name) if VERBS[command.verb].cards else {}


def leave_other_call(scene: Scene, name: str, plan: Plan) -> dict[str, str]:
    """An officer who has come upon something is there, and the other call is for the dispatcher to judge."""
    if name in scene.units and (turns := scene.units[name].turns):
        calls = " and ".join(turn.card.short_number for turn in turns)
        plan.ask(f"{name} is on {calls}, and will be cleared from {'each' if turns[1:] else 'it'}.")
        return {"busy": "reassign"}
    return {}


def join(scene: Scene, command: Command, plan: Plan) -> None:
    need_units(command)
    if not (status := pieces.own_status(command.text)):
        raise Mistake(f"“{command.text}” is not a unit. After the call sign, put “on scene” or nothing.")
    _join(scene, replace(command, verb="self"), scene.card(command), status, plan)


def _join(scene: Scene, command: Command, card: Card, status: str, plan: Plan) -> None:
    if card.closed:
        raise Mistake(f"{card.short_number} is closed. Open it and press Reopen first.")
    if here := [turn for turn in card.units_on_it if turn.call_sign in command.units]:
        raise Mistake(f"{here[0]} is on {card.short_number} already.")
    vet(scene, command, plan)
    for name in command.units:
        plan.add(
            "unit.join", card=card.number, unit=name, status=status, **leave_other_call(scene, name, plan)
        )
    label = STATUSES[status].label.lower()
    plan.preview = f"{', '.join(command.units)} {label} on {title(card)}, with no dispatched time"
    plan.cautions += [f"Hazard: {each.text}" for each in scene.reference.hazards.at(card.location)]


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
    helped = " and ".join(f"{turn} {at_place(turn.whereabouts)}" for turn in card.units_in_danger)
    goal = f"help {helped} (card {card.short_number})" if helped else title(card)
    plan.preview = f"{command.verb.capitalize()} {', '.join(command.units)} to {goal}"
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
    label, known = STATUSES[name].label.lower() if name in STATUSES else name, scene.units
    if name == "cleared":
        command = _with_code_set_apart(scene, command)
        is_idle = [
            each in known and not known[each].turns and not known[each].is_free for each in command.units
        ]
        if is_idle and all(is_idle) and not (command.cards or command.text):
            available(scene, command, plan)
            return
    elif name in ("en_route", "arrived") and command.cards and command.units:
        card = scene.card(command)
        strangers = set(command.units) - {turn.call_sign for turn in card.turns}
        if strangers == set(command.units) and strangers <= known.keys():
            plan.ask(
                f"{', '.join(command.units)} was not sent to {card.short_number}, and will be put on it."
            )
            _join(scene, replace(command, verb="self"), card, name, plan)
            return
    turns = _turns(scene, command)
    if name == "arrived" and not command.time and all(turn.status == "transporting" for turn in turns):
        # A unit that is transporting has arrived at its destination, not at the scene again.
        name, label = "at_hospital", STATUSES["at_hospital"].label.lower()
    _vet_stamp(scene, command, name, turns, plan)
    disposition = vet_disposition(scene, command, plan) if name == "cleared" else ""
    trip = {} if name == "cleared" else _trip(scene, command, plan)
    for turn in turns:
        earlier = turn.times[name]
        if name == "arrived" and turn.place_of_help:
            plan.cautions.append(f"{turn} is shown {at_place(turn.place_of_help)}, where help is needed")
        if name == "at_hospital" and is_mileage_backward(turn.start_mileage, trip.get("mileage", "")):
            plan.cautions.append(f"That is less than {turn}'s starting mileage, {turn.start_mileage}")
        if earlier and trip and not command.time:
            mileage = "start_mileage" if name == "transporting" else "end_mileage"
            details = {mileage if key == "mileage" else key: text for key, text in trip.items()}
            plan.add(
                "unit.transport", card=turn.card.number, unit=turn.call_sign, assignment=turn.pk, **details
            )
            plan.cautions.append(f"{turn}'s time stays {clock.time_text(earlier)}")
            continue
        if earlier and not command.time:
            raise Mistake(
                f"{turn} was stamped {label} at {clock.time_text(earlier)}. Add an @time to correct it."
            )
        plan.cautions += [f"Replaces {turn}'s {clock.time_text(earlier)}"] if earlier else []
        fields = {"disposition": disposition} if disposition else trip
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
        where = f" ({', '.join(f'{key} {text}' for key, text in trip.items())})" if trip else ""
        parts.append(f"{signs} {label}{where} on {title(card)}")
        if name == "cleared" and not card.closed:
            left = [str(turn) for turn in card.units_on_it if turn not in turns]
            if left:
                parts[-1] += f"{f', {disposition}' if disposition else ''}; {', '.join(left)} still on it"
            else:
                parts[-1] += (
                    f", closing it as {disposition}" if disposition else "; it stays open until it is closed"
                )
    plan.preview = "; ".join(parts)


def _vet_stamp(scene: Scene, command: Command, name: str, turns: list[Assignment], plan: Plan) -> None:
    for turn in turns:
        unit = scene.units.get(turn.call_sign)
        others = [each for each in unit.turns if each != turn] if unit and not command.cards else []
        if others and others[0].status == turn.status == "dispatched":
            first, second = turn.card.short_number, others[0].card.short_number
            plan.ask(f"{turn} was sent to both {first} and {second}. This is for {first}.")
            plan.offers[str(replace(command, cards=[second]))] = title(others[0].card)
        if unit and name == "cleared" and "emergency" in unit.state:
            plan.ask(f"{turn}'s emergency is not over, and will still stand. To end it, enter: safe {turn}.")


def _trip(scene: Scene, command: Command, plan: Plan) -> dict[str, str]:
    """A transport's destination and mileage. A mistyped second call sign must not become the destination."""
    trip = pieces.transport(command.text)
    word = code(trip.get("destination", ""))
    if " " not in word and any(map(str.isdigit, word)) and nearest(word, scene.units):
        plan.ask(f"“{word}” is not a unit, and will be kept as the destination.")
    return trip


def available(scene: Scene, command: Command, plan: Plan) -> None:
    """For a unit on a call, this is a clear."""
    need_units(command)
    if all(name in scene.units and scene.units[name].turns for name in command.units):
        stamp(scene, replace(command, verb="clear"), plan)
        return
    need_no_call(scene, command)
    vet(scene, command, plan)
    for name in command.units:
        plan.add("unit.available", unit=name)
        if name in scene.units and (relay := scene.units[name].state.get("relay")):
            plan.cautions.append(f"{name} stays busy until relay {relay} is handed over or stood down")
        if name in scene.units and "emergency" in scene.units[name].state:
            plan.cautions.append(f"{name}'s emergency stands until you enter: safe {name}")
    plan.preview = f"{', '.join(command.units)} back in service"


def need_no_call(scene: Scene, command: Command) -> None:
    for name in command.units:
        if name in scene.units and (turns := scene.units[name].turns):
            raise Mistake(f"{name} is on {title(turns[0].card)}. Clear it first, with: cl {name}")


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
        plan.preview = f"Restart the pending timer of {title(card)}"
        return
    # A unit with no call, or with several, has no one turn to check.
    anywhere = [
        name
        for name in command.units
        if not command.cards and name in scene.units and len(scene.units[name].turns) != 1
    ]
    on_calls = replace(command, units=[name for name in command.units if name not in anywhere])
    turns = (_turns(scene, on_calls) if on_calls.units else []) if command.units else card.units_on_it
    for turn in turns:
        plan.add("timer.acknowledge", card=turn.card.number, unit=turn.call_sign, assignment=turn.pk)
    for name in anywhere:
        plan.add("unit.check", unit=name)
    names = [*map(str, turns), *anywhere]
    plan.preview = f"{', '.join(names)} answered a status check"
    plan.cautions += [
        f"{name}'s emergency stands until you enter: safe {name}"
        for name in names
        if name in scene.units and "emergency" in scene.units[name].state
    ]


def set_duty(scene: Scene, command: Command, plan: Plan) -> None:
    need_units(command)
    duty = DUTY_OF[command.verb]
    details = {"reason": command.text} if duty != Unit.Duty.ON and command.text else _details(command.text)
    vet(scene, command, plan)
    for name in command.units:
        plan.actions.append({"type": "unit.duty", "unit": name, "duty": duty.value, **details})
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
