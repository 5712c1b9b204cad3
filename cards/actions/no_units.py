"""Keeps a Code 10, the broadcast for any unit to take a call, in effect until a unit is sent.

While it is in effect, the card has an alert of the kind `no_units`. The answers stay on the card afterward,
because the call may need a second unit.
"""

from typing import TYPE_CHECKING, Unpack

from cards import queries, subjects
from cards.actions import alerts
from cards.changes import Extras, What, on_cards
from cards.models import Card
from dispatchfallback.core import clock

if TYPE_CHECKING:
    from cards.actions.work import Work

KIND = "no_units"


def in_effect(card: Card) -> alerts.Alert | None:
    alert: alerts.Alert | None = (card.alerts or {}).get(KIND)
    return alert


def log(work: "Work", card: Card, sentence: str, **more: Unpack[Extras]) -> None:
    """Write the sentence in the card's history and the outage's log."""
    work.log(card, What.RADIO, value=sentence, **more)
    work.write_to_log(f"{sentence} ({card})")
    work.outcome.subjects.add(subjects.NO_UNITS(card.number))


def begin(work: "Work", card: Card, name: str) -> None:
    """Put the code in effect. Broadcasting it again changes nothing."""
    if not in_effect(card):
        alert = {
            "id": str(work.action.id),
            "at": clock.iso(min(work.action.at, work.action.now)),
            "name": name,
        }
        alerts.set_alert(work, card, KIND, alert | {"text": f"{name} is in effect."})


def end(work: "Work", card: Card, reason: str) -> None:
    name = (card.alerts or {})[KIND]["name"]
    alerts.set_alert(work, card, KIND, None)
    log(work, card, f"{name} ended: {reason}")


def update(work: "Work") -> None:
    """At the end of an action, end the code on each call that no longer needs it."""
    for number in [number for number, card in work.touched.items() if in_effect(card)]:
        # Reload the card, because the action may have changed it through more than one instance.
        card = queries.whole_cards().get(number=number)
        if not (alert := in_effect(card)):
            continue
        # The alert shows the call's address and its answers.
        work.outcome.subjects.add(subjects.ALERT(number))
        changes = on_cards(work.outcome.changes, number)
        added = {each.get("turn") for each in changes if each["what"] == What.UNIT and each["value"]}
        sent = [
            each for each in card.active_assignments if each.pk in added and work.action.type != "unit.rename"
        ]
        if card.closed:
            end(work, card, "the call was closed")
        elif card.off_board:
            end(work, card, "the call was handed to CAD")
        elif sent:
            end(work, card, f"{sent[0]} {'took the call' if sent[0].is_self_assigned else 'was dispatched'}")
        elif work.action.type == "undo" and any(each.get("kind") == KIND for each in changes):
            log(work, card, f"{alert['name']} is in effect again")
