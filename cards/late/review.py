"""The review list, which holds late actions that could not be saved until a person reviews them."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Count, Q
from django.forms.utils import pretty_name

from cards import subjects
from cards.models import RejectedAction
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Action, Actor, Conflict, Outcome, Refusal, prepare, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.models import User
from outages.models import Outage

SUBJECT = subjects.REJECTED_ACTIONS()


def cause_of(refusal: Refusal) -> str:
    """Return the text that explains a refusal on the review list.

    The list does not show an error next to its field, so a message such as "This is too long" gets the
    field's name. The id of a card that was opened offline means nothing to a reader, so that message is
    replaced.
    """
    explanation = " ".join(
        f"{pretty_name(name)}: {text}" if name != "id" and text.startswith("This ") else text
        for name, texts in refusal.errors.items()
        for text in texts
    )
    return re.sub(
        r"There is no card [0-9a-f-]{36}\.", "The call for this entry had not been saved.", explanation
    )


def add_to_review(rejected: RejectedAction, actor: Actor, at: datetime | None) -> None:
    """Put a rejected action on the review list, and record that in the journal."""

    def apply(action: Action) -> Outcome:
        rejected.username, rejected.position, rejected.at = actor.username, actor.position, at or action.now
        rejected.save()
        changes = [Change(what="cause", was=None, value=rejected.cause)]
        return Outcome(at=rejected.at, changes=changes, subjects={SUBJECT})

    record(Action(type="misfit.keep", actor=actor, sent=rejected.action), apply)


def mark_reviewed(rejected: RejectedAction, outcome: str, actor: Actor) -> None:
    """Take an action off the review list, and record what was done with it."""

    def apply(action: Action) -> Outcome:
        if (
            not RejectedAction.unreviewed()
            .filter(pk=rejected.pk)
            .update(outcome=outcome, settled_by=str(actor))
        ):
            raise Conflict({"id": ["Someone has already reviewed this entry."]})
        return Outcome(changes=[Change(what="outcome", was=None, value=outcome)], subjects={SUBJECT})

    record(Action(type="misfit.settle", actor=actor, sent={"action": str(rejected)}), apply)


def store_corrected(
    rejected: RejectedAction, fields: dict[str, str], user: User, actor: Actor
) -> list[RejectedAction]:
    """Save a rejected action with the reviewer's corrections, and return all the actions that were saved.

    If the action opens a call, the other actions on the list that belong to that call are tried too.
    """
    with journal.writing():
        card = _store(rejected, fields, user, actor).get("card")
        stored = [rejected]
        for other in RejectedAction.unreviewed() if rejected.is_call else ():
            if other.action.get("card") in (str(rejected), card):
                try:
                    with transaction.atomic():
                        _store(other, {"outage": ""}, user, actor)
                    stored.append(other)
                except Refusal as refusal:
                    RejectedAction.objects.filter(pk=other.pk).update(cause=cause_of(refusal))
    return stored


def _store(rejected: RejectedAction, fields: dict[str, str], user: User, actor: Actor) -> dict[str, Any]:
    """Save the action with its original id, time and author, and record who reviewed it.

    The id must stay the same, because other late actions may refer to it.
    """
    author = Actor(rejected.username, rejected.position)
    action, apply = prepare(rejected.action | fields | {"id": str(rejected)}, author, user.held_roles)
    earlier = rejected.receipt["answer"] if rejected.receipt else {"label": rejected.label}
    mark_reviewed(rejected, "Saved", actor)
    return record(replace(action, late="held", earlier=earlier | {"reviewer": actor.username}), apply)


def describe_unreviewed(outage: Outage) -> str:
    """Return a sentence that counts the entries left to review, or "" if there are none."""
    count = RejectedAction.unreviewed().count()
    return f"Late entries to review: {count}." if count else ""


def alert(audience: Audience, names: Names) -> Iterator[Part]:
    """Yield the board's alert about late entries that need review."""
    if audience.works and needs_drawing(names, subjects.REJECTED_ACTIONS):
        counts = RejectedAction.unreviewed().aggregate(
            count=Count("pk"), calls=Count("pk", filter=Q(action__type="card.open"))
        )
        waiting = RejectedAction.unreviewed() if counts["count"] else RejectedAction.objects.none()
        authors = json.dumps(sorted(set(waiting.values_list("username", flat=True))))
        yield rendered(
            "cards/late_entries_alert.html",
            "misfits",
            "alerts",
            "3",
            **counts,
            first=waiting.first(),
            authors=authors,
        )
