"""Plays random declarations, raises and marks, and compares the after-action report with the journal.

The player keeps its own account of what each level asked for, from the procedures and from what it sent.
"""

import json
import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import pytest

from catchup.review.report import build_report
from dispatchfallback.core.models import JournalEntry
from outages.accounting import Result
from outages.checklist import ChecklistBuilder
from outages.history import History
from outages.models import Failure, Outage
from outages.procedures import library
from tests.support.desk import at

LEVELS = {
    "radio": ["1", "2", "3", "4", "5", "5d", "6"],
    "trunked": ["failsoft", "total", "wide"],
    "systems": ["mdc", "building", "paging", "cad"],
    "cad": ["down"],
}
STATES = {
    "step": ["done", "done", "done", "skipped", "open"],
    "notify": ["tried", "reached", "reached", "responding", "skipped", "open"],
    "script": ["read", "read", "skipped", "open"],
}
# The player logs no calls, so the steps about passing calls on never come due.
ABOUT_CALLS = ("calls", "relayed_call")
NOT_DONE = (Result.MISSED, Result.CARRIED_FORWARD)


@dataclass
class Stay:
    """The time that a failure spent at one level, or after its restoration, as the player saw it."""

    failure: int
    change: int
    level: str
    since: datetime
    until: datetime | None = None
    answers: dict = field(default_factory=dict)
    marks: list = field(default_factory=list)
    """The journal number, item and state of each mark that the player made under this level."""
    owed: set = field(default_factory=set)
    """The items that the checklist showed as owed when the level ended."""

    def last_state(self, key):
        return next((state for _, item, state in reversed(self.marks) if item == key), None)


class Player:
    def __init__(self, desk, set_clock, seed):
        self.desk, self.set_clock, self.random = desk, set_clock, random.Random(seed)
        self.now, self.stays = datetime.fromisoformat(at("15:00")), []

    def current(self):
        return [stay for stay in self.stays if stay.until is None]

    def lines(self, stay):
        failure = Failure.objects.get(pk=stay.failure)
        return ChecklistBuilder().lines(failure, failure.history.get(pk=stay.change))

    def play(self, moves):
        for _ in range(moves):
            self.now += timedelta(seconds=self.random.choice([1, 20, 41, 300, 300, 5400, 90_000]))
            self.set_clock(self.now.isoformat())
            moves = [self.declare, self.restore, self.answer, self.relay, self.late_mark, *[self.mark] * 9]
            (self.random.choice([*moves, self.declare]) if self.stays else self.declare)()
        for stay in self.current():
            if stay.level:
                self.change(stay, "", "failure.restore", failure=stay.failure)
        for stay in self.current():
            self.close(stay)
        self.desk.do("outage.end")

    def close(self, stay):
        owed = (
            line for line in self.lines(stay) if line.is_outstanding and line.item.tied_to not in ABOUT_CALLS
        )
        stay.owed = {line.item.key for line in owed if not line.due or line.due <= self.now}
        stay.until = self.now

    def change(self, stay, to, kind, **fields):
        if stay:
            self.close(stay)
        answer = self.desk.do(kind, **fields)
        self.stays.append(Stay(answer["failure"], answer["change"], to, self.now))

    def declare(self):
        procedure = self.random.choice(["radio", "radio", *LEVELS])
        level = self.random.choice(LEVELS[procedure])
        in_effect = {Failure.objects.get(pk=stay.failure): stay for stay in self.current() if stay.level}
        for failure in in_effect:
            is_cad_again = failure.is_cad_down and level in ("cad", "down")
            if is_cad_again or (failure.procedure.id, failure.level_id) == (procedure, level):
                return
        raised = [stay for each, stay in in_effect.items() if each.procedure.id == procedure != "systems"]
        self.change(next(iter(raised), None), level, "failure.declare", procedure=procedure, level=level)

    def restore(self):
        if in_effect := [stay for stay in self.current() if stay.level]:
            stay = self.random.choice(in_effect)
            self.change(stay, "", "failure.restore", failure=stay.failure)

    def answer(self):
        stay = self.random.choice(self.current())
        if questions := [question for line in self.lines(stay) for question, _ in line.questions]:
            question = self.random.choice(questions)
            reply = self.random.choice(["yes", "no"] if question.is_yes_or_no else ["1 hour", "5 hours"])
            self.desk.do("checklist.answer", failure=stay.failure, question=question.id, answer=reply)
            stay.answers[question.id] = reply

    def relay(self):
        self.desk.do("relay.post", relay="Hilltop", holder="Sgt Example", callback="555-0150")

    def late_mark(self):
        """Record a notification that was made under a level which has since ended."""
        if past := [stay for stay in self.stays if stay.until and stay.until > stay.since]:
            stay = self.random.choice(past)
            self.mark(stay, at=stay.since.isoformat())

    def mark(self, stay=None, **fields):
        stay = stay or self.random.choice(self.current())
        lines = [line for line in self.lines(stay) if line.applies and not line.is_locked]
        if lines := [line for line in lines if line.item.kind == "notify" or not stay.until]:
            line = self.random.choice(lines[: self.random.choice([4, 30])])
            key, state = line.item.key, self.random.choice(STATES[line.item.kind])
            answers = json.dumps(dict.fromkeys(line.blanks, "made-up words"))
            fields |= {"failure": stay.failure, "item": key, "state": state, "answers": answers}
            answer = self.desk.do("checklist.mark", **fields, note="A reason" if state == "skipped" else "")
            stay.marks.append((answer["seq"], key, state))
            if stay.until:
                stay.owed.discard(key)


