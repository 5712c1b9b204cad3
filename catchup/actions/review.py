"""Actions that write in an after-action report, add recommendations to it, and sign it off."""

from django import forms

from catchup.models import Recommendation, SignOff, Statement
from catchup.review import participation
from catchup.review.report import changes_since
from dispatchfallback.core import clock, journal
from dispatchfallback.core.actions import Conflict, Forbidden, Invalid
from dispatchfallback.core.actions.fields import Choice, Envelope, Text
from dispatchfallback.core.changes import Change
from dispatchfallback.core.roles import Permission
from outages import queries
from outages.actions.work import OutageWork
from outages.models import Outage


def _outage_under_review(work: OutageWork) -> Outage:
    outage = queries.outage_by_number_or_latest(work.data["outage"])
    if outage is None:
        raise Invalid({"outage": ["There has been no outage yet."]})
    work.outcome.outage = outage.number
    return outage


class StatementForm(Envelope):
    replaces = forms.IntegerField(required=False, min_value=0, max_value=2**31 - 1)


class CauseForm(StatementForm):
    text = Text(max_length=2000, error_messages={"required": "Enter the cause, or say that it is not known."})


class AccountForm(StatementForm):
    text = Text(max_length=20_000, error_messages={"required": "Enter your account of what happened."})


def write_cause(work: OutageWork) -> None:
    _write(work, Statement.Part.CAUSE)


def write_account(work: OutageWork) -> None:
    _write(work, Statement.Part.ACCOUNT)


def _write(work: OutageWork, part: Statement.Part) -> None:
    """Save a new version. `replaces` must name the latest one, so that nobody overwrites text unread."""
    outage, text = _outage_under_review(work), work.data["text"]
    latest = outage.statements.filter(part=part).last()
    version = latest.version if latest else 0
    if latest and latest.text == text:
        work.outcome.answer["version"] = version
        return
    if latest and work.data["replaces"] != version:
        problem = (
            f"{latest.username} saved version {version} of the {part.label.lower()} on "
            f"{clock.full_text(latest.at)}, so your text was not saved. "
            "Read that version before you replace it."
        )
        raise Conflict({"replaces": [problem]}, version=version, text=latest.text)
    outage.statements.create(
        part=part, version=version + 1, text=text, username=work.action.actor.username, at=work.action.now
    )
    work.outcome.changes.append(
        Change(what=f"report_{part}", was=latest.text if latest else None, value=text)
    )
    work.outcome.answer["version"] = version + 1


class RecommendForm(Envelope):
    recommendation = forms.IntegerField(required=False, min_value=1, max_value=2**31 - 1)
    text = Text(required=False, max_length=2000)
    owner = Text(required=False, max_length=100)
    state = Choice(*Recommendation.State.values, required=False)


def recommend(work: OutageWork) -> None:
    """Add a recommendation, or change one. Fields that are left out keep their values."""
    outage, pk = _outage_under_review(work), work.data["recommendation"]
    if not Permission.REVIEW.is_held_by(work.action.roles):
        _require_own_filing(work, outage)
    recommendation = (
        outage.recommendations.filter(pk=pk).first()
        if pk
        else Recommendation(outage=outage, made=work.action.now, username=work.action.actor.username)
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


def _require_own_filing(work: OutageWork, outage: Outage) -> None:
    """Someone who may not review outages may only add a recommendation, for an outage that they worked."""
    if work.data["recommendation"] or work.data["state"] not in ("", Recommendation.State.OPEN):
        raise Forbidden(
            {"recommendation": ["Only a watch commander or a supervisor can change a recommendation."]}
        )
    if outage not in participation.outages_worked_by(work.action.actor.username):
        problem = (
            f"The record does not show that you worked {str(outage).lower()}. "
            "Give your recommendation to a watch commander or a supervisor."
        )
        raise Forbidden({"outage": [problem]})


class SignForm(Envelope):
    remark = Text(required=False, max_length=2000)
    seen = forms.IntegerField(required=False, min_value=0, max_value=2**62)


def sign(work: OutageWork) -> None:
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
