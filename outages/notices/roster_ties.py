"""Shows the progress of a staff callback, and of the volunteers' check-in, on the steps that ask for them."""

from collections import Counter

from django.utils.text import get_text_list

from outages import subjects
from outages.models import Failure
from outages.notices import callback
from outages.notices.people import State
from outages.notices.volunteers import Team
from outages.ties import Progress, Tie


def _callback(failure: Failure) -> Progress:
    """The step is done once someone has agreed to come, or has arrived, since the present level began."""
    records = list(failure.outage.call_backs.all())
    if not records:
        return Progress(False, "Nobody has been called yet.")
    counts = Counter(person.state for person in callback.everyone(failure.outage))
    since = max(change.at for change in failure.history.all())
    is_done = any(record.state in (State.COMING, State.ARRIVED) and record.at >= since for record in records)
    results = (
        (counts[State.ARRIVED], "person has arrived", "people have arrived"),
        (counts[State.COMING], "person is coming", "people are coming"),
        (counts[State.UNABLE], "person cannot come", "people cannot come"),
        (counts[State.CALLED], "person did not answer", "people did not answer"),
        (counts[State.OPEN], "person has no result yet", "people have no result yet"),
    )
    return Progress(is_done, f"{get_text_list([_count(*result) for result in results if result[0]], 'and')}.")


def _volunteers(failure: Failure) -> Progress:
    """The step is done once someone has checked in, and nobody else is known to be on the way."""
    members = Team(failure.outage).members
    came = sum(bool(member.shifts) for member in members)
    coming = [member.name for member in members if member.state == State.COMING]
    text = f"{_count(came, 'volunteer has', 'volunteers have') if came else 'No volunteer has'} checked in."
    if coming:
        text += f" Still on the way: {'; '.join(coming)}."
        text += " This is checked off when each has checked in or cannot come."
    return Progress(bool(came) and not coming, text)


def _count(number: int, singular: str, plural: str) -> str:
    return f"{number} {singular if number == 1 else plural}"


TIES = {
    "callback": Tie(_callback, (subjects.CALLED_BACK,), "outages/tie_callback.html"),
    "volunteers": Tie(_volunteers, button="outages/tie_volunteers.html"),
}
