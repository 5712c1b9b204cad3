"""Sets up services and sends queued messages, for tests. `receivers` has the servers that they go to.

As a program, this adds a service to a site's database, or queues a message there.
"""

import json
import sys
from datetime import timedelta

import django

if __name__ == "__main__":
    django.setup()

from dispatchfallback.core.actions import COMMAND_LINE, Action, Actor, Outcome, record
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import queue, services
from dispatchfallback.core.sending.sender import Sender
from tests.support.site import eventually


def add_service(name, url):
    services.save(services.described(name, url), actor=COMMAND_LINE)


def enqueue(*addresses, username="dispatcher", late="", minutes=60, **details):
    """Queue a message to each address in one action, and return the last."""
    details = {"kind": "notice", "topic": "cad", "name": "Chief Ames", "subject": "CAD is down"} | details
    details = {"body": "Use the radio.", "expires_after": timedelta(minutes=minutes)} | details
    messages = []

    def apply(action):
        outcome = Outcome(outage=details.get("outage"))
        messages.extend(queue.enqueue(action, outcome, address=each, **details) for each in addresses)
        return outcome

    record(Action(type="log.write", actor=Actor(username), late=late), apply)
    return messages[-1]


def send_queued():
    """Make one real attempt at each queued message, as a server would, and save the results."""
    sender, queued = Sender(), Message.objects.filter(state="queued")
    before = dict(queued.values_list("pk", "attempts"))

    def is_done():
        sender.step()
        return all(attempts > before[pk] for pk, attempts in queued.values_list("pk", "attempts"))

    try:
        eventually(is_done, "an attempt at each message")
    finally:
        sender.close()


def _run_in(site, *call):
    result = site._run_to_end([json.dumps(call)], module=__name__)
    assert result.returncode == 0, result.stderr


def add_service_to(site, name, url):
    _run_in(site, "add_service", [name, url], {})


def enqueue_in(site, *addresses, **details):
    _run_in(site, "enqueue", addresses, details)


if __name__ == "__main__":
    function, arguments, options = json.loads(sys.argv[1])
    globals()[function](*arguments, **options)
