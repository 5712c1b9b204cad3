"""The board as it stood at one moment: by the times as now known, and in the words of that moment."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q

from cards import queries
from cards.models import Card, Note, Unit
from cards.reference import Reference
from cards.vocabulary import FIELDS, STAMPS, natural_order
from catchup.review.sections import spells
from dispatchfallback.core.models import JournalEntry
from outages.models import Outage


@dataclass
class CallThen:
    card: Card
    """With its text as it was. It must never be saved."""
    units: list[tuple[str, str, datetime | None]]
    notes: list[Note]


@dataclass
class BoardThen:
    levels: list[str]
    waiting: list[CallThen]
    active: list[CallThen]
    free: list[str]
    away: list[tuple[str, str]]


def board_at(outage: Outage, moment: datetime) -> BoardThen:
    reference = Reference()
    cards = queries.whole_cards().filter(
        Q(closed=None) | Q(closed__gt=moment), outage=outage, received__lte=moment
    )
    by_number = {card.number: card for card in cards}
    later = JournalEntry.objects.filter(mentions__kind="card", mentions__name__in=by_number, at__gt=moment)
    for entry in later.distinct().reverse():
        for change in reversed(entry.changes):
            card = by_number.get(change.get("card"))
            # What a card was opened with is its first state, even if its received time was later moved back.
            if card and entry.action_id != card.opened_by and change["what"] in (*FIELDS, "in_cad"):
                setattr(card, change["what"], change["was"])
    every_call = [_call(card, moment) for card in by_number.values()]
    calls = [call for call in every_call if not call.card.in_cad]
    busy = {name for call in every_call for name, _, _ in call.units}
    duties = _duties(outage, moment, reference)
    idle = [name for name in sorted(duties, key=natural_order) if name not in busy]
    return BoardThen(
        levels=[
            name
            for failure in outage.failures.all()
            for name, began, ended in spells(failure)
            if began <= moment and (ended is None or moment < ended)
        ],
        waiting=sorted(
            (call for call in calls if not call.units), key=lambda call: reference.rank(call.card.priority)
        ),
        active=[call for call in calls if call.units],
        free=[name for name in idle if duties[name] == Unit.Duty.ON],
        away=[(name, Unit.Duty(duties[name]).label) for name in idle if duties[name] != Unit.Duty.ON],
    )


def _call(card: Card, moment: datetime) -> CallThen:
    units = []
    for turn in card.units:
        reached = [(name, time) for name, time in turn.times.items() if time and time <= moment]
        if (reached or turn.found_as) and "cleared" not in dict(reached):
            name, since = reached[-1] if reached else (turn.found_as, None)
            units.append((str(turn), STAMPS[name], since))
    return CallThen(card, units, [note for note in card.notes.all() if note.at <= moment])


def _duties(outage: Outage, moment: datetime, reference: Reference) -> dict[str, str]:
    """Past rosters are not kept, so a unit that the outage had not yet heard of is as listed now."""
    usual = {name: "on" if row.on_duty else "off" for name, row in reference.roster.items()}
    sent = outage.units.filter(assignments__dispatched__lte=moment).values_list("call_sign", flat=True)
    duties = dict.fromkeys(sent, "on") | usual
    entries = JournalEntry.objects.filter(outage=outage.number, at__lte=moment, mentions__kind="facts")
    for change in (change for entry in entries for change in entry.changes if change["what"] == "duty"):
        duties[change["unit"]] = change["value"]["duty"] or usual.get(change["unit"], "on")
    return duties
