"""Gathers what a message says about a failure."""

import re
from datetime import datetime

from django.utils import timezone

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.models import Agency, User
from outages import queries
from outages.checklist import ChecklistBuilder
from outages.history import History
from outages.lines import Line
from outages.models import LevelChange, Outage
from outages.notices import volunteers
from outages.notices.directory import key_of
from outages.notices.number_to_call import Phones, were_down
from outages.notices.wording import STAND_DOWN, Facts, request_in
from outages.procedures.definitions import Rule


def facts_of(change: LevelChange, sender: Actor | None, phones: Phones) -> Facts:
    """Return the facts of a level or a restoration. A preview has no sender."""
    failure = change.failure
    procedure, level, history = failure.procedure, change.level, History(failure)
    # "Paging lost" says what is down, but "Radio level IV" means nothing to the phone company.
    is_graded = not procedure.separate and len(procedure.declarable) > 1
    down = (label for name, label in procedure.conditions.items() if is_graded and name in level.down)
    started = _written(failure.started)
    changed = started if change == history.changes[0] else _written(change.at)
    first = history.changes[0].level
    return Facts(
        agency=Agency.current().name,
        level=level.name,
        affected=[re.sub(r" \(.*\)$", "", label) for label in down],
        started=started,
        changed="" if changed == started else changed,
        restored=_written(failure.restored) if failure.restored else "",
        first_level="" if first == level else first.name,
        is_failure=bool(level.down),
        is_on_cards=bool(failure.restored) and Rule.CAD_DOWN in level.rules and _is_on_cards(failure.outage),
        comments=_comments(history, change),
        number_to_call=phones.number,
        are_phones_down=phones.are_down,
        are_phones_back=not phones.are_down and change != history.changes[0] and were_down(failure.outage),
        expected=history.answers(change).get(level.duration_question, ""),
        sender=_name_of(sender) if sender else "",
    )


def requests_of(line: Line) -> list[str]:
    """Return what a notification's row asks of its members."""
    is_release = line.item.on_restoration and key_of(line.item.text) == key_of(volunteers.ROLE)
    return list(filter(None, [STAND_DOWN if is_release else "", request_in(line.title)]))


def _name_of(sender: Actor) -> str:
    name = User.objects.filter(username=sender.username).values_list("name", flat=True).first()
    return str(Actor(name or sender.username, sender.position))


def _is_on_cards(outage: Outage) -> bool:
    builder = ChecklistBuilder()
    lines = (line for failure in queries.cad_failures(outage) for line in builder.lines(failure))
    return outage.is_open and any(line.item.hold and line.is_outstanding for line in lines)


def _comments(history: History, change: LevelChange) -> list[str]:
    """Return the change's comment. Someone who is first told at a later level also needs the earlier ones."""
    earlier = history.changes[: history.changes.index(change)] if change.level_id else []
    return [
        *([f"Comment: {change.comment}"] if change.comment else []),
        *(f"Comment at {_written(each.at)}: {each.comment}" for each in reversed(earlier) if each.comment),
    ]


def _written(moment: datetime) -> str:
    """Write a time for someone who may be in another time zone, or may read it tomorrow."""
    return f"{timezone.localtime(moment):%H:%M %Z} on {clock.short_day_text(moment)}"
