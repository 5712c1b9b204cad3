"""Actions that hand off a card to a position or a relay, and that staff and stand down relays."""

from cards import subjects
from cards.actions.activities import update_relay_unit
from cards.actions.forms import OnCard
from cards.actions.work import Work
from cards.changes import What
from cards.models import Card, Handoff, Relay
from cards.vocabulary import DISPATCH, POSITIONS
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from outages import queries
from outages.actions.staffing import change_position_holder
from outages.actions.work import TimedForm
from outages.models import Outage
from outages.procedures.definitions import Rule


class Place(Text):
    def __init__(self, *, required: bool = True) -> None:
        super().__init__(required=required, max_length=80, error_messages={"required": "Enter a location."})

    def to_python(self, value: object) -> str:
        return " ".join(super().to_python(value).split())


def _find_relay(outage: Outage, name: str) -> Relay | None:
    return next((each for each in outage.relays.all() if each.name.casefold() == name.casefold()), None)


def _activate_relay(work: Work, outage: Outage, name: str) -> Relay:
    """Return the relay with this name, creating it or putting it back in use if necessary."""
    relay = _find_relay(outage, name) or Relay(outage=outage, name=name)
    if relay.pk is None or relay.stood_down:
        relay.stood_down = False
        relay.save()
        work.write_to_log(f"Relay location {relay} is in use")
    work.outcome.subjects.add(subjects.RELAY(relay.name))
    return relay


def _relay_only_rule(card: Card) -> str:
    """Return the rule that sends this diverted call through a relay, or "" if no such rule is in effect."""
    failure = queries.failure_with_rule(Rule.RELAY_ONLY, card.outage_id) if card.diverted else None
    return f"During {failure}, a diverted call must go through the relay." if failure else ""


class HandForm(OnCard, TimedForm):
    to = Place()


def hand_off(work: Work) -> None:
    card = work.card()
    if card.closed:
        raise Conflict({"card": [f"{card} is closed. Reopen it before you hand it off."]})
    hand_off_card(work, card, work.data["to"])


def hand_off_card(work: Work, card: Card, to: str, *, received: bool = False) -> None:
    position = next((each for each in POSITIONS if each.casefold() == to.casefold()), None)
    if position and (rule := _relay_only_rule(card)):
        raise Conflict({"to": [rule]})
    relay = None if position else _activate_relay(work, card.outage, to)
    name = position or str(relay)
    if card.handoff and card.handoff.to == name:
        raise Conflict({"to": [f"{card} is already with {card.handoff}."]})
    at = work.when((card.received, None)).instant
    # A position that hands off a card must have received it, even if it never acknowledged the handoff.
    if card.handoff and not card.handoff.received and name != DISPATCH and not card.handoff.relay:
        _receive(work, card)
    received_at = at if received or name == DISPATCH else None
    card.handoff = Handoff.objects.create(card=card, to=name, relay=relay, relayed=at, received=received_at)
    card.save(update_fields=["handoff"])
    work.log(card, What.RELAYED, value=str(card.handoff))


class ReceiveForm(OnCard, TimedForm):
    to = Place(required=False)


def receive(work: Work) -> None:
    card = work.card()
    handoff = card.handoff
    if handoff is None or work.data["to"].casefold() not in ("", handoff.to.casefold()):
        raise Conflict(
            {"card": [f"{card} is with {handoff} now." if handoff else f"{card} has not been handed off."]}
        )
    if not handoff.received:
        _receive(work, card)
    elif not work.action.late:
        raise Conflict(
            {"card": [f"{handoff} already received {card} at {clock.time_text(handoff.received)}."]}
        )


def _receive(work: Work, card: Card) -> None:
    assert card.handoff is not None
    card.handoff.received = work.when((card.handoff.relayed, None)).instant
    card.handoff.save(update_fields=["received"])
    work.log(card, What.TAKEN, value=str(card.handoff), handoff=card.handoff.pk)


