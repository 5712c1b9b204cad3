"""The review list: late work that no longer fits, waiting for a person."""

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
from cards.models import Misfit
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Action, Actor, Conflict, Outcome, Refusal, prepare, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.live.feeds import Audience, Names, Part, needs_drawing, rendered
from dispatchfallback.core.models import User
from outages.models import Outage

SUBJECT = subjects.REJECTED_ACTIONS()


def cause_of(refusal: Refusal) -> str:
    """With no box beside it, "This is too long" must name its field. A held card's id is not for people."""
    said = " ".join(
        f"{pretty_name(name)}: {text}" if name != "id" and text.startswith("This ") else text
        for name, texts in refusal.errors.items()
        for text in texts
    )
    return re.sub(r"There is no card [0-9a-f-]{36}\.", "Its call had not been stored.", said)


def keep(misfit: Misfit, actor: Actor, at: datetime | None) -> None:
    def apply(action: Action) -> Outcome:
        misfit.username, misfit.position, misfit.at = actor.username, actor.position, at or action.now
        misfit.save()
        changes = [Change(what="cause", was=None, value=misfit.cause)]
        return Outcome(at=misfit.at, changes=changes, subjects={SUBJECT})

    record(Action(type="misfit.keep", actor=actor, sent=misfit.action), apply)


def settle(misfit: Misfit, outcome: str, actor: Actor) -> None:
    def apply(action: Action) -> Outcome:
        if not Misfit.waiting().filter(pk=misfit.pk).update(outcome=outcome, settled_by=str(actor)):
            raise Conflict({"id": ["Someone has dealt with this already."]})
        return Outcome(changes=[Change(what="outcome", was=None, value=outcome)], subjects={SUBJECT})

    record(Action(type="misfit.settle", actor=actor, sent={"action": str(misfit)}), apply)


def store_mended(misfit: Misfit, fields: dict[str, str], user: User, actor: Actor) -> list[Misfit]:
    """Store it, and with a new call whatever was waiting for that. Returns all that were stored."""
    with journal.writing():
        card = _store(misfit, fields, user, actor).get("card")
        stored = [misfit]
        for other in Misfit.waiting() if misfit.is_call else ():
            if other.action.get("card") in (str(misfit), card):
                try:
                    with transaction.atomic():
                        _store(other, {"outage": ""}, user, actor)
                    stored.append(other)
                except Refusal as refusal:
                    Misfit.objects.filter(pk=other.pk).update(cause=cause_of(refusal))
    return stored


def _store(misfit: Misfit, fields: dict[str, str], user: User, actor: Actor) -> dict[str, Any]:
    """Under its own id, time and author, so that other work can name it. The reviewer is named beside."""
    author = Actor(misfit.username, misfit.position)
    action, apply = prepare(misfit.action | fields | {"id": str(misfit)}, author, user.roles)
    earlier = misfit.receipt["answer"] if misfit.receipt else {"label": misfit.label}
    settle(misfit, "Stored", actor)
    return record(replace(action, late="held", earlier=earlier | {"reviewer": actor.username}), apply)


def still_owed(outage: Outage) -> str:
    count = Misfit.waiting().count()
    return f"Late work still to review: {count}." if count else ""


def alert(audience: Audience, names: Names) -> Iterator[Part]:
    if audience.works and needs_drawing(names, subjects.REJECTED_ACTIONS):
        counts = Misfit.waiting().aggregate(
            count=Count("pk"), calls=Count("pk", filter=Q(action__type="card.open"))
        )
        waiting = Misfit.waiting() if counts["count"] else Misfit.objects.none()
        authors = json.dumps(sorted(set(waiting.values_list("username", flat=True))))
        yield rendered(
            "cards/misfit_alert.html",
            "misfits",
            "alerts",
            "3",
            **counts,
            first=waiting.first(),
            authors=authors,
        )
