"""The report's tables of notifications, steps and broadcasts. Each row is one item under one level."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from catchup.review.figures import length_text
from catchup.review.members import Members
from catchup.review.progress import REACHED, Progress, progress_of
from catchup.review.tables import Section, count_text, entered_text, lines_text, moment_text
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.models import Message
from outages.accounting import Period, Result, Row
from outages.models import Mark, Notice

NOT_DONE = "NOT DONE"
CARRYING_OVER = (
    "Each row is under the level that it was owed at. Notifications, broadcasts, and steps that tell people "
    "or decide something are owed again at each level. Only a physical step carries over once it is done."
)


@dataclass
class ChecklistRow:
    """One item under one level: the facts, and the words that the report prints for them."""

    period: Period
    row: Row
    notices: Sequence[Notice] = ()
    members: Members | None = None

    @property
    def is_notification(self) -> bool:
        return self.row.item.kind == "notify"

    @property
    def mark(self) -> Mark | None:
        """The mark whose time is printed. One from an earlier level is printed only in that level's row."""
        return None if self.row.result == Result.CARRIED_OVER else self.row.mark

    @property
    def level(self) -> str:
        return level_text(self.period)

    @property
    def item(self) -> str:
        return self.row.text

    @property
    def progress(self) -> Progress | None:
        was_sent = any(notice.was_sent for notice in self.notices)
        return progress_of(self.row, was_sent=was_sent, was_member_reached=self.members is not None)

    @property
    def result(self) -> str:
        result, mark = self.row.result, self.mark
        if mark and result in (Result.DONE, Result.SKIPPED):
            return f"{mark}: {mark.note}" if mark.note else str(mark)
        if result == Result.MISSED:
            return lines_text(self.progress or NOT_DONE, self.explanation)
        return lines_text(result.value, self.progress or "", self.explanation)

    @property
    def explanation(self) -> str:
        """Why the item has the result that it has, if that needs saying."""
        row, last = self.row, self.row.marks[-1] if self.row.marks else None
        was_undone = last and last.state == Mark.State.OPEN and not row.detail
        sentences = (
            "" if self.progress in (*REACHED, Progress.TRIED, Progress.SOME_MEMBERS) else row.detail,
            f"{last.username} undid its last mark." if last and was_undone else "",
            f"It was due {moment_text(row.due)}." if row.due and row.result == Result.MISSED else "",
            f"Note: {self.mark.note}" if self.mark and self.mark.note else "",
        )
        return " ".join(filter(None, sentences))

    @property
    def attribution(self) -> str:
        """When the mark was made and by whom, and when it was entered if that was later."""
        if (mark := self.mark) is None:
            return ""
        # A group's row checks itself off, but it was a person who recorded reaching its last member.
        is_seen = mark.is_automatic and not self.members
        who = "seen by the console" if is_seen else Actor(mark.username, mark.position)
        return lines_text(
            f"{clock.text_beside(mark.at, self.period.since)}, {who}",
            "That is before this level began." if mark.at < self.period.since else "",
            entered_text(mark.at, mark.entered),
        )

    @property
    def who_was_reached(self) -> str:
        """The members who were reached one by one, and the rest if the row is unfinished."""
        if self.members is None:
            return ""
        since, is_unfinished = self.period.since, self.progress and self.progress not in REACHED
        reached = (f"{each.name} ({clock.text_beside(each.at, since)})" for each in self.members.reached)
        others = "; ".join(self.members.others) if is_unfinished else ""
        return lines_text(f"Reached: {'; '.join(reached)}.", others and f"Not recorded as reached: {others}.")

    @property
    def messages(self) -> str:
        """What became of the item's messages. A message never counts as reaching anyone."""
        if not self.notices:
            return ""
        people = {notice.contact for notice in self.notices}
        told = {notice.contact for notice in self.notices if notice.was_sent}
        if told:
            whom = (
                count_text(len(told), "contact")
                if told == people
                else f"{len(told)} of {len(people)} contacts"
            )
            return f"A message was sent to {whom}."
        if any(each.message and each.message.state == Message.State.QUEUED for each in self.notices):
            return "A message is waiting to be sent."
        if any(each.unsent == Notice.Unsent.DRILL for each in self.notices):
            return "Sending a message was practiced."
        return "No message could be sent."

    @property
    def cells(self) -> tuple[str, ...]:
        if not self.is_notification:
            return (
                self.level,
                self.item,
                lines_text(self.result, self.who_was_reached, self.messages),
                self.attribution,
            )
        since, reached = self.period.since, self.row.reached
        tries = sum(mark.state == Mark.State.TRIED for mark in self.row.marks)
        # The first contact can be an earlier mark than the one that counts, and can be backdated by itself.
        entered = entered_text(reached.at, reached.entered) if reached and reached != self.mark else ""
        return (
            self.level,
            self.item,
            lines_text(self.result, self.attribution, self.who_was_reached, self.messages),
            str(tries or ""),
            lines_text(clock.text_beside(reached.at, since), entered) if reached else "",
            length_text(reached.at - since) if reached and reached.at >= since else "",
        )


def level_text(period: Period) -> str:
    """Name a period. Its time tells it apart from an earlier stay at the same level."""
    return f"{period.name}\nfrom {moment_text(period.since)}"


def rows_of(
    periods: Sequence[Period],
    notices: Sequence[Notice] = (),
    members: Mapping[tuple[int, str], Members] | None = None,
) -> list[ChecklistRow]:
    by_item: dict[tuple[int, str], list[Notice]] = {}
    for notice in notices:
        by_item.setdefault((notice.change_id, notice.item), []).append(notice)
    return [
        ChecklistRow(period, row, by_item.get(key, ()), members.get(key) if members else None)
        for period in periods
        for row in period.rows
        for key in [(period.change.pk, row.item.key)]
    ]


def sections_of(rows: Sequence[ChecklistRow]) -> list[Section]:
    return [
        Section(
            "Notifications",
            (
                ("Level", 2.2),
                ("Who", 2.1),
                ("Result", 3),
                ("Failed tries", 1),
                ("Reached", 1.1),
                ("Time to reach", 1.15),
            ),
            [each.cells for each in rows if each.is_notification],
            "No notification was called for.",
            [
                CARRYING_OVER,
                "Only a person can record that someone was reached. A message that was sent may not have "
                "been read. “Time to reach” starts at the time shown under Level. If a declaration or a "
                "restoration was backdated, that is the time that was given, not when it was entered.",
            ],
        ),
        Section(
            "Steps and broadcasts",
            (("Level", 2.15), ("Step or broadcast", 4.1), ("Result", 2.2), ("When and by whom", 2)),
            [each.cells for each in rows if not each.is_notification],
            "No step or broadcast was called for.",
            [CARRYING_OVER, "The broadcasts of signals and of calls for any unit are in the timeline."],
        ),
    ]
