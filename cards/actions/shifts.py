"""Records a shift handover from one dispatcher to the next."""

from django import forms

from cards import duty, queries, subjects, timers
from cards.actions.work import Work
from dispatchfallback.core.actions.fields import Envelope, Text

HANDOVERS = subjects.HANDOVER()
MAX_NAMED = 40


class HandOverForm(Envelope):
    to = Text(
        max_length=100, error_messages={"required": "Enter the name of the person who is relieving you."}
    )
    note = Text(required=False, max_length=2000)
    unsent = forms.IntegerField(required=False, min_value=0)


def hand_over(work: Work) -> None:
    """Log the handover with a summary of the board.

    A late handover has no summary, because the server cannot know what the board showed at that time.
    """
    outage, actor = work.outage(), work.action.actor
    sentences = [f"Shift handover from {actor} to {work.data['to']}."]
    sentences += (
        ["It was logged while the desk was offline."]
        if work.action.late
        else _board_summary(work, outage.number)
    )
    if work.data["unsent"] is not None:
        sentences.append(f"Unsent entries at this desk: {work.data['unsent']}.")
    work.write_to_log(" ".join([*sentences, *([f"Note: {work.data['note']}"] if work.data["note"] else [])]))
    work.outcome.subjects.add(HANDOVERS)


def _board_summary(work: Work, outage: int) -> list[str]:
    reference, now = work.reference, work.action.now
    cards = [card for card in queries.on_the_board(outage, None) if not card.off_board]
    due_times = {
        f"#{card.short_number}": timers.pending_due(card, reference.treated_as(card.priority))
        for card in cards
    }
    due_times |= {
        name: timers.unit_due(unit, reference) for name, unit in duty.board_units(outage, reference).items()
    }
    lists = {
        "Pending": [f"#{card.short_number}" for card in cards if not card.active_assignments],
        "Active": [f"#{card.short_number}" for card in cards if card.active_assignments],
        "Overdue": [name for name, due in due_times.items() if due and due <= now],
        "On hold": [f"#{card.short_number}" for card in cards if card.incomplete],
    }
    return [f"{label}: {_listed(names)}." for label, names in lists.items()]


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - MAX_NAMED} more" if names[MAX_NAMED:] else ""
    return ", ".join(names[:MAX_NAMED]) + more or "none"
