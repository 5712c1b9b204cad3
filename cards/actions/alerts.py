"""Alerts that stay on a card until someone acknowledges them.

`Card.alerts` has at most one alert of each kind:

- `changed`: something that a unit or relay was told has since changed. `told` has the values that they were
  given.
- `raise`: the call type is more urgent than the priority that a person set. `priority` is the call type's
  priority.
- `conflict`: a late action contradicts the board. If it put a `unit` on several calls, `calls` lists them.
  `offered` has its values for fields that another desk had changed.

Every alert has `text`, a time `at`, and `id`, which is the id of the action that last changed it. Timers and
emergencies are not stored here, because they are calculated from the state of the card or the unit.
"""

from datetime import datetime
from typing import TYPE_CHECKING, Any

from django.utils.text import Truncator

from cards import involved, queries, subjects
from cards.changes import CardChange, What, on_cards
from cards.fields import FIELDS, Group
from cards.models import Card
from dispatchfallback.core import clock
from dispatchfallback.core.changes import Change

if TYPE_CHECKING:
    from cards.actions.work import Work

Alert = dict[str, Any]
KINDS = ("conflict", "raise", "changed")
TOLD_TO_UNITS = ("location", "call_type", "priority")
TOLD_TO_RELAYS = (
    *(field.name for field in FIELDS.values() if field.alerts_relay and field.group is Group.MAIN),
    *(field.name for field in FIELDS.values() if field.alerts_relay and field.group is not Group.MAIN),
)
MAX_SENTENCES = 5
MAX_NAMED = 6


def set_alert(work: "Work", card: Card, kind: str, alert: Alert | None) -> None:
    """Raise or replace the card's alert of this kind. Passing None removes it."""
    was = (card.alerts or {}).get(kind)
    if alert != was:
        alerts = (card.alerts or {}) | {kind: alert}
        card.alerts = {name: value for name, value in alerts.items() if value} or None
        card.save(update_fields=["alerts"])
        work.log(card, What.ALERT, was=was, value=alert, kind=kind)
        work.outcome.subjects.add(subjects.ALERT(card.number))


def _new_alert(work: "Work", text: str, **more: Any) -> Alert:
    return {"id": str(work.action.id), "at": clock.iso(work.action.now), "text": text, **more}


def _shortened(text: str) -> str:
    return Truncator(" ".join(text.split())).chars(200)


def report_conflict(work: "Work", card: Card, sentence: str, **more: Any) -> None:
    """Add a sentence to the card's conflict alert, which keeps the latest `MAX_SENTENCES` sentences."""
    current = (card.alerts or {}).get("conflict", {})
    news = [*current.get("news", []), sentence][-MAX_SENTENCES:]
    set_alert(work, card, "conflict", current | _new_alert(work, " ".join(news), news=news, **more))


def late_action_intro(work: "Work", when: datetime) -> str:
    """Return the start of a sentence about a late action, such as `At 14:10:05, while offline, Desk 2`."""
    actor, offline = work.action.actor, ", while offline" if work.was_offline else ""
    return f"At {clock.time_text(when)}{offline}, {actor.position or actor.username}"


def offer_priority(work: "Work", card: Card, priority: str) -> None:
    text = f"{card.call_type} is priority {priority}, but this call was set to {card.priority}."
    set_alert(
        work, card, "raise", _new_alert(work, text, priority=priority, was=card.priority, type=card.call_type)
    )


def update_alerts(work: "Work") -> None:
    """At the end of an action, raise or remove alerts according to the changes that it made."""
    changes: dict[str, list[CardChange]] = {str(card): [] for card in work.touched.values() if card.alerts}
    for change in on_cards(work.outcome.changes):
        is_addition = change["what"] in (What.NOTE, What.INVOLVED) and change["value"]
        if change["what"] == "closed" and work.action.type in ("card.cancel", "card.close"):
            changes.setdefault(change["card"], [])
        elif change["what"] in TOLD_TO_RELAYS or is_addition:
            changes.setdefault(change["card"], []).append(change)
    for number, card_changes in changes.items():
        card = work.touched[number]
        has_only_additions = all(change["what"] in (What.NOTE, What.INVOLVED) for change in card_changes)
        is_off_board_and_late = work.was_offline and (card.closed or _has_left_for_cad(card))
        if card.opened_by == work.action.id or (
            has_only_additions and not (card.alerts or card.handoff_id or is_off_board_and_late)
        ):
            continue
        # Reload the card, because the action may have changed it through more than one instance.
        card = queries.whole_cards().get(pk=card.pk)
        _alert_on_late_additions(work, card, card_changes)
        _update_changed_alert(work, card, card_changes)
        offer = (card.alerts or {}).get("raise")
        if offer and (card.closed or (card.priority, card.call_type) != (offer["was"], offer["type"])):
            set_alert(work, card, "raise", None)


def summarize_change(change: Change) -> str:
    """Describe a change in a few words, such as `Note: He has a rifle`."""
    if change["what"] == What.INVOLVED:
        return _shortened(involved.line_of(change["value"]))
    label = "Note" if change["what"] == What.NOTE else FIELDS[change["what"]].label
    return f"{label}: {_shortened(change['value']) or '(empty)'}"


