"""Actions that declare a failure, raise or lower its level, restore it, or acknowledge a change."""

from datetime import datetime

from django import forms

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Forbidden, Invalid
from dispatchfallback.core.actions.fields import Envelope, Text
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.roles import Role
from outages import hooks, queries
from outages.actions import lifecycle
from outages.actions.answers import read_answers, store_answer
from outages.actions.work import OutageWork, TimedForm
from outages.models import Acknowledgement, Failure, LevelChange, Outage
from outages.notices import stale
from outages.procedures import joining, library
from outages.procedures.definitions import Level, Procedure, Rule


class FailureActionForm(Envelope):
    """The base form for an action on an existing failure."""

    failure = forms.IntegerField(min_value=1, max_value=2**31)


def failure_of(work: OutageWork) -> Failure:
    """Return the failure that the action names, and record that the action affects its outage."""
    failure = Failure.objects.select_related("outage").filter(pk=work.data["failure"]).first()
    if failure is None:
        raise Invalid({"failure": [f"There is no failure {work.data['failure']}."]})
    work.require_outage(failure.outage_id, failure)
    work.outcome.answer["failure"] = failure.pk
    work.outcome.subjects.add(failure.outage.subject)
    return failure


class DeclareForm(TimedForm):
    procedure = Text(max_length=40)
    level = Text(max_length=40)
    reason = Text(required=False, max_length=500)
    answers = Text(required=False, max_length=5000)

    def clean_answers(self) -> dict[str, str]:
        return read_answers(self.cleaned_data["answers"])


def declare(work: OutageWork) -> None:
    """Declare a failure. If its procedure already has a failure in effect, raise or lower that one instead.

    The exception is a `separate` procedure, in which each level is a failure of its own. CAD down is one
    failure however many procedures cover it, and its checklist has the items of them all.
    """
    at = min(work.when().instant, work.action.now)
    outage = work.live_outage(at)
    if outage.ended:
        raise Conflict({"outage": [f"{outage} has ended."]})
    related = [
        each for each in queries.failures_in_effect(outage) if each.procedure.id == work.data["procedure"]
    ]
    failure = next((each for each in related if not each.procedure.separate), None)
    procedure = failure.procedure if failure else library.enabled().get(work.data["procedure"])
    if procedure is None:
        raise Invalid({"procedure": [f"Use one of: {', '.join(library.enabled())}."]})
    level = _requested_level(work, procedure, outage)
    if any(each.level_id == level.id for each in related):
        raise Conflict({"level": [f"{level.name} is already in effect."]})
    if joining.cad_level(procedure) == level and (same := _cad_failure(outage)):
        _declare_again(work, same, procedure, at)
        return
    if failure is None:
        failure, verb = Failure(outage=outage, source=procedure.source, started=at), "Declared:"
        failure.joined = [
            each.source for each in joining.partners(procedure, level, library.enabled().values())
        ]
        # Checklist marks that are resent after a backup is restored refer to the failure's original id.
        if (pk := work.action.earlier.get("failure")) and not Failure.objects.filter(pk=pk).exists():
            failure.pk = pk
    else:
        _require_role(work, failure.level)
        _require_time_order(failure, at)
        order = list(procedure.levels)
        verb = "Raised to" if order.index(level.id) > order.index(failure.level_id) else "Lowered to"
    if Rule.CAD_DOWN in level.rules and not queries.failure_with_rule(Rule.CAD_DOWN, outage):
        for on_failure in hooks.cad_failed.values():
            on_failure(work, outage)
    failure.level_id = level.id
    failure.save()
    lifecycle.activate_outage(work.outcome, outage, at=at)
    outage.started, outage.declared = min(outage.started, at), outage.declared or work.action.now
    outage.save()
    asked = [*level.asks, failure.level.duration_question]
    answers = {name: text for name in asked if (text := work.data["answers"].get(name))}
    labels = {failure.level.duration_question: "expected to last"}
    details = [f"{labels.get(name, name)}: {text}" for name, text in answers.items()]
    change = record_change(work, failure, level.id, at, " · ".join([f"{verb} {failure}", *details]))
    for name, text in answers.items():
        store_answer(work, failure, change, name, text)


def _cad_failure(outage: Outage) -> Failure | None:
    failures = queries.failures_in_effect(outage)
    return next((each for each in failures if each.is_cad_down), None)


