"""Takes an action from the JSON that a client sent to a committed journal entry."""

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
    """Who performed an action, and at which position."""

    username: str
    position: str = ""

    def __str__(self) -> str:
        return f"{self.username} ({self.position})" if self.position else self.username


# A user name cannot contain a space, so these cannot be mistaken for a person.
COMMAND_LINE, SERVER = Actor("command line"), Actor("the server")


@dataclass(frozen=True, kw_only=True)
class Action:
    """One validated request to change something."""

    type: str
    actor: Actor
    id: uuid.UUID = field(default_factory=uuid.uuid4)
    now: datetime = field(default_factory=clock.now)
    sent: dict[str, Any] = field(default_factory=dict)
    """The fields exactly as the client sent them, without `id` and `type`."""
    data: dict[str, Any] = field(default_factory=dict)
    """The fields after validation."""
    roles: Sequence[str] = ()
    late: Literal["", "held", "replayed"] = ""
    """`held` if it waited in an offline browser, or `replayed` if it was sent again after a restore."""
    earlier: dict[str, Any] = field(default_factory=dict)
    """For a late action, what its sender has already been told about it, such as its card's number."""

    @property
    def at(self) -> datetime:
        """When it happened: the time that the client sent, or else the time that the server received it."""
        return self.data.get("at") or self.now


@dataclass(kw_only=True)
class Outcome:
    """What an action did. This is saved in its journal entry."""

    outage: int | None = None
    at: datetime | None = None
    """When it happened, if that differs from the action's own `at`."""
    changes: list[Change] = field(default_factory=list)
    subjects: set[Subject] = field(default_factory=set)
    answer: dict[str, Any] = field(default_factory=dict)


Apply = Callable[[Action], Outcome]
# These keys are copied from `Action.earlier` to a late action's answer, so that its receipt has them too.
_KEPT_FROM_EARLIER = ("label", "reviewer")


@dataclass(frozen=True)
class ActionType:
    """Who may send an action, the form that validates it, and the function that applies it."""

    permission: Permission
    form: type[Envelope]
    apply: Apply


def perform(payload: object, *, user: User, position: str = "") -> dict[str, Any]:
    """Validate and save one action from a client. Return the answer, or raise a `Refusal`."""
    return record(*prepare(payload, Actor(user.username, position), user.held_roles))


def prepare(payload: object, actor: Actor, roles: Sequence[str]) -> tuple[Action, Apply]:
    """Check the permission and the fields, and return the arguments for `record`. This saves nothing."""
    if not isinstance(payload, dict):
        raise Invalid({"body": ["Send one action, as a JSON object."]})
    name = payload.get("type")
    if not isinstance(name, str) or name not in hooks.actions:
        raise Invalid({"type": [f"Use one of: {', '.join(sorted(hooks.actions))}."]})
    action_type = hooks.actions[name]
    if not action_type.permission.is_held_by(roles):
        raise Forbidden({"type": [action_type.permission.refusal]})
    data = _validate(payload, action_type.form)
    action = Action(
        id=data["id"],
        type=name,
        actor=Actor(actor.username, data["position"] or actor.position),
        roles=roles,
        sent={key: value for key, value in payload.items() if key not in ("id", "type")},
        data=data,
    )
    return action, action_type.apply


def _validate(payload: dict[str, Any], form_class: type[Envelope]) -> dict[str, Any]:
    errors = {}
    for key, value in payload.items():
        # A misspelled field is rejected, because ignoring it would silently lose its value.
        if key not in form_class.base_fields:
            errors[key] = [
                f"{payload['type']} has no such field. Its fields are {', '.join(form_class.base_fields)}."
            ]
        elif type(value) not in (str, int, type(None)):
            errors[key] = ["Send text, a whole number or null."]
        elif isinstance(value, str) and not is_storable(value):
            errors[key] = ["This contains a NUL or a broken character, which cannot be saved. Remove it."]
    if errors:
        raise Invalid(errors)
    form = form_class(payload)
    if not form.is_valid():
        raise Invalid({key: [str(message) for message in messages] for key, messages in form.errors.items()})
    return form.cleaned_data


def record(action: Action, apply: Apply) -> dict[str, Any]:
    """Apply a validated action and add it to the journal, in one transaction.

    An action is applied at most once for each id. A retry gets the same answer as the first attempt.
    """
    with journal.writing():
        entry = prepared.first(journal.stored_as(action.id))
        if entry is None:
            outcome = apply(action)
            if action.late:
                outcome.changes.append(Change(what="late", was=None, value=action.late))
                outcome.answer |= {
                    key: text for key in _KEPT_FROM_EARLIER if (text := action.earlier.get(key))
                }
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
            raise Conflict({"id": ["A different action was already saved with this id."]}, stored=answer)
    return answer
