"""Updates each signal's script when its call changes, or when the other channel closes or reopens."""

from typing import TYPE_CHECKING

from django.db.models import Q

from cards import subjects
from cards.changes import on_cards
from cards.models import Card, Signal
from dispatchfallback.core.models import Agency
from outages.procedures import radio_scripts
from outages.procedures.definitions import Procedure

if TYPE_CHECKING:
    from cards.actions.work import Work


UNKNOWN_LOCATION = "an unknown location"


def script(radio: Procedure, name: str, card: Card, **values: str) -> str:
    """Return the radio procedure's named script, with its placeholders filled in for this card."""
    agency = {"agency": Agency.current().name} if "{agency}" in radio.signals[name] else {}
    # The script for no unit free is about no unit or channel, but a file may use those placeholders in it.
    defaults = {
        "unit": "any unit",
        "channel": radio.details["first_channel"].value,
        "other_channel": radio.details["second_channel"].value,
        "location": _place_of(card, values.get("unit")) or card.location or UNKNOWN_LOCATION,
        "call": card.call_type or "Emergency",
    }
    return radio.fill(radio.signals[name], defaults | agency | values)


def _place_of(card: Card, call_sign: str | None) -> str:
    """Return where the unit is, if it has reported a place other than the call's address."""
    assignments = (
        [each for each in card.ordered_assignments if each.call_sign == call_sign] if call_sign else []
    )
    return assignments[-1].place.removeprefix("at ") if assignments else ""


def update_scripts(work: "Work") -> None:
    """At the end of an action, rewrite the scripts that it affected.

    If a script has already been broadcast and its text changes, it must be broadcast again as a correction.
    """
    has_call_changed = any(
        change["what"] in ("location", "call_type", "place") and work.touched[change["card"]].signalled
        for change in on_cards(work.outcome.changes)
    )
    if not (has_call_changed or work.action.type in ("signal.start", "signal.lift")):
        return
    if (radio := work.reference.radio) is None:
        return
    current = Signal.objects.filter(Q(lifted=None) | Q(unread=True), card__outage=work.outcome.outage)
    signals = list(current.select_related("card").prefetch_related("card__assignments__unit"))
    script_name = "second" if sum(not each.lifted for each in signals) > 1 else "first"
    for signal in signals:
        values = {
            "signal": signal.name,
            "unit": signal.call_sign,
            "channel": signal.channel_name,
            "other_channel": signal.other_channel_name,
        }
        signal.correction = radio_scripts.wording(radio, "correction")
        signal.lifting_script = script(radio, "lifted", signal.card, **values)
        if not signal.lifted:
            signal.script = script(radio, script_name, signal.card, **values)
            signal.unread = signal.script != signal.spoken
        signal.save()
        work.outcome.subjects.add(subjects.SIGNAL(signal.added_by))
