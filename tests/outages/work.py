"""Helpers that declare failures and work through their checklists."""

from outages.checklist import ChecklistBuilder
from outages.models import Failure


def lines(failure):
    """Return the lines that currently apply on a failure's checklist, by key."""
    return {
        line.item.key: line
        for line in ChecklistBuilder().lines(Failure.objects.get(pk=failure))
        if line.applies
    }


def declare(desk, procedure, level, **fields):
    return desk.do("failure.declare", procedure=procedure, level=level, **fields)["failure"]


def mark(desk, failure, item, state="done", **fields):
    return desk.do("checklist.mark", failure=failure, item=item, state=state, **fields)


def work_through(desk, failure, answer="yes"):
    """Answer every question and check off every line. Return the lines' keys."""
    for question in Failure.objects.get(pk=failure).procedure.questions:
        desk.do("checklist.answer", failure=failure, question=question, answer=answer)
    for key in lines(failure):
        line = lines(failure)[key]
        assert "{" not in line.text + line.title
        offered = [state for state, _ in line.buttons if state != "open"]
        if offered:
            mark(desk, failure, key, offered[-1])
    assert [
        key for key, line in lines(failure).items() if line.is_outstanding and not line.item.repeats
    ] == []
    return set(lines(failure))
