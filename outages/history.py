"""Works out which of a failure's marks and answers count at each of its levels, and when a step is due."""

from datetime import datetime

from outages import durations
from outages.models import Answer, Failure, LevelChange, Mark
from outages.procedures.definitions import Item


class History:
    """One failure's changes, marks and answers, read once."""

    def __init__(self, failure: Failure) -> None:
        self.failure = failure
        self.changes = list(failure.history.all())
        self._by_id = {change.pk: change for change in self.changes}
        self._answers = list(Answer.objects.filter(change__failure=failure)) if failure.answers else []
        self._marks: dict[str, list[Mark]] = {}
        for mark in failure.marks.all():
            mark.change = self._by_id[mark.change_id] if mark.change_id else self.change_at(mark.at)
            self._marks.setdefault(mark.item, []).append(mark)

    def change_at(self, at: datetime) -> LevelChange:
        """Return the change that was in effect at a time. A time before the failure belongs to its first."""
        return next((change for change in reversed(self.changes) if change.at <= at), self.changes[0])

    def items(self, change: LevelChange) -> list[Item]:
        """Return the steps, notifications and scripts of the level that a change declared."""
        items = change.level.items.values()
        return [item for item in items if item.kind != "position" and not item.on_restoration]

    def all_marks(self, key: str) -> list[Mark]:
        """Return an item's marks under every level, in the order of the levels."""
        return sorted(self._marks.get(key, []), key=lambda mark: (mark.change_id, mark.pk))

    def marks(self, item: Item, change: LevelChange) -> tuple[list[Mark], Mark | None]:
        """Return the marks that count for an item under a change, and any earlier result that does not.

        Only a step that was done carries over. Skipping it was a decision about that level, and a step that
        the console checked off is checked again against what it sees now.
        """
        marks = self.all_marks(item.key)
        own = [mark for mark in marks if mark.change_id == change.pk]
        before = [mark for mark in marks if (mark.change_id or 0) < change.pk]
        last = before[-1] if before else None
        if last is None or last.state in (Mark.State.OPEN, Mark.State.TRIED):
            return own, None
        if last.state == Mark.State.DONE and not last.is_automatic and self.is_same_step(item, last):
            return [last, *own], None
        return own, last

    def is_same_step(self, item: Item, mark: Mark) -> bool:
        """Whether a mark under another level was for this same physical step, with the same wording."""
        there = mark.change.level.items.get(item.key) if mark.change else None
        return item.carries_over and there is not None and there.text == item.text

    def given_answers(self, change: LevelChange) -> dict[str, Answer]:
        """Return the answers that count under a change. A restoration keeps the latest of every level."""
        questions = self.failure.procedure.questions
        return {
            answer.question: answer
            for answer in self._answers
            if answer.change_id == change.pk
            or not change.level_id
            or answer.question not in questions
            or questions[answer.question].once
        }

    def answers(self, change: LevelChange) -> dict[str, str]:
        return {name: answer.text for name, answer in self.given_answers(change).items()}

    def due_time(self, item: Item, change: LevelChange, mark: Mark | None) -> datetime | None:
        if item.due_after is None:
            return None
        if item.repeats and mark:
            return mark.at + item.due_after
        # Count from when the step first applied. A battery does not recharge because the level was lowered.
        starts = (each.at for each in self.changes if each.level_id and item.key in each.level.items)
        due = (min(starts) if change.level_id else change.at) + item.due_after
        answer = self.given_answers(change).get(item.expected)
        length = durations.expected_length(answer.text) if answer else None
        return min(due, answer.at) if answer and length and length > item.due_after else due