def _has_left_for_cad(card: Card) -> bool:
    """Whether the call is still open but is being worked in CAD instead of on the board."""
    return not card.closed and card.in_cad and (card.off_board or not card.outage.is_open)


def _alert_on_late_additions(work: "Work", card: Card, changes: list[CardChange]) -> None:
    """Raise a conflict alert if an offline desk added information to a call that has left the board.

    Whoever closed the card or moved it to CAD did not have this information, and without an alert no one
    would see it. If the card already has a conflict alert, the information is added to that alert.
    """
    was_closed = card.closed and not any(
        change["what"] == "closed" for change in on_cards(work.outcome.changes, card.number)
    )
    is_in_cad = _has_left_for_cad(card)
    would_be_missed = is_in_cad or (was_closed and not work.did_before("knew_closed"))
    if work.was_offline and changes and (would_be_missed or "conflict" in (card.alerts or {})):
        additions = "; ".join(map(summarize_change, changes))
        where = (
            " to this closed call"
            if card.closed
            else " to this call, which is now in CAD"
            if is_in_cad
            else ""
        )
        report_conflict(work, card, f"{late_action_intro(work, work.action.at)} added{where}: “{additions}”.")


def _update_changed_alert(work: "Work", card: Card, changes: list[CardChange]) -> None:
    """Update the `changed` alert, which lists what the card's units and relay still need to be told."""
    current = (card.alerts or {}).get("changed", {})
    handoff = card.handoff if card.handoff and card.handoff.to != "Dispatch" else None
    relay = handoff.to if handoff and handoff.relay_id else ""
    is_by_relay = bool(relay) and work.data.get("relay", "").casefold() == relay.casefold()
    if card.closed:
        if relay and not is_by_relay and (text := _cancellation_text(work, card)):
            set_alert(
                work, card, "changed", _new_alert(work, text, who=str(handoff), relay=relay, canceled=True)
            )
        elif not current.get("canceled"):
            set_alert(work, card, "changed", None)
        return
    told_values, news = dict(current.get("told", {})), list(current.get("news", []))
    # An emergency already alerts everyone, so the priority change that it causes needs no second alert.
    for change in () if work.action.type == "unit.emergency" else changes:
        what = change["what"]
        if what in (TOLD_TO_RELAYS if handoff else TOLD_TO_UNITS):
            # Setting a call's first priority corrects nothing, since no one was told a different one.
            if change["was"] or what != "priority":
                told_values.setdefault(what, change["was"])
        elif what not in FIELDS and relay and not is_by_relay:
            news = [*news, f"{summarize_change(change).rstrip('.')}."][-MAX_SENTENCES:]
    told_values = {name: was for name, was in told_values.items() if was != getattr(card, name)}
    if not card.priority:
        told_values.pop("priority", None)
    lines = [
        *(
            _describe_change(work, card, name, told_values[name])
            for name in TOLD_TO_RELAYS
            if name in told_values
        ),
        *news,
    ]
    is_unchanged = current.get("text") == " ".join(lines)
    # A unit that was sent after the change got the current details, so only earlier assignments need to be
    # told.
    last_assignment_id = (
        current.get("last_turn")
        if is_unchanged
        else max((each.pk for each in card.ordered_assignments), default=0)
    )
    units = [
        str(assignment)
        for assignment in card.active_assignments
        if assignment.pk <= (last_assignment_id or 0)
    ]
    recipients = [
        *([str(handoff)] if handoff else []),
        *units[:MAX_NAMED],
        *(["others"] if units[MAX_NAMED:] else []),
    ]
    if not (lines and recipients):
        set_alert(work, card, "changed", None)
        return
    alert = _new_alert(
        work, " ".join(lines), who=", ".join(recipients), relay=relay, told=told_values, news=news
    )
    unchanged_keys = {"id": current["id"], "at": current["at"]} if is_unchanged else {}
    set_alert(work, card, "changed", alert | unchanged_keys | {"last_turn": last_assignment_id})


def _cancellation_text(work: "Work", card: Card) -> str:
    """Return what to tell the relay if this action canceled its call or closed it with a unit on the way."""
    cleared = {change.get("turn") for change in on_cards(work.outcome.changes) if change["what"] == "cleared"}
    assignments = [assignment for assignment in card.units if assignment.pk in cleared]
    is_canceled = work.action.type == "card.cancel"
    if not (
        is_canceled
        or (
            work.action.type == "card.close" and any(not assignment.has_arrived for assignment in assignments)
        )
    ):
        return ""
    tell = f" Tell {', '.join(map(str, assignments[:MAX_NAMED]))}." if assignments else ""
    call = f"{card.call_type} at {card.location or 'no location'}".strip()
    return f"This call is {'canceled' if is_canceled else 'closed'}: {call}.{tell}"


def _describe_change(work: "Work", card: Card, name: str, was: str) -> str:
    """Describe a field's new value. For a new location, include any hazards that are listed there."""
    before = f" (was {_shortened(was)})" if was and name != "narrative" else ""
    hazards = work.reference.hazards.at(card.location) if name == "location" else []
    warning = (
        f" Hazard there: {_shortened('; '.join(each.text for each in hazards)).rstrip('.')}."
        if hazards
        else ""
    )
    return f"{FIELDS[name].label} is now {_shortened(getattr(card, name)) or 'empty'}{before}.{warning}"
