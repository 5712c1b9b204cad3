"""Accounts for every checklist item of an outage: what was done under which level, and what was missed."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from dispatchfallback.core import clock
from outages import hooks
from outages.checklist import NOTIFIED_STATES, ChecklistBuilder
from outages.history import History
from outages.lines import Line
from outages.models import Answer, Failure, LevelChange, Mark, Outage
from outages.procedures.definitions import Item, Question


class Result(StrEnum):
    """What became of an item under one level."""

    DONE = "Done"
    SKIPPED = "Skipped"
    CARRIED_OVER = "Done at an earlier level"
    CARRIED_FORWARD = "Carried to a later level"
    """A step that was not done under this level, and is accounted for under a later one."""
    MISSED = "Missed"
    OWED = "Still owed"
    """It has not been done, but the level is still in effect."""
    NOT_DUE = "Not due"
    OPTIONAL = "Optional, not done"


@dataclass
class Row:
    """One item under one level."""

    item: Item
    text: str
    """The wording that was marked, or else the item's wording under this level."""
    result: Result
    marks: list[Mark]
    """Every mark that was made on the item under this level, including attempts and undone marks."""
    mark: Mark | None = None
    """The mark that counts. It is from an earlier level only if the result is `CARRIED_OVER`."""
    due: datetime | None = None
    detail: str = ""
    """A sentence that explains the result, if it needs one."""
    is_stale: bool = False
    """Whether its wording changed after it was checked off."""

    @property
    def reached(self) -> Mark | None:
        """The mark that first recorded reaching the person, unless it was undone."""
        first = None
        for mark in self.marks:
            if mark.state == Mark.State.OPEN:
                first = None
            elif mark.state in NOTIFIED_STATES:
                first = first or mark
        return first


@dataclass
class Period:
    """The time that a failure spent at one level, or the time after it was restored."""

    failure: Failure
    change: LevelChange
    until: datetime | None
    """When the next change came, or the outage ended. It is None if the period is still going on."""
    rows: list[Row] = field(default_factory=list)
    questions: list[tuple[Question, Answer | None]] = field(default_factory=list)
    """The questions that the checklist asked, each with its answer. An unanswered one hid its steps."""

    @property
    def name(self) -> str:
        return self.change.name

    @property
    def since(self) -> datetime:
        return self.change.at

    @property
    def missed(self) -> list[Row]:
        return [row for row in self.rows if row.result == Result.MISSED]

    @property
    def unanswered(self) -> list[Question]:
        return [question for question, answer in self.questions if answer is None]


def periods_of(outage: Outage) -> list[Period]:
    """Return each failure's periods, in the order in which the failures were declared."""
    builder = ChecklistBuilder()
    failures = outage.failures.prefetch_related("marks", "history")
    return [period for failure in failures for period in _periods(failure, builder)]


def _periods(failure: Failure, builder: ChecklistBuilder) -> list[Period]:
    history = History(failure)
    ends = [*(change.at for change in history.changes[1:]), failure.outage.ended]
    checklists = [builder.lines(failure, change) for change in history.changes]
    periods = []
    for change, until, lines in zip(history.changes, ends, checklists, strict=True):
        period, answers = Period(failure, change, until), history.given_answers(change)
        period.questions = [
            (question, answers.get(question.id))
            for line in lines
            for question, answer in line.questions
            # A failure that ended before its timed step came due did not need an estimate of its length.
            if answer or not (until and question.id == line.item.expected and not _is_due(line, period))
        ]
        period.rows = [row for line in lines if (row := _row(line, period, history))]
        period.rows += _rows_no_longer_listed(period, history, {line.item.key for line in lines})
        periods.append(period)
    _carry_forward(periods)
    return periods


