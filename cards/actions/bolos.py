"""Actions that post and cancel BOLOs (be-on-the-lookout notices)."""

from django import forms

from cards.actions.work import Work
from cards.changes import BoloChange, What
from cards.models import Bolo
from cards.vocabulary import BOLO_LIMIT
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Envelope, Text


class PostForm(Envelope):
    text = Text(max_length=BOLO_LIMIT)


def post(work: Work) -> None:
    action = work.action
    bolo = Bolo(
        outage=work.outage(),
        added_by=action.id,
        text=work.data["text"],
        at=action.at,
        username=action.actor.username,
    )
    set_canceled(work, bolo, False)


class CancelForm(Envelope):
    lookout = forms.UUIDField()


def cancel(work: Work) -> None:
    bolo = Bolo.objects.filter(added_by=work.data["lookout"]).first()
    if bolo is None:
        raise Invalid({"lookout": ["There is no such BOLO. Send the id of the action that posted it."]})
    if bolo.cancelled and not work.action.late:
        raise Conflict({"lookout": ["This BOLO has already been canceled."]})
    work.outcome.outage = bolo.outage_id
    set_canceled(work, bolo, True)


def set_canceled(work: Work, bolo: Bolo, is_canceled: bool) -> None:
    bolo.cancelled = is_canceled
    bolo.save()
    was, value = (bolo.text, None) if is_canceled else (None, bolo.text)
    work.outcome.changes.append(BoloChange(what=What.BOLO, lookout=str(bolo.added_by), was=was, value=value))
    work.outcome.subjects.add(bolo.subject)
