"""Ending a card's alert, with whatever was chosen to settle it."""

from cards.actions import alerts, corrections
from cards.actions.forms import OnCard
from cards.actions.work import Work
from cards.fields import FIELDS
from cards.models import Card
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from dispatchfallback.core.times.readings import Doubt, Reading


class ResolveForm(OnCard):
    kind = Choice(*alerts.KINDS)
    seen = Text(required=False, max_length=36)
    keep = Text(required=False, max_length=60)
    use = Choice(*FIELDS, required=False)


def resolve(work: Work) -> None:
    """`seen` is the alert's `id`, so that news which came after it is not acknowledged unread.

    If a conflict left a unit on several calls, `keep` is the one that it has. It is cleared from the rest.
    If it has another value for a field, `use` names that field, and the value goes on the card.
    """
    card, kind = work.card(), work.data["kind"]
    alert = (card.alerts or {}).get(kind)
    if alert and work.data["seen"] in ("", alert["id"]):
        left = dict(alert)
        if work.data["keep"]:
            _keep_only(work, card, alert, work.find("keep", card.outage_id))
            left["calls"] = []
        if field := work.data["use"]:
            left["offered"] = _use(work, card, alert, field)
        has_more = left != alert and (left.get("calls") or left.get("offered"))
        alerts.put(work, card, kind, left if has_more else None)
    elif not work.action.late or work.data["use"]:
        cause = "There is more since you looked. Read it again." if alert else "That is dealt with already."
        raise Conflict({"kind": [cause]})


def _use(work: Work, card: Card, alert: alerts.Alert, field: str) -> dict[str, str]:
    """Returns the values that are still in question."""
    values: dict[str, str] = dict(alert.get("offered", {}))
    if field not in values:
        raise Invalid({"use": [f"This alert has no other value for {FIELDS[field].label.lower()}."]})
    corrections.change_field(work, card, field, values.pop(field))
    return values


def _keep_only(work: Work, card: Card, alert: alerts.Alert, kept: Card) -> None:
    calls = [number for number, _ in alert.get("calls", ())]
    if kept.number not in calls:
        raise Invalid({"keep": [f"This alert is not about a unit on {kept}."]})
    standing = work.standing(card.outage_id, alert["unit"])
    turns = standing.turns if standing else []
    if all(turn.card != kept for turn in turns):
        raise Conflict({"keep": [f"{alert['unit']} is no longer on #{kept.short_number}."]})
    for turn in (each for each in turns if each.card.number in calls):
        # Its flag asked for a second look, and this is that look.
        for stamp, time in turn.times.items():
            if time and turn.doubts.get(stamp) == Doubt.STACKED:
                work.set_time(turn, stamp, Reading(time))
        if turn.card != kept:
            work.set_time(turn, "cleared", Reading(max(work.action.at, turn.last_sign or work.action.at)))
