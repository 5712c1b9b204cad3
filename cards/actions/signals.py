"""Closing a channel for an emergency, and asking for any unit when none is free."""

from django import forms

from cards import duty, subjects
from cards.actions.forms import CallSign, OnCard
from cards.actions.scripts import script
from cards.actions.work import Work
from cards.changes import What
from cards.models import Card, Signal
from cards.radio.channels import SIDES, Split
from dispatchfallback.core.actions import Conflict, Forbidden, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.roles import Role
from outages.actions.work import Timed
from outages.procedures.shapes import Procedure


def no_units_script(radio: Procedure, card: Card) -> str:
    return script(radio, "no_units", card, signal=radio.details["no_units_code"].value)


def _radio(work: Work) -> Procedure:
    if radio := work.reference.radio:
        return radio
    raise Conflict({"type": ["No procedure with signals is turned on."]})


class StartForm(OnCard, Timed):
    unit = CallSign(required=False)
    channel = Choice(*SIDES, required=False)


def start(work: Work) -> None:
    card, radio = work.card(), _radio(work)
    standing = list(Signal.objects.filter(card__outage=card.outage_id, lifted=None))
    if card.closed or any(each.card_id == card.pk for each in standing):
        raise Conflict({"card": [f"{card} is closed." if card.closed else f"{card} has a channel already."]})
    if len(standing) == len(SIDES):
        raise Conflict({"channel": ["Both channels are closed already. Emergencies do not move to a third."]})
    turns = sorted(card.units_on_it, key=lambda turn: turn.status != "arrived")
    call_sign = work.call_sign(card.outage_id, work.data["unit"]) or (turns[0].call_sign if turns else "")
    if not call_sign:
        raise Invalid({"unit": ["Say which unit it is for."]})
    channel = work.data["channel"] or _channel_of(work, card, call_sign)
    if standing:
        channel = next(side for side in SIDES if side != standing[0].channel)
    names = {side: radio.details[f"{side}_channel"].value for side in SIDES}
    which = "second" if standing else "first"
    values = {
        "signal": radio.details[f"{which}_signal"].value,
        "unit": call_sign,
        "channel": names.pop(channel),
        "other_channel": names.popitem()[1],
    }
    signal = Signal.objects.create(
        card=card,
        added_by=work.action.id,
        name=values["signal"],
        call_sign=call_sign,
        channel=channel,
        channel_name=values["channel"],
        other_channel_name=values["other_channel"],
        script=script(radio, which, card, **values),
        lifting_script=script(radio, "lifted", card, **values),
        started=work.when().instant,
    )
    Card.objects.filter(pk=card.pk).update(signalled=True)
    _tell(work, signal, f"{signal} for {call_sign}")


def _channel_of(work: Work, card: Card, call_sign: str) -> str:
    split = Split.of(card.outage_id)
    unit = duty.standings(card.outage_id, work.reference, [call_sign]).get(call_sign)
    return (split and ((unit and split.side_of(unit)) or split.side_of_district(card.district))) or SIDES[0]


class OnSignal(Envelope):
    signal = forms.UUIDField()


def _signal(work: Work) -> Signal:
    signal = Signal.objects.filter(added_by=work.data["signal"]).select_related("card").first()
    if signal is None:
        raise Invalid({"signal": ["There is no such signal. Give the id of the action that began it."]})
    work.belongs(signal.card.outage_id, signal)
    work.about(signal.card)
    return signal


class LiftForm(OnSignal, Timed):
    unit = CallSign(required=False)
    reason = Text(required=False, max_length=500)


def lift(work: Work) -> None:
    """Only this lifts it: not a "Code 4", nor a unit clearing, nor the card being closed."""
    signal, reason = _signal(work), work.data["reason"]
    call_sign = work.call_sign(signal.card.outage_id, work.data["unit"])
    if signal.lifted:
        raise Conflict({"signal": [f"{signal} has been lifted already."]})
    on_scene = [turn.call_sign for turn in signal.card.units_on_it if turn.status == "arrived"]
    if call_sign in on_scene:
        how = f"at the request of {call_sign}"
    elif not reason:
        there = f"On scene: {', '.join(on_scene)}." if on_scene else "No unit is stamped on scene."
        raise Conflict(
            {
                "unit": [
                    f"Only a unit on scene can ask to lift it. {there} A watch commander can "
                    "override, with a reason."
                ]
            }
        )
    elif Role.COMMANDER in work.action.roles:
        how = f"by the watch commander's override: {reason}"
    else:
        raise Forbidden({"reason": ["Only a watch commander can override."]})
    signal.lifted, signal.unread = work.when().instant, True
    signal.save()
    _tell(work, signal, f"{signal} lifted {how}")


class ReadForm(OnSignal):
    script = Choice("start", "lift", "skip")
    words = Text(required=False, max_length=5000)


def mark_read(work: Work) -> None:
    """`words` is the script as the reader saw it. `skip` passes over a correction that is not needed."""
    signal, which = _signal(work), work.data["script"]
    is_due = signal.is_correction if which == "skip" else (which == "lift") == bool(signal.lifted)
    if not (signal.unread and is_due):
        raise Conflict({"script": ["That is not waiting to be read."]})
    if work.data["words"] not in ("", signal.words):
        raise Conflict({"words": ["The script has just changed. Broadcast it as it now reads."]})
    sentence = "The correction was not broadcast" if which == "skip" else f"Read: {signal.words}"
    signal.unread, signal.spoken = False, signal.script
    signal.save()
    _tell(work, signal, sentence)


def _tell(work: Work, signal: Signal, sentence: str) -> None:
    work.log(signal.card, What.RADIO, value=sentence)
    work.say(f"{sentence} ({signal.card})")
    work.outcome.subjects.add(subjects.SIGNAL(signal.added_by))


class NoUnitsForm(OnCard):
    pass


def broadcast_no_units(work: Work) -> None:
    card = work.card()
    sentence = f"Read: {no_units_script(_radio(work), card)}"
    Card.objects.filter(pk=card.pk).update(broadcast=True)
    work.log(card, What.RADIO, value=sentence)
    work.say(f"{sentence} ({card})")
