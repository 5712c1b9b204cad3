"""Actions that start a drill and set how fast it plays its calls."""

from django import forms

from cards.actions.work import Work
from cards.drills import scenarios
from cards.models import PagedDrill, Playback
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.roles import Permission
from outages import queries
from outages.actions import lifecycle, register_actions
from outages.models import Outage

MAX_SPEED = 600


def speed_field(*, required: bool) -> forms.IntegerField:
    return forms.IntegerField(required=required, min_value=0, max_value=MAX_SPEED)


class StartForm(Envelope):
    scenario = Text(required=False, max_length=60)
    speed = speed_field(required=False)
    in_drill = Choice("send", required=False)


def start(work: Work) -> None:
    name = work.data["scenario"]
    if name and name not in scenarios.SHIPPED:
        raise Invalid({"scenario": [f"Use one of: {', '.join(scenarios.SHIPPED)}."]})
    speed = 1 if work.data["speed"] is None else work.data["speed"]
    begin(work, scenarios.shipped(name) if name else None, speed, pages=work.data["in_drill"] == "send")


def begin(work: Work, scenario: scenarios.Scenario | None, speed: int, *, pages: bool = False) -> None:
    if running := queries.running_drill():
        raise Conflict({"type": [f"{running} is already running."]})
    real = queries.open_outage()
    if real and (reasons := lifecycle.active_work(real) or _calls_still_on_board(real)):
        raise Conflict({"type": [f"A drill would hide {real}, which is real.", *reasons]})
    drill = lifecycle.start(work.outcome, at=work.action.now, is_drill=True)
    work.outcome.outage = work.outcome.answer["outage"] = drill.number
    if pages:
        PagedDrill.objects.create(drill=drill)
    if scenario:
        scenario.queue(
            Playback.objects.create(drill=drill, name=scenario.name[:100], speed=speed, as_of=work.action.now)
        )
    work.write_to_log(
        f"{drill} started"
        + (f", playing {len(scenario.calls)} calls from {scenario.name}" if scenario else "")
        + (". Dispatching sends real pages" if pages else "")
    )


class SpeedForm(Envelope):
    speed = speed_field(required=True)


def set_speed(work: Work) -> None:
    playback = Playback.objects.filter(drill__ended=None).first()
    if playback is None:
        raise Conflict({"speed": ["No drill is playing calls."]})
    work.require_outage(playback.drill_id, playback.drill)
    now = work.action.now
    playback.seconds, playback.as_of, playback.speed = playback.seconds_at(now), now, work.data["speed"]
    playback.save()
    work.write_to_log(
        f"Calls play at {playback.speed} times normal speed" if playback.speed else "Calls paused"
    )


def _calls_still_on_board(outage: Outage) -> list[str]:
    count = outage.cards.filter(closed=None, off_board=False).count()
    return [f"Calls that stay on the board until CAD's return is announced: {count}."] if count else []


def register_all() -> None:
    register_actions(
        Work, Permission.COMMAND, [("drill.start", StartForm, start), ("drill.speed", SpeedForm, set_speed)]
    )
