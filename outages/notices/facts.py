"""Gathers what a message says about a failure."""

import re
from datetime import datetime

from django.utils import timezone

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.models import Agency, User
from outages.history import History
from outages.models import LevelChange
from outages.notices.wording import Facts


def facts_of(change: LevelChange, sender: Actor) -> Facts:
    failure = change.failure
    procedure, level, history = failure.procedure, change.level, History(failure)
    # "Paging lost" says what is down, but "Radio level IV" means nothing to the phone company.
    is_graded = not procedure.separate and len(procedure.declarable) > 1
    down = (label for name, label in procedure.conditions.items() if is_graded and name in level.down)
    started = _written(failure.started)
    changed = started if change == history.changes[0] else _written(change.at)
    name = User.objects.filter(username=sender.username).values_list("name", flat=True).first()
    return Facts(
        agency=Agency.current().name,
        level=level.name,
        affected=[re.sub(r" \(.*\)$", "", label) for label in down],
        started=started,
        changed="" if changed == started else changed,
        restored=_written(failure.restored) if failure.restored else "",
        expected=history.answers(change).get(level.duration_question, ""),
        sender=str(Actor(name or sender.username, sender.position)),
    )


def _written(moment: datetime) -> str:
    """Write a time for someone who may be in another time zone, or may read it tomorrow."""
    return f"{timezone.localtime(moment):%H:%M %Z} on {clock.short_day_text(moment)}"
