"""Actions that check off checklist items and answer a checklist's questions."""

from datetime import datetime

from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.actions.fields import Choice, Text
from outages import checklist, hooks
from outages.actions.answers import Answers, store_answer
from outages.actions.failures import FailureActionForm, failure_of
from outages.actions.work import OutageWork, TimedForm
from outages.history import History
from outages.lines import Line
from outages.models import Failure, LevelChange, Mark
from outages.notices import stale
from outages.procedures.definitions import Question, Rule


class MarkForm(FailureActionForm, TimedForm):
    item = Text(max_length=70)
    state = Choice(*Mark.State.values)
    note = Text(required=False, max_length=500)
    level = Text(required=False, max_length=40)
    answers = Answers()
    confirmed = Text(required=False, max_length=2000)


def mark(work: OutageWork) -> None:
    failure, state, note = failure_of(work), work.data["state"], work.data["note"]
    at = min(work.when().instant, work.action.now)
    line = line_of(work, failure, at)
    if state not in checklist.STATES[line.item.kind]:
        raise Invalid(
            {"state": [f"For this item, use one of: {', '.join(checklist.STATES[line.item.kind])}."]}
        )
    if line.is_locked:
        message = "This script is locked. First do each restoration step, or skip the step with a reason."
        raise Conflict({"item": [message]})
    if state == Mark.State.SKIPPED and not note:
        raise Invalid({"note": ["Enter the reason for skipping this item."]})
    is_cads_return = bool(line.item.hold) and Rule.CAD_DOWN in failure.level.rules
    if is_cads_return and state != Mark.State.OPEN and not line.is_final:
        work.ask(
            " ".join(filter(None, (check(failure.outage) for check in hooks.cad_return_doubts.values())))
        )
    if state == Mark.State.READ and line.blanks:
        line = take_answers(work, failure, line, may_lack_details=not work.data["answers"])
        if line.blanks:
            note = f"The words that were said in place of the brackets were not recorded. {note}".strip()[
                :500
            ]
    assert line.change is not None
    if not (work.data["time"] or line.change.at > work.action.now) and work.data["level"]:
        # The sender had this level on screen, so an earlier time can only come from a slow clock.
        at = work.outcome.at = max(at, line.change.at)
    record_mark(work, failure, line, state, note=note, at=at)
    work.outcome.answer["level"] = line.change.level_id
    if is_cads_return:
        hook = hooks.cad_return_withdrawn if state == Mark.State.OPEN else hooks.cad_return_announced
        for on_change in hook.values():
            on_change(work, failure.outage)


def record_mark(
    work: OutageWork,
    failure: Failure,
    line: Line,
    state: str,
    *,
    note: str,
    at: datetime,
    is_automatic: bool = False,
) -> None:
    """Store a mark under the line's level, and write it in the log."""
    new_mark = Mark.objects.create(
        failure=failure,
        change=line.change,
        item=line.item.key,
        wording=line.text,
        state=state,
        note=note,
        at=at,
        entered=work.action.now,
        username=work.action.actor.username,
        position=work.action.actor.position,
        action_id=work.action.id,
        is_automatic=is_automatic,
    )
    if line.change and state in (*checklist.NOTIFIED_STATES, Mark.State.READ):
        stale.after_reached(work.outcome, line.change, line.item)
    suffix = log_suffix(failure, line)
    result = f"{new_mark} (automatic)" if is_automatic else str(new_mark)
    work.write_to_log(" · ".join(filter(None, (f"{result}: {line.text}{suffix}", note))))


def log_suffix(failure: Failure, line: Line) -> str:
    """Return what the log adds to a mark that is not about the level in effect."""
    if line.item.listed_in == "restoration_notify":
        return " (about the restoration)"
    return f" (under {line.change.name})" if line.change and line.change != failure.history.last() else ""


def _changes_meant(work: OutageWork, failure: Failure, at: datetime) -> list[LevelChange]:
    """Return the change that the action was made under, followed by any later ones.

    That is the `level` that the sender had on screen, or else the level in effect at the action's time. So a
    press that crosses with a change of level is never counted for a level that the sender had not seen.
    """
    history, level = History(failure), work.data["level"]
    meant = next((each for each in reversed(history.changes) if level and each.level_id == level), None)
    if level and meant is None and not work.action.late:
        had = ", ".join(dict.fromkeys(each.level_id for each in history.changes if each.level_id))
        raise Invalid({"level": [f"This failure has never been at level {level}. Use one of: {had}."]})
    return history.changes[history.changes.index(meant or history.change_at(at)) :]


def line_of(work: OutageWork, failure: Failure, at: datetime) -> Line:
    builder = checklist.ChecklistBuilder()
    for change in _changes_meant(work, failure, at):
        lines = {line.item.key: line for line in builder.lines(failure, change)}
        if line := lines.get(work.data["item"]):
            return line
    keys = ", ".join(lines)
    raise Conflict({"item": [f"That item is not on the checklist for {failure} now. It has: {keys}."]})


def take_answers(work: OutageWork, failure: Failure, line: Line, *, may_lack_details: bool = False) -> Line:
    """Fill a script's blanks from the action's `answers`, and return its line with the finished text.

    The action is refused if a blank is left, unless it is a local detail and `may_lack_details` is true.
    """
    assert line.change is not None
    given = {
        name: text for name, text in work.data.get("answers", {}).items() if text and name in line.blanks
    }
    missing = [
        prompt
        for name, prompt in line.blanks.items()
        if name not in given and not (may_lack_details and name in failure.procedure.details)
    ]
    if missing:
        raise Invalid(
            {"answers": [f"The script has a blank. Fill this in first: {text}" for text in missing]}
        )
    if not given:
        return line
    for name, text in given.items():
        store_answer(work, failure, line.change, name, text)
        work.write_to_log(f"{_as_prompt(line.blanks[name])} {text}")
    lines = checklist.ChecklistBuilder().lines(failure, line.change)
    return next(each for each in lines if each.item.key == line.item.key)


def _as_prompt(label: str) -> str:
    """Shorten a label for the log. It may go on to say how to type a value, as in ", separated by commas"."""
    return label if label.endswith("?") else f"{label.split(',')[0]}:"


class AnswerForm(FailureActionForm):
    question = Text(max_length=40)
    answer = Text(max_length=500)
    level = Text(required=False, max_length=40)


def answer(work: OutageWork) -> None:
    failure = failure_of(work)
    name = work.data["question"]
    question, detail = failure.procedure.questions.get(name), failure.procedure.details.get(name)
    if question is None and detail and not detail.value:
        question = Question(name, _as_prompt(detail.label), is_yes_or_no=False)
    if question is None:
        raise Invalid({"question": [f"Use one of: {', '.join(failure.procedure.questions)}."]})
    reply = work.data["answer"].lower() if question.is_yes_or_no else work.data["answer"]
    if question.is_yes_or_no and reply not in ("yes", "no"):
        raise Invalid({"answer": ["Answer yes or no."]})
    store_answer(work, failure, _changes_meant(work, failure, work.action.at)[0], question.id, reply)
    work.write_to_log(f"{question.text} {reply}")
