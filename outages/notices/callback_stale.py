"""Withdraws callback messages that are no longer true."""

from dispatchfallback.core.actions import Outcome
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import queue
from outages.models import Outage


def after_outage(outcome: Outcome, outage: Outage) -> None:
    """Drop the messages that have not gone, so that nobody is called in to an outage that has ended."""
    unsent = Message.objects.filter(outage=outage.number, kind=Message.Kind.CALLBACK, is_canceled=False)
    for topic in sorted(set(unsent.exclude(state=Message.State.SENT).values_list("topic", flat=True))):
        queue.cancel(
            outcome, kind=Message.Kind.CALLBACK, topic=topic, reason=f"{outage} ended before it was sent."
        )
