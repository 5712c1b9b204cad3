"""Suggests ways to finish the word that is being typed."""

import re

from cards import suggestions
from cards.command_line import grammar
from cards.command_line.board_context import BoardContext, title
from cards.command_line.grammar import Command, InvalidCommand
from cards.command_line.verbs import VERBS, WORDS
from cards.vocabulary import code, natural_order

MAX_CHOICES = 8


def complete(line: str, board: BoardContext) -> dict[str, str]:
    """Returns the possible completions. Each key is a whole line, and its value is a label."""
    word = re.split(r"[\s,;]", line)[-1]
    head = line[: len(line) - len(word)]
    if not head.strip() and not word.startswith("#"):
        words = WORDS | board.reference.aliases
        matches = (
            [candidate for candidate in sorted(words, key=len) if candidate.startswith(word.lower())]
            if word
            else []
        )
        shortest_word = {words[candidate]: candidate for candidate in reversed(matches)}
        return {
            f"{candidate} ": f"{VERBS[words[candidate]].does}: {candidate} {VERBS[words[candidate]].example}"
            for candidate in matches
            if shortest_word[words[candidate]] == candidate
        }
    try:
        command = grammar.parse(head or "open", board.reference.aliases, board.units)
        if VERBS[command.verb].text == "call" and (command.units or command.verb == "new"):
            return _complete_call_text(line, grammar.parse(line, board.reference.aliases, board.units), board)
        if command.verb in ("address", "type") and not word.startswith("#"):
            return _complete_call_text(line, grammar.parse(line, board.reference.aliases, board.units), board)
    except InvalidCommand:
        return {}
    return {f"{head}{text} ": label for text, label in _next_word(word, command, board).items()}


def _complete_call_text(line: str, command: Command, board: BoardContext) -> dict[str, str]:
    """Completes the location or the call type in a call's text."""
    *before, piece = command.text.split(";")
    piece = piece.strip()
    if len(before) > (command.verb != "stop") or not piece or not line.rstrip().endswith(piece):
        return {}
    head = line.rstrip()[: -len(piece)]
    field = "call_type" if before or command.verb == "type" else "location"
    matches = suggestions.for_field(field, piece, board.reference)
    return {f"{head}{text}": label for text, label in matches.items()}


def _next_word(word: str, command: Command, board: BoardContext) -> dict[str, str]:
    """Suggests a card, a disposition or a unit, depending on what the command takes next."""
    verb = VERBS[command.verb]
    if command.text or word.startswith("@"):
        return {}
    needs_card = verb.cards == 2 or command.verb in (
        "close",
        "cancel",
        "dispatch",
        "reassign",
        "stack",
        "self",
    )
    if word.startswith("#") or (not word and needs_card and not command.cards and not board.shown_card):
        cards = board.open_cards if len(command.cards) < verb.cards else []
        matches = sorted(
            (card for card in cards if card.short_number.startswith(word[1:])),
            key=lambda card: card.short_number != word[1:],
        )
        return {f"#{card.short_number}": title(card) for card in matches}
    has_subject = bool(command.units or command.cards)
    codes = (
        suggestions.for_field("disposition", word, board.reference)
        if command.verb in ("clear", "close") and has_subject
        else {}
    )
    if verb.units == "none" or (
        has_subject and (verb.units == "one" or (verb.text == "free" and verb.units != "many"))
    ):
        return codes
    return codes | (_units(code(word), command, board) if word or not command.units else {})


def _units(typed: str, command: Command, board: BoardContext) -> dict[str, str]:
    """Suggests units. When sending a unit, available units and those in the call's district come first.

    A unit that was not heard in the roll call then comes last, so that its call sign can still be completed.
    """
    sending = command.verb in ("dispatch", "reassign", "stack", "self", "onview", "stop")
    units = [
        unit for name, unit in board.units.items() if name.startswith(typed) and name not in command.units
    ]
    district = ""
    if sending and VERBS[command.verb].cards:
        try:
            district = code(board.card(command).district)
        except InvalidCommand:
            return {}
    elif not sending and VERBS[command.verb].cards:
        units = [
            unit
            for unit in units
            if unit.assignments or (command.verb in ("clear", "checked") and unit.activity)
        ]
    missing = board.missing
    units.sort(
        key=lambda unit: (
            unit.call_sign != typed,
            sending and unit.call_sign in missing.not_heard,
            sending and not unit.is_free,
            sending and bool(missing.mark(unit.call_sign)),
            bool(district) and code(unit.details["district"]) != district,
            natural_order(unit.call_sign),
        )
    )
    return {
        unit.call_sign: " · ".join(
            filter(
                None,
                (
                    missing.mark(unit.call_sign),
                    unit.status_label,
                    title(unit.assignments[0].card) if unit.assignments else unit.summary,
                ),
            )
        )
        for unit in units[:MAX_CHOICES]
    }
