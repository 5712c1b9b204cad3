"""Plans the commands that create, close, annotate, link and find cards."""

from dataclasses import replace

from cards import history, nearby, questions
from cards.actions import numbers, undo
from cards.command_line import pieces
from cards.command_line.grammar import Command, Mistake, call_fields, nearest
from cards.command_line.scene import Plan, Scene, title
from cards.command_line.unit_plans import leave_other_call, need_units, vet, vet_disposition
from cards.command_line.verbs import VERBS
from cards.models import Card
from cards.vocabulary import VOID

# A line with more words than this, and no semicolon, probably has its call type in the address.
MAX_ADDRESS_WORDS = 4


def need_text(command: Command, what: str) -> None:
    """Raises `Mistake` if the command has no text. `what` names the missing text in the message."""
    if not command.text:
        verb = VERBS[command.verb]
        raise Mistake(f"Enter {what}, as in: {verb.short} {verb.example}")


def new(scene: Scene, command: Command, plan: Plan) -> None:
    is_stop = command.verb == "stop"
    fields = pieces.stop(command.text) if is_stop else call_fields(command.text)
    fields |= {"stop": "yes", "call_type": scene.reference.stop_type} if is_stop else {}
    location = fields.get("location", "")
    call_type = scene.reference.call_type(fields.get("call_type", ""))
    priority = fields.get("priority") or (call_type.priority if call_type else "")
    parts = [location, fields.get("call_type"), priority and f"priority {priority}", fields.get("narrative")]
    parts += [fields.get("plate") and f"plate {fields['plate']}", fields.get("vehicle")]
    if command.verb != "new":
        need_units(command)
        vet(scene, command, plan)
        name = fields["unit"] = command.units[0]
        fields |= leave_other_call(scene, name, plan)
        parts.insert(0, f"{name} on scene")
    else:
        need_text(command, "something about the call")
    plan.add("card.open", **fields)
    plan.preview = f"New call: {' · '.join(filter(None, parts))}"
    if fields.get("call_type") and scene.reference.call_types and not call_type:
        plan.cautions.append(f"{fields['call_type']} is not a listed call type")
    if not priority and command.verb == "new":
        plan.cautions.append("A call with no priority is treated as urgent")
    if command.verb == "new" and ";" not in command.text and len(location.split()) > MAX_ADDRESS_WORDS:
        plan.cautions.append(
            "The whole line will be saved as the address. Put a semicolon before the call type"
        )
    plan.cautions += [f"Hazard: {hazard.text}" for hazard in scene.reference.hazards.at(location)]
    for card in nearby.possible_duplicates(location)[:1]:
        warning = (
            "On the same street as"
            if nearby.shares_only_a_street(location, card)
            else "Possible duplicate of"
        )
        plan.cautions.append(f"{warning} {title(card)}")


def _card_to_close(board: Scene, command: Command) -> Card:
    first = command.text.partition(" ")[0]
    if not command.cards and (
        offers := board.as_card(replace(command, text=command.text[len(first) :].strip()), first)
    ):
        raise Mistake("Put # before the card's number.", offers)
    card = board.card(command)
    if card.closed:
        raise Mistake(f"{card.short_number} is already closed.")
    return card


def cancel(scene: Scene, command: Command, plan: Plan) -> None:
    card = _card_to_close(scene, command)
    # Stray words such as "cancel the tow" must not cancel whichever card is open.
    plan.ask("" if command.cards else f"This cancels the open card, {card.short_number}.")
    if command.cards and not (command.text or card.units_on_it):
        plan.ask(f"You have not entered a reason for canceling {card.short_number}.")
    _ask_before_closing(card, plan, "card.cancel", reason=command.text)
    plan.preview = f"Cancel {title(card)}{f': {command.text}' if command.text else ''}"


def _ask_before_closing(card: Card, plan: Plan, kind: str, **fields: str) -> None:
    """Adds a closing action, along with the question that the dispatcher must confirm.

    The action carries the question, so that a unit dispatched in the meantime is not cleared without asking.
    """
    plan.ask(question := questions.before_closing(card))
    plan.add(kind, card=card.number, confirmed=question, **fields)


def close(scene: Scene, command: Command, plan: Plan) -> None:
    card = _card_to_close(scene, command)
    disposition = vet_disposition(scene, command, plan)
    if not (card.units_on_it or card.is_answered or command.cards or disposition):
        plan.ask(f"No unit has arrived at call {card.short_number}.")
    _ask_before_closing(card, plan, "card.close", disposition=disposition)
    disposition = disposition or card.disposition
    clearing = f", clearing {', '.join(map(str, card.units_on_it))}" if card.units_on_it else ""
    plan.preview = (
        f"Close {title(card)} {f'as {disposition}' if disposition else 'with no disposition'}{clearing}"
    )


