"""Shows the progress of a staff callback, and of the volunteers' check-in, on the steps that ask for them."""

from collections import Counter

from django.utils.text import get_text_list

from outages import subjects
from outages.models import Failure
from outages.notices.people import State
from outages.notices.volunteers import Team
from outages.ties import Progress, Tie


def _callback(failure: Failure) -> Progress:
    """The step is done once someone has agreed to come, or has arrived, since the present level began."""
    records = list(failure.outage.call_backs.all())
    if not records:
        return Progress(False, "Nobody has been called yet.")
    counts = Counter(record.state for record in records)
    since = max(change.at for change in failure.history.all())
    is_done = any(record.state in (State.COMING, State.ARRIVED) and record.at >= since for record in records)
    results = (
        (counts[State.ARRIVED], "person has arrived", "people have arrived"),
        (counts[State.COMING], "person is coming", "people are coming"),
        (counts[State.UNABLE], "person cannot come", "people cannot come"),
        (counts[State.OPEN] + counts[State.CALLED], "person has not answered", "people have not answered"),
    )
    return Progress(is_done, f"{get_text_list([_count(*result) for result in results if result[0]], 'and')}.")


def _volunteers(failure: Failure) -> Progress:
    """The step is done once someone is on duty, and nobody else is known to be on the way."""
    team = Team(failure.outage)
    on_duty, coming = len(team.on_duty), sum(member.state == State.COMING for member in team.members)
    text = (
        f"{_count(on_duty, 'volunteer is', 'volunteers are')} checked in"
        if on_duty
        else "No volunteer is checked in"
    )
    text += f", and {_count(coming, 'is', 'are')} on the way." if coming else "."
    return Progress(bool(on_duty) and not coming, text)


def _count(number: int, singular: str, plural: str) -> str:
    return f"{number} {singular if number == 1 else plural}"


TIES = {
    "callback": Tie(_callback, (subjects.CALLED_BACK,), "outages/tie_callback.html"),
    "volunteers": Tie(_volunteers, button="outages/tie_volunteers.html"),
}
