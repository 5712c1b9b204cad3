"""Adds messages to the queue and withdraws them. Call these inside an action's transaction.

Nothing here uses the network, so a message never delays its action.
"""

import threading
from collections.abc import Iterable
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Action, Outcome
from dispatchfallback.core.changes import Change, Subject, SubjectKind
from dispatchfallback.core.models import Agency, Message, SendingLease
from dispatchfallback.core.sending.syntax import one_line, plain_lines
from dispatchfallback.core.subjects import MESSAGE

DRILL = "DRILL"
MAX_BODY_LENGTH = 10_000
ENTERED_OFFLINE = "It was entered while the server could not be reached, so it may be out of date."
RESTORED = "It was still waiting when the backup was made. The original server may have sent it since."

has_news = threading.Event()
"""Wakes this process's sender. The sender also looks by itself, so a missed signal does no harm."""


def enqueue(
    action: Action,
    outcome: Outcome,
    *,
    kind: str,
    topic: str,
    name: str,
    address: str,
    subject: str,
    body: str,
    outage: int | None = None,
    is_drill: bool = False,
    expires_after: timedelta = timedelta(hours=1),
    subjects: Iterable[Subject] = (),
    log_as: str = "",
) -> Message | None:
    """Queue one message to one address. It is sent after the action commits.

    `topic` is the caller's own key for finding the message, and `name` says whom it is for. `subjects` are
    redrawn whenever its state changes. With `log_as`, such as "The notification of CAD down", its first
    failure and its result are also written to the outage's log. An address that cannot be used is not an
    error here: the message fails a moment later, and says why.

    Late work sends nothing. An action that is replayed after a restore gets None, because its message may
    already have gone. One that waited in a browser gets a failed message, which a person can send again.
    """
    if action.late == "replayed":
        return None
    subject, body = one_line(subject), plain_lines(body)
    if is_drill:
        subject, body = _as_drill(subject), _as_drill(body)
    message = Message(
        outage=outage,
        is_drill=is_drill,
        kind=Message.Kind(kind),
        topic=topic,
        name=_shortened(one_line(name), 200),
        to=_shortened(one_line(address), 254),
        subject=_shortened(subject, 200),
        body=_shortened(body, MAX_BODY_LENGTH),
        username=action.actor.username,
        subjects=sorted([str(kind), name] for kind, name in set(subjects)),
        log_as=_shortened(one_line(log_as), 200),
        created=action.now,
        queued=action.now,
        expires=action.now + expires_after,
    )
    if action.late:
        message.state, message.error = Message.State.FAILED, ENTERED_OFFLINE
        message.needs_attention = action.at + expires_after > action.now
    message.save()
    outcome.subjects |= subjects_of(message)
    transaction.on_commit(has_news.set, robust=True)
    return message


def reword(outcome: Outcome, message: Message, *, name: str, subject: str, body: str) -> None:
    """Replace the words of a message that is not being sent: a failed one, or a page that is still held."""
    subject, body = one_line(subject), plain_lines(body)
    if message.is_drill:
        subject, body = _as_drill(subject), _as_drill(body)
    message.name, message.subject = _shortened(one_line(name), 200), _shortened(subject, 200)
    message.body = _shortened(body, MAX_BODY_LENGTH)
    message.save(update_fields=["name", "subject", "body"])
    outcome.subjects |= subjects_of(message)


def cancel(
    outcome: Outcome, *, kind: str, topic: str, reason: str, address: str | None = None
) -> list[Message]:
    """Withdraw a topic's unsent messages, or only those to `address`, and return them.

    `reason` is a sentence, such as "The unit was taken off the call." They end as failed, with no alert, and
    cannot be sent again. A message that is being handed over at this moment may still end as sent.
    """
    messages = Message.objects.filter(kind=kind, topic=topic)
    return _withdraw(outcome, messages if address is None else messages.filter(to=address), reason)


def cancel_outage(outcome: Outcome, outage: int, *, reason: str) -> None:
    """Withdraw every unsent message of an outage or a drill, as `cancel` does for a topic."""
    _withdraw(outcome, Message.objects.filter(outage=outage), reason)


def _withdraw(outcome: Outcome, among: QuerySet[Message], reason: str) -> list[Message]:
    messages = list(among.filter(is_canceled=False).exclude(state=Message.State.SENT))
    for message in messages:
        if message.state == Message.State.QUEUED:
            message.error = _shortened(f"{message.error} {reason}".strip(), 400)
        message.state, message.is_canceled, message.needs_attention = Message.State.FAILED, True, False
        message.save()
        outcome.subjects |= subjects_of(message)
    return messages


def clear_alerts(outcome: Outcome, among: QuerySet[Message]) -> None:
    """Remove the alert about messages whose people need no phone call. Queued ones are still tried."""
    for message in among.filter(needs_attention=True):
        message.needs_attention = False
        message.save(update_fields=["needs_attention"])
        outcome.subjects |= subjects_of(message)


def requeue(action: Action, outcome: Outcome, message: Message) -> None:
    """Queue a failed message again, for as long as it was first given."""
    message.expires, message.queued = action.now + (message.expires - message.queued), action.now
    message.state, message.error, message.needs_attention = Message.State.QUEUED, "", False
    message.save()
    note_change(outcome, message, was=Message.State.FAILED)
    transaction.on_commit(has_news.set, robust=True)


def stop_after_restore(agency: Agency) -> None:
    """Fail the messages that were queued in a backup. The original server may have sent them since."""
    for message in Message.objects.filter(Q(state=Message.State.QUEUED) | Q(needs_attention=True)):
        if message.state == Message.State.QUEUED:
            message.state, message.error = Message.State.FAILED, RESTORED
        message.needs_attention = message.kind != Message.Kind.TEST and message.expires > clock.now()
        message.save()
    SendingLease.objects.all().delete()


def note_change(outcome: Outcome, message: Message, *, was: str) -> None:
    """Add a message's new state to a journal entry. The entry does not get the message's text."""
    facts = {name: getattr(message, name) for name in ("id", "kind", "topic", "name", "to", "state", "error")}
    outcome.changes.append(Change(what="message", was=was, value=facts))
    outcome.subjects |= subjects_of(message)


def subjects_of(message: Message) -> set[Subject]:
    """Return everything to redraw when this message changes."""
    return {MESSAGE(message.pk), *(SubjectKind(kind)(name) for kind, name in message.subjects)}


def _as_drill(text: str) -> str:
    return text if text.split(":")[0].split()[:1] == [DRILL] else f"{DRILL}: {text}".removesuffix(": ")


def _shortened(text: str, limit: int) -> str:
    return text if len(text) <= limit else f"{text[: limit - 3]}..."
