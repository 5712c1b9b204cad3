"""What stands on a card until someone acknowledges it.

`Card.alerts` has at most one alert of each kind:

- `changed`: a unit or relay was told something that has since changed. `told` has the values that they have.
- `raise`: the call type is more urgent than the priority that was set by hand. `priority` is the type's.
- `conflict`: late work contradicts the board. If it put a `unit` on several `calls`, those are listed.
  `offered` has the values that it gave for fields which another desk had changed.

Each has its `text`, its time `at`, and `id`, the action that last altered it. Timers and emergencies are not
here: they follow from a card's or a unit's own state.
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
MAX_NEWS = 5
MAX_NAMED = 6


def put(work: "Work", card: Card, kind: str, alert: Alert | None) -> None:
    """Raise, replace or with None end the card's alert of this kind."""
    was = (card.alerts or {}).get(kind)
    if alert != was:
        alerts = (card.alerts or {}) | {kind: alert}
        card.alerts = {name: each for name, each in alerts.items() if each} or None
        card.save(update_fields=["alerts"])
        work.log(card, What.ALERT, was=was, value=alert, kind=kind)
        work.outcome.subjects.add(subjects.ALERT(card.number))


def _new(work: "Work", text: str, **more: Any) -> Alert:
    return {"id": str(work.action.id), "at": clock.iso(work.action.now), "text": text, **more}


def _short(text: str) -> str:
    return Truncator(" ".join(text.split())).chars(200)


def report_conflict(work: "Work", card: Card, sentence: str, **more: Any) -> None:
    standing = (card.alerts or {}).get("conflict", {})
    news = [*standing.get("news", []), sentence][-MAX_NEWS:]
    put(work, card, "conflict", standing | _new(work, " ".join(news), news=news, **more))


def said_late(work: "Work", when: datetime) -> str:
    """Such as `At 14:10:05, while cut off, Desk 2`, to begin a sentence."""
    actor, apart = work.action.actor, ", while cut off" if work.is_held else ""
    return f"At {clock.time_text(when)}{apart}, {actor.position or actor.username}"


def offer_priority(work: "Work", card: Card, priority: str) -> None:
    text = f"{card.call_type} is priority {priority}, but this call was set to {card.priority}."
    put(work, card, "raise", _new(work, text, priority=priority, was=card.priority, type=card.call_type))


def follow(work: "Work") -> None:
    """At the end of an action, raise and end the alerts that its changes call for."""
    changes: dict[str, list[CardChange]] = {str(card): [] for card in work.touched.values() if card.alerts}
    for change in on_cards(work.outcome.changes):
        is_news = change["what"] in (What.NOTE, What.INVOLVED) and change["value"]
        if change["what"] == "closed" and work.action.type in ("card.cancel", "card.close"):
            changes.setdefault(change["card"], [])
        elif change["what"] in TOLD_TO_RELAYS or is_news:
            changes.setdefault(change["card"], []).append(change)
    for number, own in changes.items():
        card = work.touched[number]
        is_only_news = all(change["what"] in (What.NOTE, What.INVOLVED) for change in own)
        is_unheard = work.is_held and (card.closed or _has_left_for_cad(card))
        if card.opened_by == work.action.id or (
            is_only_news and not (card.alerts or card.handoff_id or is_unheard)
        ):
            continue
        # The action may have changed this card through more than one copy of it.
        card = queries.whole_cards().get(pk=card.pk)
        _follow_late_news(work, card, own)
        _follow_what_was_told(work, card, own)
        offer = (card.alerts or {}).get("raise")
        if offer and (card.closed or (card.priority, card.call_type) != (offer["was"], offer["type"])):
            put(work, card, "raise", None)


def news_of(change: Change) -> str:
    if change["what"] == What.INVOLVED:
        return _short(involved.line_of(change["value"]))
    label = "Note" if change["what"] == What.NOTE else FIELDS[change["what"]].label
    return f"{label}: {_short(change['value']) or '(empty)'}"


def _has_left_for_cad(card: Card) -> bool:
    return not card.closed and card.in_cad and (card.off_board or not card.outage.is_open)


