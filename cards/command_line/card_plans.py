"""Plans the commands that create, close, annotate, link and find cards."""

from dataclasses import replace

from cards import history, nearby, questions
from cards.actions import numbers, undo
from cards.command_line import pieces
from cards.command_line.board_context import BoardContext, Plan, title
from cards.command_line.grammar import Command, InvalidCommand, call_fields, nearest
from cards.command_line.unit_plans import confirm_disposition, confirm_units, leave_other_call, require_units
from cards.command_line.verbs import VERBS
from cards.models import Card
from cards.vocabulary import VOID

# A line with more words than this, and no semicolon, probably has its call type in the address.
MAX_ADDRESS_WORDS = 4


def require_text(command: Command, what: str) -> None:
    """Raises `InvalidCommand` if the command has no text. `what` names the missing text in the message."""
    if not command.text:
        verb = VERBS[command.verb]
        raise InvalidCommand(f"Enter {what}, as in: {verb.short} {verb.example}")


def new(board: BoardContext, command: Command, plan: Plan) -> None:
    is_stop = command.verb == "stop"
    fields = pieces.stop(command.text) if is_stop else call_fields(command.text)
    fields |= {"stop": "yes", "call_type": board.reference.stop_type} if is_stop else {}
    location = fields.get("location", "")
    call_type = board.reference.call_type(fields.get("call_type", ""))
    priority = fields.get("priority") or (call_type.priority if call_type else "")
    parts = [location, fields.get("call_type"), priority and f"priority {priority}", fields.get("narrative")]
    parts += [fields.get("plate") and f"plate {fields['plate']}", fields.get("vehicle")]
    if command.verb != "new":
        require_units(command)
        confirm_units(board, command, plan)
        name = fields["unit"] = command.units[0]
        fields |= leave_other_call(board, name, plan)
        parts.insert(0, f"{name} on scene")
    else:
        require_text(command, "something about the call")
    plan.add("card.open", **fields)
    plan.preview = f"New call: {' · '.join(filter(None, parts))}"
    if fields.get("call_type") and board.reference.call_types and not call_type:
        plan.cautions.append(f"{fields['call_type']} is not a listed call type")
    if not priority and command.verb == "new":
        plan.cautions.append("A call with no priority is treated as urgent")
    if command.verb == "new" and ";" not in command.text and len(location.split()) > MAX_ADDRESS_WORDS:
        plan.cautions.append(
            "The whole line will be saved as the address. Put a semicolon before the call type"
        )
    plan.cautions += [f"Hazard: {hazard.text}" for hazard in board.reference.hazards.at(location)]
    for card in nearby.possible_duplicates(location)[:1]:
        warning = (
            "On the same street as"
            if nearby.shares_only_a_street(location, card)
            else "Possible duplicate of"
        )
        plan.cautions.append(f"{warning} {title(card)}")


def _card_to_close(board: BoardContext, command: Command) -> Card:
    first = command.text.partition(" ")[0]
    if not command.cards and (
        offers := board.suggest_card(replace(command, text=command.text[len(first) :].strip()), first)
    ):
        raise InvalidCommand("Put # before the card's number.", offers)
    card = board.card(command)
    if card.closed:
        raise InvalidCommand(f"{card.short_number} is already closed.")
    return card


def cancel(board: BoardContext, command: Command, plan: Plan) -> None:
    card = _card_to_close(board, command)
    # Stray words such as "cancel the tow" must not cancel whichever card is open.
    plan.ask("" if command.cards else f"This cancels the open card, {card.short_number}.")
    if command.cards and not (command.text or card.active_assignments):
        plan.ask(f"You have not entered a reason for canceling {card.short_number}.")
    _ask_before_closing(card, plan, "card.cancel", reason=command.text)
    plan.preview = f"Cancel {title(card)}{f': {command.text}' if command.text else ''}"


def _ask_before_closing(card: Card, plan: Plan, kind: str, **fields: str) -> None:
    """Adds a closing action, along with the question that the dispatcher must confirm.

    The action carries the question, so that a unit dispatched in the meantime is not cleared without asking.
    """
    plan.ask(question := questions.before_closing(card))
    plan.add(kind, card=card.number, confirmed=question, **fields)


