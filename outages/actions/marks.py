"""Actions that check off checklist items and answer a checklist's questions."""

from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from outages import checklist, hooks
from outages.actions.failures import FailureActionForm, failure_of
from outages.actions.work import OutageWork, TimedForm
from outages.models import Mark
from outages.procedures.definitions import Rule


class MarkForm(FailureActionForm, TimedForm):
    item = Text(max_length=70)
    state = Choice(*Mark.State.values)
    note = Text(required=False, max_length=500)


def mark(work: OutageWork) -> None:
    failure, state, note = failure_of(work), work.data["state"], work.data["note"]
    lines = {line.item.key: line for line in checklist.ChecklistBuilder().lines(failure)}
    line = lines.get(work.data["item"])
    if line is None:
        keys = ", ".join(lines)
        raise Conflict({"item": [f"That item is not on the checklist for {failure} now. It has: {keys}."]})
    if state not in checklist.STATES[line.item.kind]:
        raise Invalid(
            {"state": [f"For this item, use one of: {', '.join(checklist.STATES[line.item.kind])}."]}
        )
    if line.is_locked:
        message = "This script is locked. First do each restoration step, or skip the step with a reason."
        raise Conflict({"item": [message]})
    if state == Mark.State.SKIPPED and not note:
        raise Invalid({"note": ["Enter the reason for skipping this item."]})
    new_mark = Mark.objects.create(
        failure=failure,
        item=line.item.key,
        wording=line.text,
        state=state,
        note=note,
        at=min(work.when().instant, work.action.now),
        username=work.action.actor.username,
    )
    suffix = " (about the restoration)" if line.item.listed_in == "restoration_notify" else ""
    work.write_to_log(" · ".join(filter(None, (f"{new_mark}: {line.text}{suffix}", note))))
    if line.item.hold and Rule.CAD_DOWN in failure.level.rules:
        hook = hooks.cad_return_withdrawn if state == Mark.State.OPEN else hooks.cad_return_announced
        for on_change in hook.values():
            on_change(work, failure.outage)


class AnswerForm(FailureActionForm):
    question = Text(max_length=40)
    answer = Text(max_length=500)


def answer(work: OutageWork) -> None:
    failure = failure_of(work)
    question = failure.procedure.questions.get(work.data["question"])
    if question is None:
        raise Invalid({"question": [f"Use one of: {', '.join(failure.procedure.questions)}."]})
    reply = work.data["answer"].lower() if question.is_yes_or_no else work.data["answer"]
    if question.is_yes_or_no and reply not in ("yes", "no"):
        raise Invalid({"answer": ["Answer yes or no."]})
    failure.answers[question.id] = reply
    failure.save()
    work.write_to_log(f"{question.text} {reply}")
