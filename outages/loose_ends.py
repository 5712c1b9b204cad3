"""Describes what would be left unfinished if an outage ended now."""

from django.utils.text import Truncator, get_text_list

from dispatchfallback.core import clock
from outages import checklist, hooks
from outages.lines import Line
from outages.models import Outage
from outages.notices import rows

_DUE_LATER = "This step is due by"


def describe(outage: Outage) -> list[str]:
    """Return one paragraph for each failure with unfinished items, and one for anyone who is still posted."""
    builder, paragraphs = checklist.ChecklistBuilder(), []
    for failure in outage.failures.all():
        lines = builder.lines(failure)
        rows.attach(failure, lines, builder.directory)
        if sentences := _sentences(lines, is_restored=bool(failure.restored)):
            is_later = all(sentence.startswith(_DUE_LATER) for sentence in sentences)
            state = "has something that is due later" if is_later else "is not finished"
            paragraphs.append("\n• ".join([f"The checklist for {failure} {state}.", *sentences]))
    return [*paragraphs, *filter(None, (check(outage) for check in hooks.loose_ends.values()))]


def _who_is_left(line: Line) -> str:
    """Name the role, or its remaining members if some have been reached."""
    if not (line.notice and line.notice.reached_count and line.notice.unreached):
        return line.text
    return f"{get_text_list([each.contact.name for each in line.notice.unreached], 'or')} ({line.text})"


def _sentences(lines: list[Line], *, is_restored: bool) -> list[str]:
    sentences = []
    owed = [line for line in lines if line.is_outstanding]
    if people := [_who_is_left(line) for line in owed if line.item.kind == "notify"]:
        about = " about the restoration" if is_restored else ""
        sentences.append(f"Nobody has recorded reaching {get_text_list([*people], 'or')}{about}.")
    for line in owed:
        if line.item.kind == "script":
            sentences.append(f"This has not been broadcast: “{Truncator(line.text).chars(110)}”")
        elif line.item.kind == "step":
            sentences.append(f"This step has not been checked off: {line.text}")
    sentences += [
        f"This question has not been answered: {question.text}"
        for line in lines
        for question, answer in line.questions
        if not answer
    ]
    sentences += [
        f"{_DUE_LATER} {clock.full_text(line.due)}: {line.text}"
        for line in lines
        if line.due and line.is_early and line.alerts_at and not line.item.optional
    ]
    return sentences
