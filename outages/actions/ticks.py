"""Working a checklist."""

from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from outages import checklist, hooks
from outages.actions.failures import OnFailure, failure_of
from outages.actions.work import OutageWork, Timed
from outages.models import Mark
from outages.procedures.shapes import Rule


class MarkForm(OnFailure, Timed):
    item = Text(max_length=70)
    state = Choice(*Mark.State.values)
    note = Text(required=False, max_length=500)


def mark(work: OutageWork) -> None:
    failure, state, note = failure_of(work), work.data["state"], work.data["note"]
    lines = {line.item.key: line for line in checklist.Desk().lines(failure)}
    line = lines.get(work.data["item"])
    if line is None:
        raise Conflict(
            {"item": [f"That is not on the checklist for {failure} now. It has: {', '.join(lines)}."]}
        )
    if state not in checklist.STATES[line.item.kind]:
        raise Invalid({"state": [f"For this, use one of: {', '.join(checklist.STATES[line.item.kind])}."]})
    if line.is_locked:
        raise Conflict({"item": ["This waits for the restoration steps. Do each, or skip it with a reason."]})
    if state == Mark.State.SKIPPED and not note:
        raise Invalid({"note": ["Say why it is skipped."]})
    made = Mark.objects.create(
        failure=failure,
        item=line.item.key,
        wording=line.text,
        state=state,
        note=note,
        at=min(work.when().instant, work.action.now),
        username=work.action.actor.username,
    )
    about = " (of the restoration)" if line.item.listed_in == "restoration_notify" else ""
    work.say(" · ".join(filter(None, (f"{made}: {line.text}{about}", note))))
    if line.item.hold and Rule.CAD_DOWN in failure.level.rules:
        hook = hooks.cad_return_withdrawn if state == Mark.State.OPEN else hooks.cad_return_announced
        for on_change in hook.values():
            on_change(work, failure.outage)


class AnswerForm(OnFailure):
    question = Text(max_length=40)
    answer = Text(max_length=500)


def answer(work: OutageWork) -> None:
    failure = failure_of(work)
    question = failure.procedure.questions.get(work.data["question"])
    if question is None:
        raise Invalid({"question": [f"Use one of: {', '.join(failure.procedure.questions)}."]})
    given = work.data["answer"].lower() if question.is_yes_or_no else work.data["answer"]
    if question.is_yes_or_no and given not in ("yes", "no"):
        raise Invalid({"answer": ["Answer yes or no."]})
    failure.answers[question.id] = given
    failure.save()
    work.say(f"{question.text} {given}")
