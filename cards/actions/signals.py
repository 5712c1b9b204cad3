"""Actions that close a radio channel for an emergency, and that ask for any unit when none is available."""

from django import forms

from cards import duty, subjects
from cards.actions import no_units
from cards.actions.forms import CallSign, OnCard
from cards.actions.scripts import script
from cards.actions.work import Work
from cards.changes import What
from cards.models import Card, Signal
from cards.radio.channels import SIDES, Split
from cards.radio.gaps import Gaps
from dispatchfallback.core.actions import Conflict, Forbidden, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.roles import Role
from outages.actions.answers import Answers
from outages.actions.work import TimedForm
from outages.procedures.definitions import Procedure


def no_units_script(radio: Procedure, card: Card) -> str:
    return script(radio, "no_units", card, signal=radio.details["no_units_code"].value)


def _radio(work: Work) -> Procedure:
    if radio := work.reference.radio:
        return radio
    raise Conflict({"type": ["No procedure with signals is turned on."]})


class StartForm(OnCard, TimedForm):
    unit = CallSign(required=False)
    channel = Choice(*SIDES, required=False)


def start(work: Work) -> None:
    card, radio = work.card(), _radio(work)
    active = list(Signal.objects.filter(card__outage=card.outage_id, lifted=None))
    if card.closed or any(each.card_id == card.pk for each in active):
        raise Conflict({"card": [f"{card} is closed." if card.closed else f"{card} already has a channel."]})
    if len(active) == len(SIDES):
        raise Conflict(
            {"channel": ["Both channels are closed already. Emergencies do not move to a third channel."]}
        )
    assignments = sorted(card.active_assignments, key=lambda assignment: assignment.status != "arrived")
    call_sign = work.call_sign(card.outage_id, work.data["unit"]) or (
        assignments[0].call_sign if assignments else ""
    )
    if not call_sign:
        raise Invalid({"unit": ["Enter the unit that the signal is for."]})
    channel = work.data["channel"] or _channel_of(work, card, call_sign)
    if active:
        channel = next(side for side in SIDES if side != active[0].channel)
    names = {side: radio.details[f"{side}_channel"].value for side in SIDES}
    ordinal = "second" if active else "first"
    values = {
        "signal": radio.details[f"{ordinal}_signal"].value,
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
        script=script(radio, ordinal, card, **values),
        lifting_script=script(radio, "lifted", card, **values),
        started=work.when().instant,
    )
    Card.objects.filter(pk=card.pk).update(signalled=True)
    _log_signal(work, signal, f"{signal} for {call_sign}")


def _channel_of(work: Work, card: Card, call_sign: str) -> str:
    split = Split.of(card.outage_id, work.reference)
    unit = duty.board_units(card.outage_id, work.reference, [call_sign]).get(call_sign)
    return (split and ((unit and split.side_of(unit)) or split.side_of_district(card.district))) or SIDES[0]


class OnSignal(Envelope):
    signal = forms.UUIDField()


def _signal(work: Work) -> Signal:
    signal = Signal.objects.filter(added_by=work.data["signal"]).select_related("card").first()
    if signal is None:
        raise Invalid({"signal": ["There is no such signal. Send the id of the action that started it."]})
    work.require_outage(signal.card.outage_id, signal)
    work.set_answer_card(signal.card)
    return signal


class LiftForm(OnSignal, TimedForm):
    unit = CallSign(required=False)
    reason = Text(required=False, max_length=500)


def lift(work: Work) -> None:
    """Lift a signal. Nothing else does: not a "Code 4", a unit clearing, or the card being closed."""
    signal, reason = _signal(work), work.data["reason"]
    call_sign = work.call_sign(signal.card.outage_id, work.data["unit"])
    if signal.lifted:
        raise Conflict({"signal": [f"{signal} has already been lifted."]})
    on_scene = [
        assignment.call_sign
        for assignment in signal.card.active_assignments
        if assignment.status == "arrived"
    ]
    if call_sign in on_scene:
        how = f"at the request of {call_sign}"
    elif not reason:
        who_is_on_scene = f"On scene: {', '.join(on_scene)}." if on_scene else "No unit is shown on scene."
        raise Conflict(
            {
                "unit": [
                    f"Only a unit on scene can ask to lift the signal. {who_is_on_scene} A watch "
                    "commander can "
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
    _log_signal(work, signal, f"{signal} lifted {how}")


class ReadForm(OnSignal):
    script = Choice("start", "lift", "skip")
    words = Text(required=False, max_length=5000)
    answers = Answers()


def mark_broadcast(work: Work) -> None:
    """Record that a script was broadcast, or with `skip` that a correction did not need to be.

    `words` is the text that the dispatcher saw. The action is refused if the script has changed since.
    `answers` fills in the script's gaps, if it has any.
    """
    signal, choice = _signal(work), work.data["script"]
    is_due = signal.is_correction if choice == "skip" else (choice == "lift") == bool(signal.lifted)
    if not (signal.unread and is_due):
        raise Conflict({"script": ["That script is not waiting to be broadcast."]})
    if work.data["words"] not in ("", signal.current_script):
        raise Conflict({"words": ["The script has just changed. Broadcast the new wording."]})
    sentence = (
        "The correction was not broadcast"
        if choice == "skip"
        else f"Broadcast: {Gaps(work.reference.radio, signal.current_script).filled(work.data['answers'])}"
    )
    signal.unread, signal.spoken = False, signal.script
    signal.save()
    _log_signal(work, signal, sentence)


def _log_signal(work: Work, signal: Signal, sentence: str) -> None:
    """Write the sentence in the card's history and the outage's log, and redraw the signal."""
    work.log(signal.card, What.RADIO, value=sentence)
    work.write_to_log(f"{sentence} ({signal.card})")
    work.outcome.subjects.add(subjects.SIGNAL(signal.added_by))


class NoUnitsForm(OnCard):
    answers = Answers()


def broadcast_no_units(work: Work) -> None:
    """Record a Code 10. See `no_units` for how it ends."""
    card, radio = work.card(), _radio(work)
    words = Gaps(radio, no_units_script(radio, card)).filled(work.data["answers"])
    Card.objects.filter(pk=card.pk).update(broadcast=True)
    no_units.log(work, card, f"Broadcast: {words}")
    # After a restore, the dispatch that ended the code may be replayed before the broadcast.
    was_sent_since = work.action.late and any(
        each.began and each.began >= work.action.at for each in card.units
    )
    if not (card.closed or card.off_board or was_sent_since):
        no_units.begin(work, card, radio.details["no_units_code"].value)
