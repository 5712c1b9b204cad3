"""Finds later work on a card that makes it unsafe to undo an action."""

from cards import subjects
from cards.changes import CardChange, What
from cards.models import Card
from dispatchfallback.core import journal
from dispatchfallback.core.models import JournalEntry

# These action types only acknowledge something. They do not count as work on a card, so the actions before
# them can still be undone.
_ACKNOWLEDGMENT_TYPES = ("failure.acknowledge", "timer.acknowledge", "unit.check")
# Neither does a page or its result.
_PAGING_TYPES = ("unit.page", "message.")


def work_since(entry: JournalEntry, card: Card) -> list[JournalEntry]:
    """Return the later entries about this card that have not been undone.

    A status check from an offline desk does count. That desk could not see the board, so its check is
    independent evidence that the unit was on the call.
    """
    return [
        later
        for later in journal.about(card.subject).filter(seq__gt=entry.seq).exclude(type="undo")
        if (later.type not in _ACKNOWLEDGMENT_TYPES or "held" in later.answer)
        and not later.type.startswith(_PAGING_TYPES)
        and not journal.about(subjects.UNDONE(later.action_id)).exists()
    ]


def reason_to_refuse(entry: JournalEntry, card: Card, change: CardChange) -> str:
    """Return the reason that this change must not be undone, or "" if it is safe to undo.

    An undo is unsafe if it would show a working unit as available, leave a unit on a closed card, or put a
    unit on the same call twice.
    """
    what, was, unit = change["what"], change["was"], change.get("unit")

    def is_changed_since(key: str, value: object) -> bool:
        return any(each.get(key) == value for later in work_since(entry, card) for each in later.changes)

    # Undoing a reopening would close the card while units are on it.
    if what == "closed" and was and card.active_assignments and work_since(entry, card):
        return f"{card} has been worked on"
    if "turn" not in change:
        return ""
    if _would_discard_later_reports(change) and is_changed_since("turn", change["turn"]):
        return f"{unit} has been heard from on {card}"
    # Undoing a removal would put an uncleared unit on a card that has since been closed.
    if what == What.UNIT and was is not None and "cleared" not in was and card.closed:
        return f"{card} has been closed" if is_changed_since("what", "closed") else ""
    # Undoing a clear would resume an old assignment although the unit has another one on this card.
    if what == "cleared" and not was and unit:
        others = (
            each for each in card.ordered_assignments if each.call_sign == unit and each.pk != change["turn"]
        )
        if any(each.pk > change["turn"] or not each.cleared for each in others):
            return f"{unit} has been sent to {card} again"
    return ""


def _would_discard_later_reports(change: CardChange) -> bool:
    """Whether undoing this change would also discard any later report from the unit.

    That is true of a change that added the unit, returned it to the call, or restarted its timer.
    """
    what, was = change["what"], change["was"]
    is_a_return = what == "cleared" and bool(was) and not change["value"]
    return is_a_return or what == What.ACKNOWLEDGED or (what == What.UNIT and was is None)