def required_items(stay):
    """Return the items that the procedures ask for at a level, given the player's answers."""
    failure = Failure.objects.get(pk=stay.failure)
    procedures = library.enabled()
    levels = (
        [procedures["cad"].levels["down"], procedures["systems"].levels["cad"]]
        if failure.is_cad_down
        else [procedures[failure.procedure.id].levels[stay.level]]
    )
    return [
        item
        for level in levels
        for item in level.items.values()
        if item.kind != "position" and not item.on_restoration and not item.optional
        if not item.question or stay.answers.get(item.question) == item.answer
    ]


def check_marks(stay, rows):
    """Check that each row's marks are the journal's entries under that level, and no others."""
    printed = []
    for each in rows.values():
        for mark in each.row.marks:
            entry = JournalEntry.objects.get(action_id=mark.action_id)
            assert stay.since <= mark.at == entry.at <= stay.until
            assert any(mark.wording in str(change["value"]) for change in entry.changes)
            if not mark.is_automatic:
                printed.append((entry.seq, each.row.item.key, mark.state))
        if each.row.result in (Result.DONE, Result.SKIPPED):
            assert each.row.mark == each.row.marks[-1]
            assert f"{each.row.mark.at.astimezone(stay.since.tzinfo):%M:%S}" in " ".join(each.cells)
    assert sorted(printed) == stay.marks


def check_results(stay, rows, earlier):
    for item in required_items(stay) if stay.level else ():
        row, state = rows[item.key].row, stay.last_state(item.key)
        if row.result == Result.CARRIED_OVER:
            assert (item.kind, item.decision, state) == ("step", False, None)
            assert [each.last_state(item.key) for each in earlier if each.last_state(item.key)][-1:] == [
                "done"
            ]
        elif item.kind != "step" or item.decision:
            is_finished = state in ("done", "read", "responding") or (
                state == "reached" and not item.must_respond
            )
            expected = Result.SKIPPED if state == "skipped" else Result.DONE if is_finished else Result.MISSED
            assert row.result == expected, item.key
        elif row.result == Result.NOT_DUE and item.tied_to not in ABOUT_CALLS:
            assert item.due_after
            assert row.due > stay.until
    for key in stay.owed:
        assert rows[key].row.result in NOT_DONE, key


def check(player):
    report = build_report(Outage.objects.get())
    assert {each.period.change.pk for each in report.checklist} <= {stay.change for stay in player.stays}
    rows = {stay.change: {} for stay in player.stays}
    for each in report.checklist:
        assert rows[each.period.change.pk].setdefault(each.row.item.key, each) is each
    for stay in player.stays:
        same = [each for each in player.stays if each.failure == stay.failure]
        check_marks(stay, rows[stay.change])
        check_results(stay, rows[stay.change], [each for each in same if each.change < stay.change])
        for key, each in rows[stay.change].items():
            if each.row.result == Result.CARRIED_FORWARD:
                assert any(key in rows[later.change] for later in same if later.change > stay.change)
    printed = [tuple(row) for section in report.sections for row in section.rows]
    assert not Counter(each.cells for each in report.checklist) - Counter(printed)
    missed = " ".join(
        " ".join(row) for section in report.sections if "missed" in section.title for row in section.rows
    )
    for each in report.checklist:
        assert each.row.result != Result.OWED
        assert each.row.result != Result.MISSED or each.row.text in missed
    return Counter(each.row.result for each in report.checklist)


@pytest.mark.parametrize("seed", range(5))
def test_every_row_of_the_report_is_in_the_journal_under_its_level_and_nothing_due_is_left_out(
    chief, set_clock, seed
):
    player = Player(chief, set_clock, seed)
    player.play(120)
    counts = check(player)
    assert min(counts[Result.DONE], counts[Result.MISSED]) > 0


def test_the_check_fails_if_marks_count_at_every_level(chief, set_clock, monkeypatch):
    monkeypatch.setattr(History, "marks", lambda self, item, change: (self.all_marks(item.key), None))
    player = Player(chief, set_clock, 0)
    player.play(120)
    with pytest.raises(AssertionError):
        check(player)
