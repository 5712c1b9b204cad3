"""Actions that add recommendations to an after-action report, and sign it off."""

from django import forms

from cards.actions.work import Work
from catchup.models import Recommendation, SignOff
from catchup.review.report import changes_since
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.changes import Change
from outages import queries
from outages.models import Outage


def _outage_under_review(work: Work) -> Outage:
    outage = queries.outage_by_number_or_latest(work.data["outage"])
    if outage is None:
        raise Invalid({"outage": ["There has been no outage yet."]})
    work.outcome.outage = outage.number
    return outage


class RecommendForm(Envelope):
    recommendation = forms.IntegerField(required=False, min_value=1, max_value=2**31 - 1)
    text = Text(required=False, max_length=2000)
    owner = Text(required=False, max_length=100)
    state = Choice(*Recommendation.State.values, required=False)


def recommend(work: Work) -> None:
    """Add a recommendation, or change one. Fields that are left out keep their values."""
    outage, pk = _outage_under_review(work), work.data["recommendation"]
    recommendation = (
        outage.recommendations.filter(pk=pk).first()
        if pk
        else Recommendation(outage=outage, made=work.action.now)
    )
    if recommendation is None:
        raise Invalid({"recommendation": [f"{outage} has no such recommendation."]})
    for name in ("text", "owner", "state"):
        was, value = getattr(recommendation, name), work.data[name] or getattr(recommendation, name)
        if not value:
            raise Invalid({name: ["Enter what should be done." if name == "text" else "Enter an owner."]})
        if was != value:
            work.outcome.changes.append(Change(what=f"recommendation_{name}", was=str(was), value=value))
            setattr(recommendation, name, value)
    recommendation.save()
    work.outcome.answer["recommendation"] = recommendation.pk


class SignForm(Envelope):
    remark = Text(required=False, max_length=2000)
    seen = forms.IntegerField(required=False, min_value=0, max_value=2**62)


def sign(work: Work) -> None:
    """Sign off the report. `seen` is the last journal entry at the time the supervisor opened it."""
    outage, seen = _outage_under_review(work), work.data["seen"]
    if outage.is_open:
        raise Conflict({"outage": [f"{outage} has not ended, so its report is not final."]})
    if seen is not None and changes_since(outage, seen):
        raise Conflict(
            {"seen": ["The record has changed since you opened the report. Read it again, then sign off."]}
        )
    SignOff.objects.create(
        outage=outage,
        username=work.action.actor.username,
        at=work.action.now,
        remark=work.data["remark"],
        seq=journal.head(),
    )
    work.outcome.changes.append(Change(what="signed", was=None, value=work.data["remark"]))
