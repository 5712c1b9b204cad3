"""Acknowledges a card's alert, and applies the choice that the dispatcher made to resolve it."""

from cards.actions import alerts, corrections
from cards.actions.forms import OnCard
from cards.actions.work import Work
from cards.fields import FIELDS
from cards.models import Card
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from dispatchfallback.core.times.readings import Reading, TimeFlag


class ResolveForm(OnCard):
    kind = Choice(*alerts.KINDS)
    seen = Text(required=False, max_length=36)
    keep = Text(required=False, max_length=60)
    use = Choice(*FIELDS, required=False)


def resolve(work: Work) -> None:
    """Remove an alert, or the part of it that has been resolved.

    `seen` is the `id` of the alert that the sender read. If the alert has changed since, the action is
    refused, so that no one acknowledges information that they have not seen.

    If a conflict left a unit on several calls, `keep` names the call that it is really on, and the unit is
    cleared from the others. If a conflict offers another value for a field, `use` names that field, and the
    value is saved on the card.
    """
    card, kind = work.card(), work.data["kind"]
    alert = (card.alerts or {}).get(kind)
    if alert and work.data["seen"] in ("", alert["id"]):
        remaining = dict(alert)
        if work.data["keep"]:
            _keep_only(work, card, alert, work.find("keep", card.outage_id))
            remaining["calls"] = []
        if field := work.data["use"]:
            remaining["offered"] = _use_offered_value(work, card, alert, field)
        has_more = remaining != alert and (remaining.get("calls") or remaining.get("offered"))
        alerts.set_alert(work, card, kind, remaining if has_more else None)
    elif not work.action.late or work.data["use"]:
        cause = (
            "The alert has changed since you looked. Read it again."
            if alert
            else "That alert has already been resolved."
        )
        raise Conflict({"kind": [cause]})


def _use_offered_value(work: Work, card: Card, alert: alerts.Alert, field: str) -> dict[str, str]:
    """Save the offered value for this field, and return the offered values that are still unresolved."""
    values: dict[str, str] = dict(alert.get("offered", {}))
    if field not in values:
        raise Invalid({"use": [f"This alert has no other value for {FIELDS[field].label.lower()}."]})
    corrections.change_field(work, card, field, values.pop(field))
    return values


def _keep_only(work: Work, card: Card, alert: alerts.Alert, kept: Card) -> None:
    """Clear the alert's unit from each of the alert's calls except `kept`."""
    calls = [number for number, _ in alert.get("calls", ())]
    if kept.number not in calls:
        raise Invalid({"keep": [f"This alert is not about a unit on {kept}."]})
    standing = work.board_unit(card.outage_id, alert["unit"])
    assignments = standing.assignments if standing else []
    if all(assignment.card != kept for assignment in assignments):
        raise Conflict({"keep": [f"{alert['unit']} is no longer on #{kept.short_number}."]})
    for assignment in (each for each in assignments if each.card.number in calls):
        # The "stacked" flag asked a person to check this time. Choosing the call is that check, so remove the
        # flag.
        for stamp, time in assignment.times.items():
            if time and assignment.doubts.get(stamp) == TimeFlag.STACKED:
                work.set_time(assignment, stamp, Reading(time))
        if assignment.card != kept:
            work.set_time(
                assignment,
                "cleared",
                Reading(max(work.action.at, assignment.last_activity or work.action.at)),
            )
