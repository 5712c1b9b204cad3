"""From a sender's JSON to a committed journal entry."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from django.db import transaction

from dispatchfallback.core import clock, hooks, journal, prepared
from dispatchfallback.core.actions.fields import Envelope
from dispatchfallback.core.actions.refusals import Conflict, Forbidden, Invalid
from dispatchfallback.core.changes import Change, Subject
from dispatchfallback.core.live.doorbell import doorbell
from dispatchfallback.core.models import JournalEntry, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.text import is_storable


@dataclass(frozen=True)
class Actor:
    username: str
    position: str = ""

    def __str__(self) -> str:
        return f"{self.username} ({self.position})" if self.position else self.username


# No user name holds a space, so these cannot be mistaken for a person.
COMMAND_LINE, SERVER = Actor("command line"), Actor("the server")


@dataclass(frozen=True, kw_only=True)
class Action:
    type: str
    actor: Actor
    id: uuid.UUID = field(default_factory=uuid.uuid4)
    now: datetime = field(default_factory=clock.now)
    sent: dict[str, Any] = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)
    """The fields after validation."""
    roles: Sequence[str] = ()
    late: Literal["", "held", "replayed"] = ""
    """Held in a browser that was cut off, or sent again because a restore had lost it."""
    earlier: dict[str, Any] = field(default_factory=dict)
    """What the sender of a late action has been told of it already, such as its card's number."""

    @property
    def at(self) -> datetime:
        return self.data.get("at") or self.now


@dataclass(kw_only=True)
class Outcome:
    """What an action did, for the journal."""

    outage: int | None = None
    at: datetime | None = None
    """When it happened, where that is not the action's own `at`."""
    changes: list[Change] = field(default_factory=list)
    subjects: set[Subject] = field(default_factory=set)
    answer: dict[str, Any] = field(default_factory=dict)


Apply = Callable[[Action], Outcome]
# These stay in a late action's answer, and so in its receipt.
_REMEMBERED = ("label", "reviewer")


@dataclass(frozen=True)
class ActionType:
    permission: Permission
    form: type[Envelope]
    apply: Apply


def perform(payload: object, *, user: User, position: str = "") -> dict[str, Any]:
    """Check and store one action as a sender wrote it, and return the answer or raise a `Refusal`."""
    return record(*prepare(payload, Actor(user.username, position), user.roles if user.is_active else ()))


def prepare(payload: object, actor: Actor, roles: Sequence[str]) -> tuple[Action, Apply]:
    if not isinstance(payload, dict):
        raise Invalid({"body": ["Send one action, as a JSON object."]})
    name = payload.get("type")
    if not isinstance(name, str) or name not in hooks.actions:
        raise Invalid({"type": [f"Use one of: {', '.join(sorted(hooks.actions))}."]})
    kind = hooks.actions[name]
    if not kind.permission.is_held_by(roles):
        raise Forbidden({"type": [kind.permission.refusal]})
    data = _validate(payload, kind.form)
    action = Action(
        id=data["id"],
        type=name,
        actor=Actor(actor.username, data["position"] or actor.position),
        roles=roles,
        sent={key: value for key, value in payload.items() if key not in ("id", "type")},
        data=data,
    )
    return action, kind.apply


def _validate(payload: dict[str, Any], form_class: type[Envelope]) -> dict[str, Any]:
    errors = {}
    for key, value in payload.items():
        # A misspelt field is refused, because ignoring it would lose what it holds.
        if key not in form_class.base_fields:
            errors[key] = [
                f"{payload['type']} has no such field. It has {', '.join(form_class.base_fields)}."
            ]
        elif type(value) not in (str, int, type(None)):
            errors[key] = ["Give text, a whole number or null."]
        elif isinstance(value, str) and not is_storable(value):
            errors[key] = ["This holds a NUL or a broken character, which cannot be stored."]
    if errors:
        raise Invalid(errors)
    form = form_class(payload)
    if not form.is_valid():
        raise Invalid({key: [str(message) for message in messages] for key, messages in form.errors.items()})
    return form.cleaned_data


def record(action: Action, apply: Apply) -> dict[str, Any]:
    """Apply a checked action and journal it, both or neither, and at most once per id."""
    with journal.writing():
        entry = prepared.first(journal.stored_as(action.id))
        if entry is None:
            outcome = apply(action)
            if action.late:
                outcome.changes.append(Change(what="late", was=None, value=action.late))
                outcome.answer |= {name: text for name in _REMEMBERED if (text := action.earlier.get(name))}
            entry = JournalEntry(
                action_id=action.id,
                type=action.type,
                outage=outcome.outage,
                at=outcome.at or action.at,
                recorded=action.now,
                answer=outcome.answer,
                username=action.actor.username,
                position=action.actor.position,
                sent=action.sent,
                changes=outcome.changes,
            )
            journal.append(entry, outcome.subjects)
            transaction.on_commit(doorbell.ring, robust=True)
        answer = {"seq": entry.seq, **entry.answer}
        if (entry.type, entry.sent) != (action.type, action.sent):
            raise Conflict({"id": ["This id belongs to a stored action with other content."]}, stored=answer)
    return answer
