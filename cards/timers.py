"""When a waiting call or a unit on scene next needs a look. Screens do the counting and the sounding."""

from datetime import datetime, timedelta

from cards.models import Assignment, Card, Priority


def waiting_due(card: Card, priority: Priority) -> datetime | None:
    if card.closed or card.units_on_it or not priority.waiting_minutes:
        return None
    starts = (card.received, card.acknowledged, *(turn.cleared for turn in card.units))
    return max(filter(None, starts)) + timedelta(minutes=priority.waiting_minutes)


def welfare_due(turn: Assignment, priority: Priority) -> datetime | None:
    if turn.status != "arrived" or not priority.welfare_minutes:
        return None
    start = max(filter(None, (turn.arrived or turn.card.entered, turn.acknowledged)))
    return start + timedelta(minutes=priority.welfare_minutes)
