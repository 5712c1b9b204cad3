"""Ways to finish the word that is being typed."""

import re

from cards import suggestions
from cards.command_line import grammar
from cards.command_line.grammar import Command, Mistake
from cards.command_line.scene import Scene, title
from cards.command_line.verbs import VERBS, WORDS
from cards.vocabulary import code, natural_order

MOST_CHOICES = 8


def complete(line: str, scene: Scene) -> dict[str, str]:
    """Whole lines, each with a label."""
    word = re.split(r"[\s,;]", line)[-1]
    head = line[: len(line) - len(word)]
    if not head.strip() and not word.startswith("#"):
        words = WORDS | scene.reference.aliases
        found = [each for each in sorted(words, key=len) if each.startswith(word.lower())] if word else []
        first_of_each = {words[each]: each for each in reversed(found)}
        return {
            f"{each} ": f"{VERBS[words[each]].does}: {each} {VERBS[words[each]].example}"
            for each in found
            if first_of_each[words[each]] == each
        }
    try:
        command = grammar.parse(head or "open", scene.reference.aliases, scene.units)
        if VERBS[command.verb].text == "call" and (command.units or command.verb == "new"):
            return _in_a_call(line, grammar.parse(line, scene.reference.aliases, scene.units), scene)
        if command.verb in ("address", "type") and not word.startswith("#"):
            return _in_a_call(line, grammar.parse(line, scene.reference.aliases, scene.units), scene)
    except Mistake:
        return {}
    return {f"{head}{text} ": label for text, label in _next_word(word, command, scene).items()}


def _in_a_call(line: str, command: Command, scene: Scene) -> dict[str, str]:
    *before, piece = command.text.split(";")
    piece = piece.strip()
    if len(before) > (command.verb != "stop") or not piece or not line.rstrip().endswith(piece):
        return {}
    head = line.rstrip()[: -len(piece)]
    field = "call_type" if before or command.verb == "type" else "location"
    found = suggestions.for_field(field, piece, scene.reference)
    return {f"{head}{text}": label for text, label in found.items()}


def _next_word(word: str, command: Command, scene: Scene) -> dict[str, str]:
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
    if word.startswith("#") or (not word and needs_card and not command.cards and not scene.shown_card):
        cards = scene.open_cards if len(command.cards) < verb.cards else []
        found = sorted(
            (card for card in cards if card.short_number.startswith(word[1:])),
            key=lambda card: card.short_number != word[1:],
        )
        return {f"#{card.short_number}": title(card) for card in found}
    has_subject = bool(command.units or command.cards)
    codes = (
        suggestions.for_field("disposition", word, scene.reference)
        if command.verb in ("clear", "close") and has_subject
        else {}
    )
    if verb.units == "none" or (
        has_subject and (verb.units == "one" or (verb.text == "free" and verb.units != "many"))
    ):
        return codes
    return codes | (_units(code(word), command, scene) if word or not command.units else {})


def _units(typed: str, command: Command, scene: Scene) -> dict[str, str]:
    sending = command.verb in ("dispatch", "reassign", "stack", "self", "onview", "stop")
    units = [
        each for name, each in scene.units.items() if name.startswith(typed) and name not in command.units
    ]
    district = ""
    if sending and VERBS[command.verb].cards:
        try:
            district = code(scene.card(command).district)
        except Mistake:
            return {}
    elif not sending and VERBS[command.verb].cards:
        units = [
            each for each in units if each.turns or (command.verb in ("clear", "checked") and each.activity)
        ]
    units.sort(
        key=lambda each: (
            each.call_sign != typed,
            sending and not each.is_free,
            bool(district) and code(each.details["district"]) != district,
            natural_order(each.call_sign),
        )
    )
    return {
        each.call_sign: " · ".join(
            filter(None, (each.status_label, title(each.turns[0].card) if each.turns else each.summary))
        )
        for each in units[:MOST_CHOICES]
    }
