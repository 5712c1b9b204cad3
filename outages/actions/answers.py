"""Reads and stores the answers that come with a declaration, a broadcast or a checklist's question."""

import json

from django import forms

from dispatchfallback.core.actions.fields import Text
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.text import is_storable
from outages.actions.work import OutageWork
from outages.models import Answer, Failure, LevelChange


def read_answers(text: str) -> dict[str, str]:
    """Read a JSON object of answers by question id, or raise `ValidationError`."""
    try:
        given = json.loads(text or "{}")
        answers = {name: Text(required=False, max_length=500).clean(each) for name, each in given.items()}
    except (ValueError, AttributeError, RecursionError):
        raise forms.ValidationError(
            'Send the answers as a JSON string, such as {"authority": "Lt Example"}.'
        ) from None
    if not all(map(is_storable, answers.values())):
        raise forms.ValidationError("An answer contains a broken character. Remove it.")
    return answers


class Answers(Text):
    """A field whose cleaned value is a dictionary of answers."""

    def __init__(self) -> None:
        super().__init__(required=False, max_length=5000)

    def clean(self, value: object) -> dict[str, str]:
        return read_answers(super().clean(value))


def store_answer(work: OutageWork, failure: Failure, change: LevelChange, name: str, text: str) -> None:
    Answer.objects.create(
        change=change,
        question=name,
        text=text,
        at=max(change.at, min(work.outcome.at or work.action.at, work.action.now)),
        username=work.action.actor.username,
        action_id=work.action.id,
    )
    failure.answers[name] = text
    failure.save(update_fields=["answers"])
    if name in failure.procedure.details:
        # A local detail, such as the districts of a split, can change every row of the board.
        work.outcome.subjects.add(REDRAW)