def note(scene: Scene, command: Command, plan: Plan) -> None:
    need_text(command, "the note")
    if not command.cards and not command.units:
        # Check the first word, so that a mistyped call sign does not put the note on whichever card happens
        # to be open.
        first, _, rest = command.text.partition(" ")
        as_unit_note = replace(command, units=[first.upper()], text=rest)
        busy = [name for name, unit in scene.units.items() if unit.turns]
        similar_signs = nearest(first.upper(), busy) if any(map(str.isdigit, first)) else []
        plan.offers |= scene.as_card(as_unit_note, first) | scene.respelt(
            as_unit_note, first.upper(), similar_signs
        )
        if plan.offers and not scene.shown_card:
            raise Mistake(f"There is no unit {first.upper()}.", plan.offers)
        if plan.offers:
            plan.ask(f"“{first}” is not a unit, so this note will go on the open card.")
    card = scene.card_or_call(command)
    text = f"{command.units[0]}: {command.text}" if command.units else command.text
    plan.add("card.note", card=card.number, text=text)
    plan.preview = f"Note on {title(card)}: {text}"


def report(scene: Scene, command: Command, plan: Plan) -> None:
    card = scene.card_or_call(command)
    _, following_number = numbers.next_for(card)
    plan.add("report.issue", card=card.number)
    # The preview leaves out the number. Another workstation may take that number first, after this dispatcher
    # has already read it over the air.
    plan.preview = f"Issue the next report number to {title(card)}"
    plan.cautions += (
        []
        if following_number or card.outage.is_drill
        else ["It will come from the reserved block, because CAD's next number is not known"]
    )


def next_number(scene: Scene, command: Command, plan: Plan) -> None:
    need_text(command, "the number")
    plan.add("report.next", number=command.text)
    plan.preview = f"CAD's next report number is {numbers.read_next(command.text, scene.outage)}"


def pair(scene: Scene, command: Command, plan: Plan) -> None:
    """Plans a link, attach or unlink. If the line names one card, the other is the card that is open."""
    names = (
        [scene.shown_card, *command.cards] if len(command.cards) == 1 and scene.shown_card else command.cards
    )
    if len(names) != 2:
        raise Mistake(
            f"Enter two card numbers, as in: {VERBS[command.verb].short} {VERBS[command.verb].example}"
        )
    card, other = (scene.named(command, name) for name in names)
    plan.add(f"card.{command.verb}", card=card.number, other=other.number)
    preposition = "from" if command.verb == "unlink" else "to"
    plan.preview = f"{command.verb.capitalize()} {title(card)} {preposition} {title(other)}"


def lookout(scene: Scene, command: Command, plan: Plan) -> None:
    need_text(command, "what to look out for")
    plan.add("lookout.post", text=command.text)
    plan.preview = f"Post on every dispatch screen: {command.text}"


def open_card(scene: Scene, command: Command, plan: Plan) -> None:
    card = scene.card_or_call(command)
    plan.opens, plan.preview = card.number, f"Open {title(card)}"


def find(scene: Scene, command: Command, plan: Plan) -> None:
    plan.finds, plan.preview = command.text, f"Search the cards for {command.text}"


def hand_over(scene: Scene, command: Command, plan: Plan) -> None:
    plan.shows, plan.preview = "handover", "Show what is open, to hand over your shift"


def take_back(scene: Scene, command: Command, plan: Plan) -> None:
    entries = undo.last_gesture(scene.actor, scene.outage_number)
    if not entries:
        raise Mistake("You have no recent step to undo at this workstation.")
    if any(entry.type not in undo.UNDOABLE for entry in entries):
        raise Mistake("Your last step cannot be undone. Correct it on the screen where you made it.")
    descriptions = []
    for entry in entries:
        plan.add("undo", action=str(entry.action_id))
        card = entry.answer.get("card")
        if undo.opened_a_card(entry):
            descriptions.append(f"the new call, closing it as {VOID}")
        else:
            descriptions += history.describe(
                entry, [change for change in entry.changes if change.get("card") in (card, None)]
            )
    plan.preview = (
        f"Undo{f' on {card}' if card else ''}: {' · '.join(descriptions) or 'a step that changed nothing'}"
    )
