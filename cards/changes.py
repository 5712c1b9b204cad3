"""The kinds of change that card actions write to the journal.

These are stored, and the API serves them, so neither the keys nor the values of `What` may be renamed.
"""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any, NotRequired, TypedDict, TypeGuard

from dispatchfallback.core.changes import Change


class What(StrEnum):
    """A change's `what`, where it is not the name of a card's field, a time or an assignment's detail."""

    # On a card.
    UNIT = "unit"
    """A unit was added (`value` is its call sign) or removed (`was` has its times)."""
    NOTE = "note"
    """A note was added (`value`) or struck (`was`)."""
    INVOLVED = "involved"
    ALERT = "alert"
    PRIMARY = "primary"
    ACKNOWLEDGED = "acknowledged"
    """A timer was restarted, by a status check or for a pending call."""
    REPEATED = "repeated"
    """A unit reported a status that it already had. The first time is kept."""
    LINKED = "linked"
    ATTACHED_TO = "attached_to"
    ATTACHED = "attached"
    RELAYED = "relayed"
    TAKEN = "taken"
    """The relay or position acknowledged the handoff."""
    DIVERTED = "diverted"
    INCOMPLETE = "incomplete"
    IN_CAD = "in_cad"
    OFF_BOARD = "off_board"
    LABEL = "label"
    """The temporary label, such as K1, that the card had while it was unsent."""
    RADIO = "radio"
    CATCH_UP = "catch_up"
    PAGE = "page"
    """A sentence about a page that was queued, dropped or deliberately not sent."""

    # On a unit, apart from any card.
    DUTY = "duty"
    STATE = "state"
    ROLL_CALL = "roll_call"

    # On the outage.
    BOLO = "lookout"
    NEXT_REPORT_NUMBER = "next_report_number"


class Extras(TypedDict, total=False):
    """What else a change on a card may record, mostly so that it can be undone."""

    unit: str
    """The call sign, if the change is to one unit's assignment."""
    turn: int
    """That assignment's id."""
    found_as: str
    details: dict[str, str]
    """The place, destination and mileage of an assignment that was removed."""
    doubt: str
    """Why the replaced time had been flagged."""
    note: str
    """The note's id."""
    kind: str
    """The alert's kind."""
    handoff: int
    had_closed: bool
    """Whether attaching the card was what closed it."""
    was_turn: int | None
    now_turn: int | None
    """The ids of the primary assignment before and after."""
    was_by_hand: bool
    """Whether a person, rather than the call type, had set the replaced priority."""
    implied: bool
    """The timer was restarted by some other report from the unit, not by a status check."""
    undone: bool
    answers: list[dict[str, Any]]
    answers_were: list[dict[str, Any]]
    """The answers to a Code 10, after and before a `radio` change."""
    stays_on_board: bool
    """Marks an `in_cad` change that does not itself take the call off the board. Version 0.1's did."""


class CardChange(Change, Extras):
    card: str
    """The card's number."""


class UnitChange(Change):
    """A change to a unit's duty, state or roll call result."""

    unit: str
    before: NotRequired[dict[str, Any]]
    """The roll call entry as it was."""


class BoloChange(Change):
    lookout: str
    """The BOLO's id."""


def is_on_card(change: Change) -> TypeGuard[CardChange]:
    return "card" in change


def is_on_unit(change: Change) -> TypeGuard[UnitChange]:
    return "unit" in change and "card" not in change


def is_on_bolo(change: Change) -> TypeGuard[BoloChange]:
    return "lookout" in change


def on_cards(changes: Iterable[Change], number: str | None = None) -> list[CardChange]:
    """The changes to the card with this number, or to any card."""
    return [change for change in changes if is_on_card(change) and number in (None, change["card"])]


def on_units(changes: Iterable[Change], what: What) -> list[UnitChange]:
    return [change for change in changes if is_on_unit(change) and change["what"] == what]