def _declare_again(work: OutageWork, failure: Failure, procedure: Procedure, at: datetime) -> None:
    """Accept a declaration of CAD down under a second procedure, as part of the failure that is in effect."""
    if failure.declared_again:
        raise Conflict({"level": [f"{failure} is already in effect."]})
    if procedure.id not in failure.procedure_ids:
        failure.joined = [*failure.joined, procedure.source]
    failure.declared_again = True
    failure.save()
    work.outcome.answer |= {"failure": failure.pk, "change": failure.history.latest("pk").pk}
    work.outcome.subjects.add(REDRAW)
    text = f"{failure} was declared again at {clock.time_text(at)}, under {procedure.name}"
    work.write_to_log(" · ".join(filter(None, (text, work.data["reason"]))))


def _requested_level(work: OutageWork, procedure: Procedure, outage: Outage) -> Level:
    """Return the level that the action names, after checking that this user can declare it now."""
    level = next((each for each in procedure.declarable if each.id == work.data["level"]), None)
    if level is None:
        raise Invalid({"level": [f"Use one of: {', '.join(each.id for each in procedure.declarable)}."]})
    _require_role(work, level)
    if level.needs and not queries.failure_with_rule(level.needs, outage):
        raise Conflict({"level": [level.otherwise]})
    if missing := [text for name, text in level.asks.items() if not work.data["answers"].get(name)]:
        raise Invalid({"answers": [f"Answer this question first: {text}" for text in missing]})
    return level


def _require_role(work: OutageWork, level: Level) -> None:
    if not set(work.action.roles) & set(level.declared_by):
        roles = " or ".join(Role(role).label.lower() for role in level.declared_by)
        raise Forbidden({"level": [f"Only a {roles} can start or end {level.name}."]})


def _require_time_order(failure: Failure, at: datetime) -> None:
    last = failure.history.last()
    if last and at < last.at:
        changed = clock.full_text(last.at)
        raise Invalid({"time": [f"The time cannot be before this failure's last change, at {changed}."]})


class RestoreForm(FailureActionForm, TimedForm):
    reason = Text(required=False, max_length=500)


def restore(work: OutageWork) -> None:
    failure = failure_of(work)
    if failure.restored and failure.declared_again:
        # A program that declared it under two procedures also restores it twice.
        work.outcome.answer["change"] = failure.history.latest("pk").pk
        return
    if failure.restored:
        raise Conflict(
            {"failure": [f"{failure} was already restored at {clock.time_text(failure.restored)}."]}
        )
    _require_role(work, failure.level)
    end_failure(work, failure, min(work.when().instant, work.action.now))


def end_failure(work: OutageWork, failure: Failure, at: datetime) -> None:
    _require_time_order(failure, at)
    failure.restored = at
    failure.save()
    record_change(work, failure, "", at, f"{failure.level.ended_word.capitalize()}: {failure}")


def record_change(work: OutageWork, failure: Failure, level_id: str, at: datetime, text: str) -> LevelChange:
    """Add a change to the failure's history and the log. Whoever made the change has acknowledged it."""
    actor = work.action.actor
    text = " · ".join(filter(None, (text, work.data["reason"])))
    change = LevelChange.objects.create(
        failure=failure,
        level_id=level_id,
        at=at,
        username=actor.username,
        text=text,
        comment=work.data["reason"],
    )
    Acknowledgement.objects.create(change=change, username=actor.username, position=actor.position)
    work.outcome.answer |= {"failure": failure.pk, "change": change.pk}
    stale.after_change(work.outcome, change)
    # A level can affect any row on the board. For example, a split adds a channel to every row.
    work.outcome.subjects.add(REDRAW)
    work.write_to_log(text)
    return change


class BackdateForm(FailureActionForm):
    time = Text(max_length=60, error_messages={"required": "Enter the time the failure started."})


def backdate(work: OutageWork) -> None:
    """Correct a failure's start time. The outage's start moves earlier with it if necessary."""
    failure = failure_of(work)
    at = min(work.read_typed_time("time", (None, None)).instant, work.action.now)
    first, *later = failure.history.all()
    if later and at > later[0].at:
        changed = clock.full_text(later[0].at)
        raise Invalid({"time": [f"The start cannot be after this failure's next change, at {changed}."]})
    work.write_to_log(f"{failure} started at {clock.full_text(at)} (was {clock.full_text(failure.started)})")
    failure.started = first.at = at
    failure.outage.started = min(failure.outage.started, at)
    for row in (failure, first, failure.outage):
        row.save()


class AcknowledgeForm(Envelope):
    change = forms.IntegerField(min_value=1, max_value=2**31)


def acknowledge(work: OutageWork) -> None:
    change = LevelChange.objects.filter(pk=work.data["change"]).first()
    if change is None:
        raise Invalid({"change": ["That level change does not exist."]})
    work.require_outage(change.failure.outage_id, change.failure)
    actor = work.action.actor
    Acknowledgement.objects.get_or_create(change=change, username=actor.username, position=actor.position)
    work.outcome.subjects.add(change.failure.outage.subject)
