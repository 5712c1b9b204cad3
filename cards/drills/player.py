"""Opens a card for each of a drill's calls when its time comes."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from cards import subjects
from cards.actions.calls import with_list_defaults
from cards.actions.work import Work
from cards.models import DrillCall, Playback
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Action, Actor, Conflict, Outcome, record
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.times.readings import Reading
from outages import subjects as outage_subjects
from outages.queries import on_screen

PLAYER = Actor("drill player")
MAX_CALLS_AT_ONCE = 5


def play_due_calls() -> None:
    """Open the calls that are due, a few at a time. This runs as a periodic task."""
    playback = Playback.objects.filter(drill__ended=None, speed__gt=0).first()
    if playback is None:
        return
    for call in playback.calls.filter(seconds__lte=playback.seconds_at(clock.now()))[:MAX_CALLS_AT_ONCE]:
        with suppress(Conflict):
            record(Action(id=call.action_id, type="drill.play", actor=PLAYER), partial(_open_card, call))


def _open_card(call: DrillCall, action: Action) -> Outcome:
    drill = Playback.objects.get(pk=call.playback_id).drill
    if drill.ended:
        raise Conflict({"outage": [f"{drill} has just ended."]})
    work = Work(action)
    work.new_card(drill, Reading(action.now), **with_list_defaults(call.fields, work.reference))
    call.delete()
    return work.finish()


def controls(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the commander's controls for planning an outage, running a drill and ending the outage."""
    if audience.commands and needs_drawing(names, outage_subjects.OUTAGE, outage_subjects.LOG, subjects.CARD):
        outage = on_screen()
        playback = Playback.objects.filter(drill=outage).first()
        left = playback.calls.count() if playback else 0
        yield rendered(
            "cards/outage_controls.html",
            "controls",
            "controls",
            outage=outage,
            playback=playback,
            left=left,
            speeds=(0, 1, 2, 5, 10, 60),
        )
