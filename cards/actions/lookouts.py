"""Actions that post and cancel BOLOs (be-on-the-lookout notices)."""

from django import forms

from cards.actions.work import Work
from cards.changes import BoloChange, What
from cards.models import Lookout
from cards.vocabulary import LOOKOUT_LIMIT
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Envelope, Text


class PostForm(Envelope):
    text = Text(max_length=LOOKOUT_LIMIT)


def post(work: Work) -> None:
    action = work.action
    bolo = Lookout(
        outage=work.outage(),
        added_by=action.id,
        text=work.data["text"],
        at=action.at,
        username=action.actor.username,
    )
    set_cancelled(work, bolo, False)


class CancelForm(Envelope):
    lookout = forms.UUIDField()


def cancel(work: Work) -> None:
    bolo = Lookout.objects.filter(added_by=work.data["lookout"]).first()
    if bolo is None:
        raise Invalid({"lookout": ["There is no such BOLO. Send the id of the action that posted it."]})
    if bolo.cancelled and not work.action.late:
        raise Conflict({"lookout": ["This BOLO has already been canceled."]})
    work.outcome.outage = bolo.outage_id
    set_cancelled(work, bolo, True)


def set_cancelled(work: Work, lookout: Lookout, cancelled: bool) -> None:
    lookout.cancelled = cancelled
    lookout.save()
    was, value = (lookout.text, None) if cancelled else (None, lookout.text)
    work.outcome.changes.append(
        BoloChange(what=What.BOLO, lookout=str(lookout.added_by), was=was, value=value)
    )
    work.outcome.subjects.add(lookout.subject)
