"""Who is where, who is coming in, and the free-text log."""

from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.actions.fields import Choice, Text
from outages.actions.work import OutageWork, Timed
from outages.models import CallBack, Outage, Post
from outages.role_names import role_key


class PostForm(Timed):
    name = Text(max_length=100, error_messages={"required": "Name the position."})
    holder = Text(required=False, max_length=100)


def fill_post(work: OutageWork) -> None:
    """A new holder relieves the last. No holder leaves it empty."""
    outage = work.outage()
    name, holder = work.data["name"], work.data["holder"]
    posts = outage.posts.filter(until=None)
    current = next((post for post in posts if role_key(post.name) == role_key(name)), None)
    if not holder and not current:
        raise Conflict({"holder": [f"Enter the name of the person who is staffing {name}."]})
    hand_over(work, outage, current.name if current else name, holder)


def hand_over(work: OutageWork, outage: Outage, name: str, holder: str) -> None:
    at = work.when().instant
    last = outage.posts.filter(name__iexact=name, until=None).first()
    if last and last.holder == holder:
        return
    if last:
        last.until = max(at, last.since)
        last.save()
    if holder:
        Post.objects.create(outage=outage, name=last.name if last else name, holder=holder, since=at)
    if last or holder:
        work.say(f"{name}: {holder or 'nobody'}" + (f", relieving {last.holder}" if last else ""))


class CallBackForm(Timed):
    name = Text(max_length=100, error_messages={"required": "Say who was called."})
    phone = Text(required=False, max_length=100)
    state = Choice(*CallBack.State.values)


def call_back(work: OutageWork) -> None:
    outage = work.outage()
    person = outage.call_backs.filter(name__iexact=work.data["name"]).first()
    person = person or CallBack(outage=outage, name=work.data["name"])
    person.phone, person.state, person.at = (
        work.data["phone"] or person.phone,
        work.data["state"],
        work.when().instant,
    )
    person.save()
    work.say(f"Call-back, {person}: {person.get_state_display().lower()}")


class LogForm(Timed):
    text = Text(max_length=10_000)


def write_log(work: OutageWork) -> None:
    work.outage(work.when().instant)
    work.say(work.data["text"])