def close(board: BoardContext, command: Command, plan: Plan) -> None:
    card = _card_to_close(board, command)
    disposition = confirm_disposition(board, command, plan)
    if not (card.active_assignments or card.is_answered or command.cards or disposition):
        plan.ask(f"No unit has arrived at call {card.short_number}.")
    _ask_before_closing(card, plan, "card.close", disposition=disposition)
    disposition = disposition or card.disposition
    clearing = f", clearing {', '.join(map(str, card.active_assignments))}" if card.active_assignments else ""
    plan.preview = (
        f"Close {title(card)} {f'as {disposition}' if disposition else 'with no disposition'}{clearing}"
    )


def note(board: BoardContext, command: Command, plan: Plan) -> None:
    require_text(command, "the note")
    if not command.cards and not command.units:
        # Check the first word, so that a mistyped call sign does not put the note on whichever card happens
        # to be open.
        first, _, rest = command.text.partition(" ")
        as_unit_note = replace(command, units=[first.upper()], text=rest)
        busy = [name for name, unit in board.units.items() if unit.assignments]
        similar_signs = nearest(first.upper(), busy) if any(map(str.isdigit, first)) else []
        plan.offers |= board.suggest_card(as_unit_note, first) | board.suggest_call_signs(
            as_unit_note, first.upper(), similar_signs
        )
        if plan.offers and not board.shown_card:
            raise InvalidCommand(f"There is no unit {first.upper()}.", plan.offers)
        if plan.offers:
            plan.ask(f"“{first}” is not a unit, so this note will go on the open card.")
    card = board.card_or_call(command)
    text = f"{command.units[0]}: {command.text}" if command.units else command.text
    plan.add("card.note", card=card.number, text=text)
    plan.preview = f"Note on {title(card)}: {text}"


def report(board: BoardContext, command: Command, plan: Plan) -> None:
    card = board.card_or_call(command)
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


def next_number(board: BoardContext, command: Command, plan: Plan) -> None:
    require_text(command, "the number")
    plan.add("report.next", number=command.text)
    plan.preview = f"CAD's next report number is {numbers.read_next(command.text, board.outage)}"


def link_or_attach(board: BoardContext, command: Command, plan: Plan) -> None:
    """Plans a link, attach or unlink. If the line names one card, the other is the card that is open."""
    names = (
        [board.shown_card, *command.cards] if len(command.cards) == 1 and board.shown_card else command.cards
    )
    if len(names) != 2:
        raise InvalidCommand(
            f"Enter two card numbers, as in: {VERBS[command.verb].short} {VERBS[command.verb].example}"
        )
    card, other = (board.card_named(command, name) for name in names)
    plan.add(f"card.{command.verb}", card=card.number, other=other.number)
    preposition = "from" if command.verb == "unlink" else "to"
    plan.preview = f"{command.verb.capitalize()} {title(card)} {preposition} {title(other)}"


def post_bolo(board: BoardContext, command: Command, plan: Plan) -> None:
    require_text(command, "what to look out for")
    plan.add("lookout.post", text=command.text)
    plan.preview = f"Post on every dispatch screen: {command.text}"


def open_card(board: BoardContext, command: Command, plan: Plan) -> None:
    card = board.card_or_call(command)
    plan.opens, plan.preview = card.number, f"Open {title(card)}"


def find(board: BoardContext, command: Command, plan: Plan) -> None:
    plan.finds, plan.preview = command.text, f"Search the cards for {command.text}"


def hand_over(board: BoardContext, command: Command, plan: Plan) -> None:
    plan.shows, plan.preview = "handover", "Show what is open, to hand over your shift"


def undo_last_step(board: BoardContext, command: Command, plan: Plan) -> None:
    entries = undo.last_step(board.actor, board.outage_number)
    if not entries:
        raise InvalidCommand("You have no recent step to undo at this workstation.")
    if any(entry.type not in undo.UNDOABLE for entry in entries):
        raise InvalidCommand("Your last step cannot be undone. Correct it on the screen where you made it.")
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
