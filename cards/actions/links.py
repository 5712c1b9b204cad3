"""Actions that relate two cards. Linked cards are separate calls. An attached card is a duplicate call."""

from typing import Unpack

from cards.actions.forms import OnCard
from cards.actions.work import Work
from cards.changes import Extras, What
from cards.models import Card
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.times.readings import Reading


class PairForm(OnCard):
    other = Text(max_length=60, error_messages={"required": "Enter the other card's number."})


def _pair(work: Work) -> tuple[Card, Card]:
    card = work.card()
    other = work.find("other", card.outage_id)
    if card == other:
        raise Invalid({"other": [f"That is {card} itself. Enter a different card number."]})
    return card, other


def link(work: Work) -> None:
    card, other = _pair(work)
    if other in card.linked.all():
        raise Conflict({"other": [f"{card} is already linked to {other}."]})
    set_linked(work, card, other, True)


def attach(work: Work) -> None:
    """Attach a duplicate card to the main card for the same call.

    A pending duplicate is closed, so that no one sends a second unit to the call.
    """
    card, main = _pair(work)
    if already_attached := next((each for each in (card, main) if each.attached_to), None):
        raise Conflict(
            {
                "other": [
                    f"{already_attached} is attached to {already_attached.attached_to}. Unlink them "
                    "first, or use that card."
                ]
            }
        )
    if card.attached.all():
        raise Conflict({"other": [f"{card} has cards attached to it. Attach {main} to it instead."]})
    # If the main card is closed, the duplicate stays open. Otherwise a call that still needs a unit would not
    # be on the board at all.
    closes_duplicate = not card.closed and not card.active_assignments and not main.closed
    set_attached(work, card, main, closing=closes_duplicate)
    if closes_duplicate:
        # Copy what the second caller reported to the card that stays on the board, because it may be more
        # serious than the first report.
        if work.reference.rank(card.priority) < work.reference.rank(main.priority):
            work.set_field(main, "priority", card.priority)
        if details := " · ".join(
            filter(None, (card.call_type if card.call_type != main.call_type else "", card.narrative))
        ):
            text = f"Also reported (#{card.short_number}): {details}"
            work.new_note(main, text, at=work.action.at, note_id=work.action.id)
        work.set_time(card, "closed", Reading(max(work.action.at, card.received)))


def unlink(work: Work) -> None:
    card, other = _pair(work)
    attached = [
        duplicate for duplicate, main in ((card, other), (other, card)) if duplicate.attached_to == main
    ]
    if other in card.linked.all():
        set_linked(work, card, other, False)
    elif not attached:
        raise Conflict({"other": [f"{card} and {other} are not linked."]})
    for duplicate in attached:
        if duplicate.closed_by_attaching and duplicate.closed:
            work.set_time(duplicate, "closed", None)
        set_attached(work, duplicate, None)


def set_linked(work: Work, card: Card, other: Card, linked: bool) -> None:
    (card.linked.add if linked else card.linked.remove)(other)
    for source, target in ((card, other), (other, card)):
        _log_link(work, source, What.LINKED, target, linked)


def set_attached(work: Work, card: Card, main: Card | None, *, closing: bool = False) -> None:
    main_card = main or card.attached_to
    assert main_card is not None
    _log_link(work, card, What.ATTACHED_TO, main_card, main is not None, had_closed=card.closed_by_attaching)
    _log_link(work, main_card, What.ATTACHED, card, main is not None)
    card.attached_to, card.closed_by_attaching = main, closing
    card.save(update_fields=["attached_to", "closed_by_attaching"])


def _log_link(work: Work, card: Card, what: What, other: Card, is_made: bool, **more: Unpack[Extras]) -> None:
    was, value = (None, other.number) if is_made else (other.number, None)
    work.log(card, what, was=was, value=value, **more)
