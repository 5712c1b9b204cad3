"""Finds the cards and units that a typed line names, and suggests corrections when it cannot."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from cards import duty, queries
from cards.command_line.grammar import Command, InvalidCommand, nearest
from cards.models import Assignment, Card, RejectedAction
from cards.radio.missing import Missing
from cards.reference import Reference
from dispatchfallback.core.actions import Actor
from outages.queries import on_screen


@dataclass
class Plan:
    """What will happen when the dispatcher presses Enter."""

    preview: str = ""
    actions: list[dict[str, Any]] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    question: str = ""
    """A question that the dispatcher must confirm by pressing Enter again."""
    offers: dict[str, str] = field(default_factory=dict)
    """Corrected lines to suggest, each with a label."""
    opens: str = ""
    finds: str | None = None
    shows: str = ""
    """The name of a dialog to open."""

    def add(self, kind: str, **fields: Any) -> None:
        """Adds an action. An action with a field named `kind` must be appended to `actions` directly."""
        self.actions.append({"type": kind, **fields})

    def ask(self, question: str) -> None:
        self.question = f"{self.question} {question}".strip()


class BoardContext:
    """The board at the moment when a line is typed. `shown_card` is the card that is open on the screen."""

    def __init__(self, actor: Actor, shown_card: str = "") -> None:
        self.actor, self.shown_card = actor, shown_card
        self.reference, self.outage = Reference(), on_screen()
        self.outage_number = self.outage.number if self.outage else None

    @cached_property
    def units(self) -> dict[str, duty.BoardUnit]:
        return duty.board_units(self.outage_number, self.reference)

    @cached_property
    def missing(self) -> Missing:
        return Missing.of(self.outage_number)

    @cached_property
    def open_cards(self) -> list[Card]:
        return list(Card.objects.filter(outage=self.outage, closed=None).reverse())

    def card_named(self, command: Command, name: str) -> Card:
        """Returns the card in this outage that has this short number, full number or opening action's id."""
        matches = queries.with_short_number(name, self.outage_number) if name.isdecimal() else []
        if len(open_matches := [card for card in matches if not card.closed]) > 1:
            offers = {
                str(_with_card_replaced(command, name, card.number)): title(card) for card in open_matches
            }
            raise InvalidCommand(f"Two open cards are #{name}. Enter the full card number.", offers)
        latest = max(matches, key=lambda card: (not card.closed, card.received, card.pk), default=None)
        card = latest if name.isdecimal() else queries.find(name)
        if card and card.outage_id == self.outage_number:
            return card
        if card is None and RejectedAction.unreviewed().filter(action__id=name.lower()).exists():
            raise InvalidCommand("That call is under Late entries to review. Save it there first.")
        cards = {card.short_number: card for card in self.open_cards}
        offers = {
            str(_with_card_replaced(command, name, similar)): title(cards[similar])
            for similar in nearest(name, cards)
        }
        raise InvalidCommand(f"There is no card #{name} in this outage.", offers)

    def card(self, command: Command) -> Card:
        """Returns the card that the line names, or else the card that is open on the screen."""
        if command.cards or self.shown_card:
            return self.card_named(command, command.cards[0] if command.cards else self.shown_card)
        raise InvalidCommand("Say which card, as in #42.")

    def card_or_call(self, command: Command) -> Card:
        """Works like `card`, except that a line that names only a unit means that unit's current call."""
        return (
            self.assignment_of(command, command.units[0]).card
            if command.units and not command.cards
            else self.card(command)
        )

    def assignment_of(self, command: Command, call_sign: str) -> Assignment:
        """Returns the unit's assignment on the card that the line names, or else on its current call."""
        if command.cards:
            card = self.card(command)
            assignments = {assignment.call_sign: assignment for assignment in card.ordered_assignments}
            if call_sign in assignments:
                return assignments[call_sign]
            offers = self.suggest_call_signs(
                command, call_sign, nearest(call_sign, assignments) or list(assignments)[:3]
            )
            raise InvalidCommand(f"{call_sign} is not on {card.short_number}.", offers)
        if (unit := self.units.get(call_sign)) and unit.assignments:
            return unit.assignments[0]
        busy = [name for name, other in self.units.items() if other.assignments]
        cause = f"{call_sign} is not on a call." if unit else f"There is no unit {call_sign}."
        raise InvalidCommand(
            cause,
            self.suggest_call_signs(command, call_sign, nearest(call_sign, busy))
            | self.suggest_card(command, call_sign),
        )

    def suggest_call_signs(self, command: Command, wrong: str, call_signs: list[str]) -> dict[str, str]:
        """Returns suggested lines in which each of `call_signs` replaces the `wrong` call sign."""
        return {
            str(replace(command, units=[name if each == wrong else each for each in command.units])): (
                f"{name}: {self.units[name].status_label.lower()}" if name in self.units else name
            )
            for name in call_signs
        }

    def suggest_card(self, command: Command, word: str) -> dict[str, str]:
        """Suggests the line with `word` as a card number, in case the dispatcher forgot the #.

        A number without # is always read as a call sign.
        """
        card = next((each for each in self.open_cards if each.short_number == word), None)
        if card is None or command.cards:
            return {}
        others = [each for each in command.units if each != word]
        return {str(replace(command, cards=[word], units=others)): title(card)}


def _with_card_replaced(command: Command, wrong: str, card: str) -> Command:
    return replace(command, cards=[card if each == wrong else each for each in command.cards])


def title(card: Card) -> str:
    return " · ".join(filter(None, (card.short_number, card.call_type, card.location)))
