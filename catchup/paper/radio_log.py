"""The radio log, rebuilt from the cards: every time on every card, and the outage's own log, in one order."""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from cards import queries
from cards.models import Card
from cards.vocabulary import STAMPS
from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from outages.models import Outage
from outages.queries import log_of


class Event(NamedTuple):
    at: datetime
    unit: str
    card: str
    text: str


def pdf_file(agency: Agency, outage: Outage | None) -> bytes:
    title = f"Radio log, {str(outage or 'no outage').lower()}"
    sheets = Sheets(agency, title, is_drill=bool(outage and outage.is_drill))
    events = [event for card in queries.stack(outage) for event in _events(card)]
    events += [Event(entry.at, "", "", text) for entry, text in log_of(outage)]
    sheets.heading(title)
    for day, those in groupby(sorted(events, key=lambda each: each.at), lambda each: clock.day_text(each.at)):
        sheets.table(
            ((day, 1), ("Unit", 1), ("Card", 1.1), ("What", 5.5)),
            ((clock.time_text(each.at), *each[1:]) for each in those),
            title=day,
        )
    sheets.entry(f"End of the log. Lines: {len(events)}.", [])
    return sheets.finish()


def _events(card: Card) -> Iterator[Event]:
    number, call = card.number, " · ".join(filter(None, (card.call_type, card.location)))
    yield Event(card.received, "", number, f"Received: {call}")
    for handoff in card.handoffs.all() if card.handoff else ():
        yield Event(handoff.relayed, "", number, f"Relayed to {handoff}")
        if handoff.received:
            yield Event(handoff.received, "", number, f"Received by {handoff}")
    for turn in card.turns:
        for name, at in turn.times.items():
            if at:
                where = f" to {card.location}" if name == "dispatched" and card.location else ""
                yield Event(at, str(turn), number, f"{STAMPS[name]}{where}")
    if card.closed:
        yield Event(card.closed, "", number, f"Closed{f': {card.disposition}' if card.disposition else ''}")
