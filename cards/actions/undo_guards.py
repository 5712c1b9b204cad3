"""What has been done on a card since an action, and why that may forbid undoing it."""

from cards import subjects
from cards.changes import CardChange, What
from cards.models import Card
from dispatchfallback.core import journal
from dispatchfallback.core.models import JournalEntry

# These do not count as work on a card, so what came before them can still be undone.
_ONLY_LOOKS = ("failure.acknowledge", "timer.acknowledge", "unit.check")


def work_since(entry: JournalEntry, card: Card) -> list[JournalEntry]:
    """What still stands of it. A status check from a desk that was cut off is news, so that counts."""
    return [
        each
        for each in journal.about(card.subject).filter(seq__gt=entry.seq).exclude(type="undo")
        if (each.type not in _ONLY_LOOKS or "held" in each.answer)
        and not journal.about(subjects.UNDONE(each.action_id)).exists()
    ]


def objection(entry: JournalEntry, card: Card, change: CardChange) -> str:
    """Why taking this change back would show a unit as available, or on one call twice. Else empty."""
    what, was, unit = change["what"], change["was"], change.get("unit")

    def is_changed_since(key: str, value: object) -> bool:
        return any(each.get(key) == value for later in work_since(entry, card) for each in later.changes)

    if what == "closed" and was and card.units_on_it and work_since(entry, card):
        return f"{card} has been worked on"
    if "turn" not in change:
        return ""
    if _holds_later_word(change) and is_changed_since("turn", change["turn"]):
        return f"{unit} has been heard from on {card}"
    if what == What.UNIT and was is not None and "cleared" not in was and card.closed:
        return f"{card} has been closed" if is_changed_since("what", "closed") else ""
    if what == "cleared" and not was and unit:
        others = (each for each in card.turns if each.call_sign == unit and each.pk != change["turn"])
        if any(each.pk > change["turn"] or not each.cleared for each in others):
            return f"{unit} has been sent to {card} again"
    return ""


def _holds_later_word(change: CardChange) -> bool:
    """Whether later word of the unit would be lost with this: its turn, its return, or its last check."""
    what, was = change["what"], change["was"]
    is_a_return = what == "cleared" and bool(was) and not change["value"]
    return is_a_return or what == What.ACKNOWLEDGED or (what == What.UNIT and was is None)
