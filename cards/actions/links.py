"""Cards that belong together. Linked cards are separate calls; an attached card is the same call again."""

from typing import Unpack

from cards.actions.forms import OnCard
from cards.actions.work import Work
from cards.changes import Extras, What
from cards.models import Card
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.times.readings import Reading


class PairForm(OnCard):
    other = Text(max_length=60, error_messages={"required": "Give the other card's number."})


def _pair(work: Work) -> tuple[Card, Card]:
    card = work.card()
    other = work.find("other", card.outage_id)
    if card == other:
        raise Invalid({"other": [f"That is {card} itself. Give another card's number."]})
    return card, other


def link(work: Work) -> None:
    card, other = _pair(work)
    if other in card.linked.all():
        raise Conflict({"other": [f"{card} is linked to {other} already."]})
    set_linked(work, card, other, True)


def attach(work: Work) -> None:
    """The second report of a waiting call leaves the board, so that nobody sends a second unit to it."""
    card, main = _pair(work)
    if taken := next((each for each in (card, main) if each.attached_to), None):
        raise Conflict(
            {"other": [f"{taken} is attached to {taken.attached_to}. Unlink those first, or use that card."]}
        )
    if card.attached.all():
        raise Conflict({"other": [f"{card} has cards attached to it. Attach {main} to it instead."]})
    # Behind a closed card, a call that still needs a unit would be on no board at all.
    leaves = not card.closed and not card.units_on_it and not main.closed
    set_attached(work, card, main, closing=leaves)
    if leaves:
        # What the second caller knew must be on the row that stays, and it may be worse than the first
        # report.
        if work.reference.rank(card.priority) < work.reference.rank(main.priority):
            work.set_field(main, "priority", card.priority)
        if news := " · ".join(
            filter(None, (card.call_type if card.call_type != main.call_type else "", card.narrative))
        ):
            text = f"Also reported (#{card.short_number}): {news}"
            work.new_note(main, text, at=work.action.at, note_id=work.action.id)
        work.set_time(card, "closed", Reading(max(work.action.at, card.received)))


def unlink(work: Work) -> None:
    card, other = _pair(work)
    attached = [one for one, main in ((card, other), (other, card)) if one.attached_to == main]
    if other in card.linked.all():
        set_linked(work, card, other, False)
    elif not attached:
        raise Conflict({"other": [f"{card} and {other} are not linked."]})
    for one in attached:
        if one.closed_by_attaching and one.closed:
            work.set_time(one, "closed", None)
        set_attached(work, one, None)


def set_linked(work: Work, card: Card, other: Card, linked: bool) -> None:
    (card.linked.add if linked else card.linked.remove)(other)
    for one, another in ((card, other), (other, card)):
        _log_link(work, one, What.LINKED, another, linked)


def set_attached(work: Work, card: Card, main: Card | None, *, closing: bool = False) -> None:
    either = main or card.attached_to
    assert either is not None
    _log_link(work, card, What.ATTACHED_TO, either, main is not None, had_closed=card.closed_by_attaching)
    _log_link(work, either, What.ATTACHED, card, main is not None)
    card.attached_to, card.closed_by_attaching = main, closing
    card.save(update_fields=["attached_to", "closed_by_attaching"])


def _log_link(work: Work, card: Card, what: What, other: Card, is_made: bool, **more: Unpack[Extras]) -> None:
    was, value = (None, other.number) if is_made else (other.number, None)
    work.log(card, what, was=was, value=value, **more)
