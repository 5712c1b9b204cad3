"""Renders the failures' checklists, and the summary of what is owed now."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from django.utils.text import get_text_list

from dispatchfallback.core.live.feeds import Audience, Part, rendered
from outages import checklist, durations, hooks
from outages.lines import Line
from outages.models import Failure, Outage
from outages.notices import rows as notice_rows
from outages.procedures.definitions import Question, Rule

# The heading of the steps that are not due yet.
LATER = "Due later"
_LAST_CHANGE = 999_999_999
# How each kind of item is counted, for one and for several.
_COUNTED = {
    "notify": ("notification", "notifications"),
    "script": ("broadcast", "broadcasts"),
    "step": ("step", "steps"),
    "question": ("question", "questions"),
}


class Asked(NamedTuple):
    """A question's row."""

    question: Question
    answer: str
    remark: str = ""


def owed(lines: list[Line]) -> Counter[str]:
    """Count what is owed now, by kind. A question counts, since its answer may bring up more steps."""
    counts = Counter(line.item.kind for line in lines if line.is_outstanding)
    counts["question"] = sum(not answer for line in lines for _, answer in line.questions)
    return counts


def _summary(lines: list[Line]) -> str:
    counts = owed(lines)
    parts = [f"{counts[kind]} {names[counts[kind] > 1]}" for kind, names in _COUNTED.items() if counts[kind]]
    return get_text_list([*parts], "and")


def _groups(lines: list[Line]) -> list[tuple[str, list[Line | Asked]]]:
    groups: dict[str, list[Line | Asked]] = {name: [] for name in (*checklist.GROUPS, LATER)}
    durations_asked = []
    for line in lines:
        name = checklist.group_of(line.item)
        for question, answer in line.questions:
            if question.id != line.item.expected:
                groups[name].append(Asked(question, answer))
            elif answer and durations.expected_length(answer) is None:
                remark = (
                    "That is not a length of time, so the step that depends on it waits for its due time."
                )
                durations_asked.append(Asked(question, answer, remark))
            else:
                durations_asked.append(Asked(question, answer))
        if line.applies:
            groups[LATER if line.is_early else name].append(line)
    groups[checklist.GROUPS[0]] += durations_asked
    if any(line.item.hold for line in lines):
        # The return is not to be announced until the steps are done, so telling people follows them.
        groups["Announce"] = groups.pop("Last")
        groups["Notify"] = groups.pop("Notify")
    return [(name, rows) for name, rows in groups.items() if rows]


def _unfinished_warning(lines: list[Line]) -> str:
    if summary := _summary(lines):
        return (
            f"This checklist still has {summary}. The after-action report lists anything that is left as "
            "missed, so first check off what was done."
        )
    return ""


def failure_panel(failure: Failure, lines: list[Line], audience: Audience) -> Part:
    """Render one failure's checklist. The failure that changed most recently comes first."""
    notice_rows.attach(failure, lines)
    for line in lines:
        if line.applies and (tie := hooks.ties.get(line.item.tied_to)):
            line.progress, line.button = tie.progress(failure), tie.button
    change, is_cad = list(failure.history.all())[-1], Rule.CAD_DOWN in failure.level.rules
    return rendered(
        "outages/failure.html",
        f"failure-{failure.pk}",
        "failures",
        f"1{_LAST_CHANGE - change.pk:09}",
        failure=failure,
        change=change,
        lines=lines,
        groups=_groups(lines),
        to_do=owed(lines).total(),
        commands=audience.commands,
        may_change=audience.may_declare(failure.level.declared_by),
        has_levels=not failure.procedure.separate and len(failure.procedure.declarable) > 1,
        end_label="CAD is back" if is_cad else "Restore" if failure.level.down else "End",
        restore_text="Nothing is announced yet. Everyone stays on cards until the next checklist is done."
        if is_cad
        else "Do this when it is fixed or over. You will then get the checklist for returning to normal.",
        unfinished=_unfinished_warning(lines),
        yes_and_no=("yes", "no"),
    )


def checklists(outage: Outage | None, failures: list[Failure], audience: Audience) -> Iterator[Part]:
    """Yield the summary of what is owed now, and then each failure's checklist."""
    builder = checklist.ChecklistBuilder()
    latest_first = sorted(failures, key=lambda failure: -max(each.pk for each in failure.history.all()))
    lines = {failure: builder.lines(failure) for failure in latest_first}
    worked = Outage.objects.filter(is_loaded=False, is_awaited=False)
    yield rendered(
        "outages/owed.html",
        "owed",
        "failures",
        "0",
        owed=[(failure, summary) for failure in lines if (summary := _summary(lines[failure]))],
        last_outage=worked.order_by("ended").last() if audience.commands and outage is None else None,
        next_step=_next_step(outage, failures, audience),
    )
    for failure in lines:
        yield failure_panel(failure, lines[failure], audience)


def _next_step(outage: Outage | None, failures: list[Failure], audience: Audience) -> str:
    """Say what comes next when nothing is owed."""
    if not failures:
        start = f"{outage} is open, but no" if outage and not outage.is_awaited else "No"
        advice = (
            "Click Declare a failure, and its checklist will appear here."
            if audience.commands
            else "A watch commander or supervisor declares one here."
        )
        return f"{start} failure has been declared. {advice}"
    if any(not failure.restored for failure in failures):
        return "Nothing is owed right now."
    what = "drill" if outage and outage.is_drill else "outage"
    return f"Everything is restored, and nothing is owed. The {what} can end when its calls are done."