def _follow_late_news(work: "Work", card: Card, changes: list[CardChange]) -> None:
    """Whoever closed the card, or gave it to CAD, did so without this news. It would be on no board."""
    was_closed = card.closed and not any(
        change["what"] == "closed" for change in on_cards(work.outcome.changes, card.number)
    )
    is_in_cad = _has_left_for_cad(card)
    is_unheard = is_in_cad or (was_closed and not work.did_before("knew_closed"))
    if work.is_held and changes and (is_unheard or "conflict" in (card.alerts or {})):
        news = "; ".join(map(news_of, changes))
        where = " to this closed call" if card.closed else " to this call that CAD has" if is_in_cad else ""
        report_conflict(work, card, f"{said_late(work, work.action.at)} added{where}: “{news}”.")


def _follow_what_was_told(work: "Work", card: Card, changes: list[CardChange]) -> None:
    standing = (card.alerts or {}).get("changed", {})
    handoff = card.handoff if card.handoff and card.handoff.to != "Dispatch" else None
    relay = handoff.to if handoff and handoff.relay_id else ""
    is_by_relay = bool(relay) and work.data.get("relay", "").casefold() == relay.casefold()
    if card.closed:
        if relay and not is_by_relay and (text := _calling_off(work, card)):
            put(work, card, "changed", _new(work, text, who=str(handoff), relay=relay, canceled=True))
        elif not standing.get("canceled"):
            put(work, card, "changed", None)
        return
    told, news = dict(standing.get("told", {})), list(standing.get("news", []))
    # An emergency's own alert tells everyone, so the priority that it raises needs no other.
    for change in () if work.action.type == "unit.emergency" else changes:
        what = change["what"]
        if what in (TOLD_TO_RELAYS if handoff else TOLD_TO_UNITS):
            # A call that is given its first priority was never told with a wrong one.
            if change["was"] or what != "priority":
                told.setdefault(what, change["was"])
        elif what not in FIELDS and relay and not is_by_relay:
            news = [*news, f"{news_of(change).rstrip('.')}."][-MAX_NEWS:]
    told = {name: was for name, was in told.items() if was != getattr(card, name)}
    if not card.priority:
        told.pop("priority", None)
    lines = [*(_change_of(work, card, name, told[name]) for name in TOLD_TO_RELAYS if name in told), *news]
    is_the_same = standing.get("text") == " ".join(lines)
    # A unit that was sent after the change was given the call as it is now.
    last_turn = standing.get("last_turn") if is_the_same else max((each.pk for each in card.turns), default=0)
    units = [str(turn) for turn in card.units_on_it if turn.pk <= (last_turn or 0)]
    who = [
        *([str(handoff)] if handoff else []),
        *units[:MAX_NAMED],
        *(["others"] if units[MAX_NAMED:] else []),
    ]
    if not (lines and who):
        put(work, card, "changed", None)
        return
    alert = _new(work, " ".join(lines), who=", ".join(who), relay=relay, told=told, news=news)
    kept = {"id": standing["id"], "at": standing["at"]} if is_the_same else {}
    put(work, card, "changed", alert | kept | {"last_turn": last_turn})


def _calling_off(work: "Work", card: Card) -> str:
    """What a relay must hear if this action canceled its call, or closed it with a unit on the way."""
    cleared = {change.get("turn") for change in on_cards(work.outcome.changes) if change["what"] == "cleared"}
    turns = [turn for turn in card.units if turn.pk in cleared]
    is_canceled = work.action.type == "card.cancel"
    if not (
        is_canceled or (work.action.type == "card.close" and any(not turn.has_arrived for turn in turns))
    ):
        return ""
    tell = f" Tell {', '.join(map(str, turns[:MAX_NAMED]))}." if turns else ""
    call = f"{card.call_type} at {card.location or 'no location'}".strip()
    return f"This call is {'canceled' if is_canceled else 'closed'}: {call}.{tell}"


def _change_of(work: "Work", card: Card, name: str, was: str) -> str:
    before = f" (was {_short(was)})" if was and name != "narrative" else ""
    hazards = work.reference.hazards.at(card.location) if name == "location" else []
    warning = (
        f" Hazard there: {_short('; '.join(each.text for each in hazards)).rstrip('.')}." if hazards else ""
    )
    return f"{FIELDS[name].label} is now {_short(getattr(card, name)) or 'empty'}{before}.{warning}"