def _row(line: Line, period: Period, history: History) -> Row | None:
    item, change = line.item, period.change
    own = [mark for mark in line.marks if mark.change_id == change.pk]
    if not line.applies and not own:
        return None
    if period.until and line.marks:
        # Placeholders have today's values, which say nothing about whether the words were right back then.
        line.is_final = True
    mark = line.mark
    row = Row(item, mark.wording if mark else line.text, Result.DONE, own, mark, line.due)
    if mark and (undoing := _undone_later(item, mark, change, history)):
        row.mark, row.detail = None, f"It was checked off, but {undoing.username} undid that later."
    elif mark and mark.state == Mark.State.SKIPPED:
        row.result = Result.SKIPPED
        return row
    elif mark and (line.is_settled or (item.repeats and not _is_due(line, period))):
        if mark.change and mark.change != change:
            row.result, row.detail = Result.CARRIED_OVER, f"It was done under {mark.change.name}."
        return row
    elif mark:
        row.detail = {
            Mark.State.TRIED.value: "They were tried, but not reached.",
            Mark.State.REACHED.value: "They were reached, but did not confirm that they were responding.",
        }.get(mark.state, "It came due again after it was last done.")
    elif line.is_stale:
        row.is_stale, row.detail = True, "Its wording changed after it was checked off."
    elif line.earlier and line.earlier.change and line.earlier.state != Mark.State.SKIPPED:
        row.detail = f"It was done under {line.earlier.change.name}, but was owed again at this level."
    if item.optional or not line.applies:
        row.result = Result.OPTIONAL
    elif line.due and not _is_due(line, period):
        row.result, row.detail = Result.NOT_DUE, _why_not_due(line.due, period)
    elif reason := _why_not_needed(item, period):
        row.result, row.detail = Result.NOT_DUE, reason
    else:
        row.result = Result.MISSED if period.until else Result.OWED
    return row


def _is_due(line: Line, period: Period) -> bool:
    return line.due is None or line.due <= (period.until or clock.now())


def _why_not_needed(item: Item, period: Period) -> str:
    tie = hooks.ties.get(item.tied_to)
    if tie and tie.why_not_needed and item.checks_itself and period.until:
        return tie.why_not_needed(period.failure, period.since, period.until)
    return ""


def _why_not_due(due: datetime, period: Period) -> str:
    if period.until is None:
        return f"It is due at {clock.full_text(due)}."
    if period.change.level_id:
        return "It did not come due under this level."
    return f"The outage ended before its due time, {clock.full_text(due)}."


def _undone_later(item: Item, mark: Mark, change: LevelChange, history: History) -> Mark | None:
    """Return the mark that undid this one, if the step carried over to a later level and was undone there."""
    marks = history.all_marks(item.key)
    following = next(iter(marks[marks.index(mark) + 1 :]), None)
    if following and following.state == Mark.State.OPEN and following.change != change:
        is_carried = mark.state == Mark.State.DONE and not mark.is_automatic
        return following if is_carried and history.is_same_step(item, following) else None
    return None


def _rows_no_longer_listed(period: Period, history: History, listed: set[str]) -> list[Row]:
    """Return rows for marks whose item has left the checklist, as when CAD fails again during its return."""
    marks: dict[str, list[Mark]] = {}
    for mark in history.failure.marks.all():
        if mark.change_id == period.change.pk and mark.item not in listed:
            marks.setdefault(mark.item, []).append(mark)
    rows = []
    for key, own in marks.items():
        (listed_in, item_id), last = key.split(".", 1), own[-1]
        row = Row(
            Item(listed_in=listed_in, id=item_id, text=last.wording), last.wording, Result.DONE, own, last
        )
        if last.state == Mark.State.SKIPPED:
            row.result = Result.SKIPPED
        elif last.state in (Mark.State.OPEN, Mark.State.TRIED):
            row.result, row.detail = Result.NOT_DUE, "It left the checklist before it was finished."
            row.mark = None if last.state == Mark.State.OPEN else last
        rows.append(row)
    return rows


def _carry_forward(periods: list[Period]) -> None:
    """Count a physical step as missed only once, under the last level that called for it."""
    for index, period in enumerate(periods):
        for row in period.missed:
            later = (
                each
                for each in periods[index + 1 :]
                for other in each.rows
                if (other.item.key, other.item.text) == (row.item.key, row.item.text)
            )
            if row.item.carries_over and not row.due and (following := next(later, None)):
                row.result = Result.CARRIED_FORWARD
                row.detail = " ".join(
                    filter(None, (row.detail, f"It was still owed under {following.name}."))
                )
