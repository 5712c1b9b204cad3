"""Shows the progress of a staff callback, and of the volunteers' check-in, on the steps that ask for them."""

from collections import Counter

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
    unanswered = counts[State.OPEN] + counts[State.CALLED]
    return Progress(
        is_done,
        f"So far, {_count(counts[State.ARRIVED], 'person has', 'people have')} arrived, "
        f"{_count(counts[State.COMING], 'is', 'are')} coming, {counts[State.UNABLE]} cannot come and "
        f"{_count(unanswered, 'has', 'have')} not answered.",
    )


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
