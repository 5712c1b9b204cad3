"""Saves what became of messages, and journals it as the server.

A message gets an entry for its first failure and one for its final result, however often it is retried.
One that was first reported as slow gets one more, for the actual cause. Messages of one kind that
reach the same point together share an entry.
"""

from collections import defaultdict
from functools import partial
from typing import NamedTuple

from django.utils.text import Truncator, get_text_list

from dispatchfallback.core import clock, journal
from dispatchfallback.core.actions import SERVER, Action, Outcome, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import Message
from dispatchfallback.core.sending import queue
from dispatchfallback.core.sending.couriers import Result

SENT, DELAYED, FAILED = "message.sent", "message.delay", "message.fail"
SLOW = "The server that carries it is slow to answer."
_LOG_LINES = {
    SENT: "{what} was sent to {names}.",
    DELAYED: "{what} has not been sent to {names} yet, and will be tried again. {error}",
    FAILED: "{what} was not sent to {names}. {error}",
}


class Report(NamedTuple):
    message_id: int
    result: Result
    was_attempted: bool = True


def save(reports: list[Report]) -> None:
    with journal.writing():
        messages = Message.objects.in_bulk([report.message_id for report in reports])
        groups: defaultdict[tuple[str, int | None, str, str, str], list[Message]] = defaultdict(list)
        for report in sorted(reports):
            message = messages[report.message_id]
            if event := _update(message, report):
                groups[event, message.outage, message.kind, message.log_as, str(message.subjects)].append(
                    message
                )
            message.save()
        for (event, *_), group in groups.items():
            record(Action(type=event, actor=SERVER), partial(_describe, group))


def _update(message: Message, report: Report) -> str:
    """Change a message to match a report. Return the type of the journal entry that it needs, if any."""
    error, is_permanent = report.result
    message.attempts += report.was_attempted
    if message.state == Message.State.SENT:
        return ""
    if not error:
        # This also applies to a message that was withdrawn during the attempt, because it did go out.
        message.state, message.sent, message.error = Message.State.SENT, clock.now(), ""
        message.is_canceled = message.needs_attention = False
        return SENT
    if message.state != Message.State.QUEUED:
        return ""
    is_test, is_first = message.kind == Message.Kind.TEST, not message.error
    if is_first:
        message.needs_attention = not is_test
    # An administrator is watching a test, and wants its answer rather than a retry.
    is_final = is_permanent or (is_test and report.was_attempted)
    # Screens redraw only for a journal entry, so the error changes only with one.
    is_news = is_first or is_final or (message.error == SLOW and error != SLOW)
    if is_news:
        message.error = Truncator(error).chars(400)
    if is_final:
        message.state = Message.State.FAILED
    return FAILED if is_final else DELAYED if is_news else ""


def _describe(messages: list[Message], action: Action) -> Outcome:
    outcome = Outcome(outage=messages[0].outage)
    names_by_error = defaultdict(list)
    for message in messages:
        queue.note_change(outcome, message, was=Message.State.QUEUED)
        names_by_error[message.error].append(message.name_and_address)
    if what := messages[0].log_as:
        for error, names in names_by_error.items():
            line = _LOG_LINES[action.type].format(what=what, names=get_text_list(names, "and"), error=error)
            outcome.changes.append(Change(what="log", was=None, value=line))
    return outcome
