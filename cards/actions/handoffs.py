"""Passing a card on, and the relays that take them."""

from cards import subjects
from cards.actions.activities import follow_relay
from cards.actions.forms import OnCard
from cards.actions.work import Work
from cards.changes import What
from cards.models import Card, Handoff, Relay
from cards.vocabulary import DISPATCH, POSITIONS
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from outages import queries
from outages.actions.staffing import hand_over
from outages.actions.work import Timed
from outages.models import Outage
from outages.procedures.shapes import Rule


class Place(Text):
    def __init__(self, *, required: bool = True) -> None:
        super().__init__(required=required, max_length=80, error_messages={"required": "Say where."})

    def to_python(self, value: object) -> str:
        return " ".join(super().to_python(value).split())


def _relay_called(outage: Outage, name: str) -> Relay | None:
    return next((each for each in outage.relays.all() if each.name.casefold() == name.casefold()), None)


def _relay(work: Work, outage: Outage, name: str) -> Relay:
    relay = _relay_called(outage, name) or Relay(outage=outage, name=name)
    if relay.pk is None or relay.stood_down:
        relay.stood_down = False
        relay.save()
        work.say(f"Relay location {relay} is in use")
    work.outcome.subjects.add(subjects.RELAY(relay.name))
    return relay


def _only_by_relay(card: Card) -> str:
    failure = queries.in_force(Rule.RELAY_ONLY, card.outage_id) if card.diverted else None
    return f"At {failure}, a diverted call goes only through the relay." if failure else ""


class HandForm(OnCard, Timed):
    to = Place()


def hand(work: Work) -> None:
    card = work.card()
    if card.closed:
        raise Conflict({"card": [f"{card} is closed. Reopen it to pass it on."]})
    pass_on(work, card, work.data["to"])


def pass_on(work: Work, card: Card, to: str, *, received: bool = False) -> None:
    position = next((each for each in POSITIONS if each.casefold() == to.casefold()), None)
    if position and (rule := _only_by_relay(card)):
        raise Conflict({"to": [rule]})
    relay = None if position else _relay(work, card.outage, to)
    name = position or str(relay)
    if card.handoff and card.handoff.to == name:
        raise Conflict({"to": [f"{card} is with {card.handoff} already."]})
    at = work.when((card.received, None)).instant
    # Whoever passes a card on must have had it.
    if card.handoff and not card.handoff.received and name != DISPATCH and not card.handoff.relay:
        _receive(work, card)
    taken = at if received or name == DISPATCH else None
    card.handoff = Handoff.objects.create(card=card, to=name, relay=relay, relayed=at, received=taken)
    card.save(update_fields=["handoff"])
    work.log(card, What.RELAYED, value=str(card.handoff))


class ReceiveForm(OnCard, Timed):
    to = Place(required=False)


def receive(work: Work) -> None:
    card = work.card()
    handoff = card.handoff
    if handoff is None or work.data["to"].casefold() not in ("", handoff.to.casefold()):
        raise Conflict(
            {"card": [f"{card} is with {handoff} now." if handoff else f"{card} has not been passed on."]}
        )
    if not handoff.received:
        _receive(work, card)
    elif not work.action.late:
        raise Conflict({"card": [f"{handoff} had {card} already, at {clock.time_text(handoff.received)}."]})


def _receive(work: Work, card: Card) -> None:
    assert card.handoff is not None
    card.handoff.received = work.when((card.handoff.relayed, None)).instant
    card.handoff.save(update_fields=["received"])
    work.log(card, What.TAKEN, value=str(card.handoff), handoff=card.handoff.pk)


def before_dispatch(work: Work, card: Card, by_relay: str) -> None:
    """`by_relay` names the relay that chose the unit, whether it says so itself or dispatch records it."""
    holder = card.handoff.relay if card.handoff else None
    if by_relay and not (holder and holder.name.casefold() == by_relay.casefold()):
        raise Conflict({"relay": [f"{card} is not with relay {by_relay}."]})
    if not by_relay and (rule := _only_by_relay(card)):
        advice = f"Did relay {holder} assign this unit?" if holder else "Hand it to one first."
        raise Conflict({"relay": [f"{rule} {advice}"]}, relay=holder and holder.name)
    if by_relay and card.handoff and not card.handoff.received:
        _receive(work, card)


def route_new_call(work: Work, card: Card) -> None:
    """A relay has its own call from the start. A diverted one goes to the relay, if there is just one."""
    if work.data["relay"]:
        pass_on(work, card, work.data["relay"], received=True)
    elif _only_by_relay(card) and len(relays := card.outage.relays.filter(stood_down=False)) == 1:
        pass_on(work, card, relays[0].name)


class DivertForm(OnCard):
    diverted = Choice("yes", "no")


def mark_diverted(work: Work) -> None:
    card = work.card()
    was, card.diverted = card.diverted, work.data["diverted"] == "yes"
    card.save(update_fields=["diverted"])
    work.log(card, What.DIVERTED, was=was, value=card.diverted)


class PostForm(Timed):
    relay = Place()
    holder = Text(required=False, max_length=100)
    callback = Text(required=False, max_length=60)


def post_relay(work: Work) -> None:
    """Also hands the job to someone else, or records a new number. What is left out stays as it is."""
    if work.data["relay"].casefold() in map(str.casefold, POSITIONS):
        raise Conflict({"relay": [f"“{work.data['relay']}” is a position. Name the place."]})
    outage = work.outage()
    relay = _relay(work, outage, work.data["relay"])
    if work.data["callback"] not in ("", relay.callback):
        work.say(f"Relay {relay} can be reached on {work.data['callback']}")
    relay.holder, relay.callback = (
        work.data["holder"] or relay.holder,
        work.data["callback"] or relay.callback,
    )
    relay.save()
    hand_over(work, outage, relay.post_name, relay.holder)
    follow_relay(work, relay)


class StandDownForm(Envelope):
    relay = Place()


def stand_down(work: Work) -> None:
    outage = work.outage()
    relay = _relay_called(outage, work.data["relay"])
    if relay is None or relay.stood_down:
        raise Conflict({"relay": [f"There is no relay at {work.data['relay']} now."]})
    if holding := ", ".join(card.number for card in outage.cards.filter(closed=None, handoff__relay=relay)):
        raise Conflict(
            {"relay": [f"Relay {relay} still has {holding}. Close those, or hand them on, first."]}
        )
    relay.stood_down, relay.holder = True, ""
    relay.save()
    hand_over(work, outage, relay.post_name, "")
    follow_relay(work, relay)
    work.say(f"Relay {relay} stood down")
    work.outcome.subjects.add(subjects.RELAY(relay.name))