def before_dispatch(work: Work, card: Card, by_relay: str) -> None:
    """Enforce the relay rules for a dispatch, and mark the card as received if its relay chose the unit.

    `by_relay` names the relay that chose the unit, whether the relay or a dispatcher enters the action.
    """
    holder = card.handoff.relay if card.handoff else None
    if by_relay and not (holder and holder.name.casefold() == by_relay.casefold()):
        raise Conflict({"relay": [f"{card} is not with relay {by_relay}."]})
    if not by_relay and (rule := _relay_only_rule(card)):
        advice = f"Did relay {holder} assign this unit?" if holder else "Hand off the call to a relay first."
        raise Conflict({"relay": [f"{rule} {advice}"]}, relay=holder and holder.name)
    if by_relay and card.handoff and not card.handoff.received:
        _receive(work, card)


def route_new_call(work: Work, card: Card) -> None:
    """Hand off a new call to the relay that took it.

    A diverted call that must go through a relay is handed off automatically if exactly one relay is in use.
    """
    if work.data["relay"]:
        hand_off_card(work, card, work.data["relay"], received=True)
    elif relay := _only_relay_for(card):
        hand_off_card(work, card, relay.name)


def _only_relay_for(card: Card) -> Relay | None:
    """Return the relay that a diverted call must go through, if exactly one is in use."""
    relays = list(card.outage.relays.filter(stood_down=False)) if _relay_only_rule(card) else []
    return relays[0] if len(relays) == 1 else None


class DivertForm(OnCard):
    diverted = Choice("yes", "no")


def mark_diverted(work: Work) -> None:
    """Set whether the call is diverted, and hand it to the only relay as a new diverted call would be."""
    card = work.card()
    was, card.diverted = card.diverted, work.data["diverted"] == "yes"
    card.save(update_fields=["diverted"])
    work.log(card, What.DIVERTED, was=was, value=card.diverted)
    if not was and _may_route(work, card) and (relay := _only_relay_for(card)):
        hand_off_card(work, card, relay.name)
        work.remember("routed")


def _may_route(work: Work, card: Card) -> bool:
    """Whether marking the call may also hand it off. A late mark never overrides a newer handoff."""
    if card.closed or card.off_board or (work.action.late == "replayed" and not work.did_before("routed")):
        return False
    handoff = card.handoff
    return not (handoff and (handoff.relay_id or (work.action.late and handoff.relayed > work.action.at)))


def take_back(work: Work, card: Card) -> None:
    """Return the call to whoever had it before its latest handoff. Both handoffs stay on the record."""
    earlier = list(card.handoffs.all())[:-1]
    hand_off_card(work, card, earlier[-1].to if earlier else DISPATCH, received=True)


class PostForm(TimedForm):
    relay = Place()
    holder = Text(required=False, max_length=100)
    callback = Text(required=False, max_length=60)


def staff_relay(work: Work) -> None:
    """Staff a relay location, or change its person or phone number. Empty fields stay as they are."""
    if work.data["relay"].casefold() in map(str.casefold, POSITIONS):
        raise Conflict({"relay": [f"“{work.data['relay']}” is a position. Enter the name of a location."]})
    outage = work.outage()
    relay = _activate_relay(work, outage, work.data["relay"])
    if work.data["callback"] not in ("", relay.callback):
        work.write_to_log(f"Relay {relay} can be reached at {work.data['callback']}")
    relay.holder, relay.callback = (
        work.data["holder"] or relay.holder,
        work.data["callback"] or relay.callback,
    )
    relay.save()
    change_position_holder(work, outage, relay.position_name, relay.holder)
    update_relay_unit(work, relay)


class StandDownForm(Envelope):
    relay = Place()


def stand_down(work: Work) -> None:
    outage = work.outage()
    relay = _find_relay(outage, work.data["relay"])
    if relay is None or relay.stood_down:
        raise Conflict({"relay": [f"There is no relay at {work.data['relay']} now."]})
    if open_calls := ", ".join(
        card.number for card in outage.cards.filter(closed=None, handoff__relay=relay)
    ):
        raise Conflict(
            {"relay": [f"Relay {relay} still has {open_calls}. Close or hand off those calls first."]}
        )
    relay.stood_down, relay.holder = True, ""
    relay.save()
    change_position_holder(work, outage, relay.position_name, "")
    update_relay_unit(work, relay)
    work.write_to_log(f"Relay {relay} stood down")
    work.outcome.subjects.add(subjects.RELAY(relay.name))
