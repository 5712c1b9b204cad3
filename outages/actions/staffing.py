"""Actions that staff positions and write in the outage's log."""

from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Text
from outages.actions.work import OutageWork, TimedForm
from outages.models import Outage, Post
from outages.role_names import role_key


class PositionForm(TimedForm):
    name = Text(max_length=100, error_messages={"required": "Enter the name of the position."})
    holder = Text(required=False, max_length=100)


def fill_position(work: OutageWork) -> None:
    """Put someone in a position, relieving whoever holds it. An empty `holder` leaves it unstaffed."""
    outage = work.outage()
    name, holder = work.data["name"], work.data["holder"]
    posts = outage.posts.filter(until=None)
    current = next((post for post in posts if role_key(post.name) == role_key(name)), None)
    if not holder and not current:
        raise Conflict({"holder": [f"Enter the name of the person who is staffing {name}."]})
    change_position_holder(work, outage, current.name if current else name, holder)


def change_position_holder(work: OutageWork, outage: Outage, name: str, holder: str) -> None:
    """End the current holder's time in the named position, and start the new holder's if there is one."""
    at = work.when().instant
    previous = outage.posts.filter(name__iexact=name, until=None).first()
    if previous and previous.holder == holder:
        return
    if previous:
        previous.until = max(at, previous.since)
        previous.save()
    if holder:
        Post.objects.create(outage=outage, name=previous.name if previous else name, holder=holder, since=at)
    if previous or holder:
        relieved = f", relieving {previous.holder}" if previous else ""
        left = f"{previous.holder} has left, and it is not staffed now" if previous else ""
        work.write_to_log(f"{name}: {holder + relieved if holder else left}")


class LogForm(TimedForm):
    text = Text(max_length=10_000)


def write_log(work: OutageWork) -> None:
    work.outage(work.when().instant)
    work.write_to_log(work.data["text"])
