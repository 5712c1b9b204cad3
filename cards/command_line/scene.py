"""The board as one line finds it: turns `#42` and `1A12` into cards and calls, or says what was meant."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from cards import duty, queries
from cards.command_line.grammar import Command, Mistake, nearest
from cards.models import Assignment, Card, Misfit
from cards.reference import Reference
from dispatchfallback.core.actions import Actor
from outages.queries import on_screen


@dataclass
class Plan:
    """What Enter will do."""

    preview: str = ""
    actions: list[dict[str, Any]] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    question: str = ""
    """If set, it takes one more Enter."""
    offers: dict[str, str] = field(default_factory=dict)
    opens: str = ""
    finds: str | None = None
    shows: str = ""
    """The name of a dialog to open."""

    def add(self, kind: str, **fields: Any) -> None:
        """An action that has a field of its own named `kind` is appended to `actions` directly."""
        self.actions.append({"type": kind, **fields})

    def ask(self, question: str) -> None:
        self.question = f"{self.question} {question}".strip()


class Scene:
    def __init__(self, actor: Actor, shown_card: str = "") -> None:
        self.actor, self.shown_card = actor, shown_card
        self.reference, self.outage = Reference(), on_screen()
        self.outage_number = self.outage.number if self.outage else None

    @cached_property
    def units(self) -> dict[str, duty.Standing]:
        return duty.standings(self.outage_number, self.reference)

    @cached_property
    def open_cards(self) -> list[Card]:
        return list(Card.objects.filter(outage=self.outage, closed=None).reverse())

    def named(self, command: Command, name: str) -> Card:
        found = queries.with_short_number(name, self.outage_number) if name.isdecimal() else []
        if len(twins := [each for each in found if not each.closed]) > 1:
            offers = {str(_renamed(command, name, each.number)): title(each) for each in twins}
            raise Mistake(f"Two open cards are #{name}. Say which, by its whole number.", offers)
        latest = max(found, key=lambda each: (not each.closed, each.received, each.pk), default=None)
        card = latest if name.isdecimal() else queries.find(name)
        if card and card.outage_id == self.outage_number:
            return card
        if card is None and Misfit.waiting().filter(action__id=name.lower()).exists():
            raise Mistake("That call is on the review list. Store it there first.")
        cards = {each.short_number: each for each in self.open_cards}
        offers = {str(_renamed(command, name, near)): title(cards[near]) for near in nearest(name, cards)}
        raise Mistake(f"There is no card #{name} in this outage.", offers)

    def card(self, command: Command) -> Card:
        """The card that the line names, or else the one that is open on the screen."""
        if command.cards or self.shown_card:
            return self.named(command, command.cards[0] if command.cards else self.shown_card)
        raise Mistake("Say which card, as in #42.")

    def card_or_call(self, command: Command) -> Card:
        """As `card`, but a unit stands for the call that it is on."""
        return (
            self.turn(command, command.units[0]).card
            if command.units and not command.cards
            else self.card(command)
        )

    def turn(self, command: Command, call_sign: str) -> Assignment:
        """The unit's turn on the card that the line names, or else on its present call."""
        if command.cards:
            card = self.card(command)
            turns = {turn.call_sign: turn for turn in card.turns}
            if call_sign in turns:
                return turns[call_sign]
            offers = self.respelt(command, call_sign, nearest(call_sign, turns) or list(turns)[:3])
            raise Mistake(f"{call_sign} is not on {card.short_number}.", offers)
        if (standing := self.units.get(call_sign)) and standing.turns:
            return standing.turns[0]
        busy = [name for name, each in self.units.items() if each.turns]
        cause = f"{call_sign} is not on a call." if standing else f"There is no unit {call_sign}."
        raise Mistake(
            cause,
            self.respelt(command, call_sign, nearest(call_sign, busy)) | self.as_card(command, call_sign),
        )

    def respelt(self, command: Command, wrong: str, call_signs: list[str]) -> dict[str, str]:
        return {
            str(replace(command, units=[name if each == wrong else each for each in command.units])): (
                f"{name}: {self.units[name].status_label.lower()}" if name in self.units else name
            )
            for name in call_signs
        }

    def as_card(self, command: Command, word: str) -> dict[str, str]:
        """A plain number is a call sign, but whoever forgot the # should be offered the card."""
        card = next((each for each in self.open_cards if each.short_number == word), None)
        if card is None or command.cards:
            return {}
        others = [each for each in command.units if each != word]
        return {str(replace(command, cards=[word], units=others)): title(card)}


def _renamed(command: Command, wrong: str, card: str) -> Command:
    return replace(command, cards=[card if each == wrong else each for each in command.cards])


def title(card: Card) -> str:
    return " · ".join(filter(None, (card.short_number, card.call_type, card.location)))
