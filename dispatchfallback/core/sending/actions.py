"""What people do about messages: send a test, send a failed message again, and dismiss its alert."""

import re
from datetime import timedelta
from typing import Any

from django import forms

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Action, Actor, Conflict, Forbidden, Invalid, Outcome, record
from dispatchfallback.core.actions.fields import Envelope
from dispatchfallback.core.models import Agency, JournalEntry, Message
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.sending import queue

RETRY, DISMISS = "message.retry", "message.dismiss"
MAX_MESSAGES = 500
# Nobody checks the words of a message that is sent again, and after a shift they are unlikely to be true.
MAX_RETRY_HOURS = 12
TEST_LIFETIME = timedelta(minutes=2)


class MessageIds(forms.Field):
    """One message's id, or several that are separated by commas."""

    def to_python(self, value: Any) -> list[int]:
        ids = str(value or "").replace(" ", "").split(",")
        if len(ids) > MAX_MESSAGES or not all(re.fullmatch(r"[0-9]{1,18}", each) for each in ids):
            raise forms.ValidationError(f"Send a message's id, or up to {MAX_MESSAGES} separated by commas.")
        return [int(each) for each in ids]


class MessagesForm(Envelope):
    message = MessageIds()


def _messages_named_by(action: Action) -> tuple[list[Message], Outcome]:
    if action.late:
        raise Conflict({"message": ["This arrived late, so nothing was sent or dismissed."]})
    messages = list(Message.objects.filter(pk__in=action.data["message"]))
    if missing := set(action.data["message"]) - {message.pk for message in messages}:
        raise Invalid({"message": [f"There is no message {min(missing)}."]})
    outages = {message.outage for message in messages}
    return messages, Outcome(outage=outages.pop() if len(outages) == 1 else None)


def retry(action: Action) -> Outcome:
    """Queue failed messages again, word for word. One that is already queued again is left alone."""
    messages, outcome = _messages_named_by(action)
    if not any(message.can_be_sent_again or message.state == Message.State.QUEUED for message in messages):
        cause = "was withdrawn, because it is out of date" if messages[0].is_canceled else "was already sent"
        raise Conflict({"message": [f"The message to {messages[0].name_and_address} {cause}."]})
    for message in messages:
        if message.can_be_sent_again:
            if action.now - message.created > timedelta(hours=MAX_RETRY_HOURS):
                age = f"is more than {MAX_RETRY_HOURS} hours old"
                raise Conflict(
                    {"message": [f"The message to {message.name_and_address} {age}. Send a new one."]}
                )
            queue.requeue(action, outcome, message)
    return outcome


def dismiss(action: Action) -> Outcome:
    """Remove the alert about messages from every screen. Those that are still queued are still tried."""
    messages, outcome = _messages_named_by(action)
    # Every desk sees a failed page, and any of them may be the one that raises the unit.
    is_theirs = all(
        each.username == action.actor.username or each.kind == Message.Kind.PAGE for each in messages
    )
    if not (is_theirs or Permission.COMMAND.is_held_by(action.roles)):
        raise Forbidden({"message": ["Only its sender, a watch commander or a supervisor can dismiss this."]})
    for message in messages:
        message.needs_attention = False
        message.save()
        outcome.subjects |= queue.subjects_of(message)
    return outcome


def needs_receipt(entry: JournalEntry) -> bool:
    """These get no receipt, because replaying one after a restore could send an old message."""
    return entry.type not in (RETRY, DISMISS)


def send_test(address: str, *, actor: Actor) -> None:
    """Queue a test message, which is tried once."""

    def apply(action: Action) -> Outcome:
        outcome, agency = Outcome(), Agency.current()
        queue.enqueue(
            action,
            outcome,
            kind=Message.Kind.TEST,
            topic="test",
            name="",
            address=address,
            subject=f"TEST from {agency.name}",
            body=f"TEST from {agency.name}, {clock.full_text(action.now)}. You do not need to do anything.",
            expires_after=TEST_LIFETIME,
        )
        return outcome

    record(Action(type="message.test", actor=actor, sent={"address": address}), apply)
