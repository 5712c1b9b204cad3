"""The shape of a section of the after-action report, and the ways in which every section writes a time."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from dispatchfallback.core import clock

# A time that is typed as 1432 has no seconds, so a smaller gap than this is not backdating.
BACKDATED_AFTER = timedelta(minutes=1)


@dataclass
class Section:
    """One table of text. Each column is given as its name and its share of the width."""

    title: str
    columns: Sequence[tuple[str, float]]
    rows: Sequence[Sequence[str]]
    if_empty: str = "None."
    notes: list[str] = field(default_factory=list)
    bold_rows: Collection[int] = ()

    @property
    def percentages(self) -> list[int]:
        """Each column's share of the width, in percent."""
        total = sum(share for _, share in self.columns)
        return [round(100 * share / total) for _, share in self.columns]


def moment_text(moment: datetime) -> str:
    """Return a time with its day, such as `Mar 2 14:32:07`. The report's first page gives the year."""
    return f"{clock.short_day_text(moment)} {clock.time_text(moment)}"


def entered_text(at: datetime, entered: datetime | None) -> str:
    """Return a sentence that says when something was entered, if that was not when it happened."""
    if entered is None or abs(entered - at) < BACKDATED_AFTER:
        return ""
    return f"Entered {'at' if clock.same_day(entered, at) else 'on'} {clock.text_beside(entered, at)}."


def count_text(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def lines_text(*lines: str) -> str:
    """Return the lines that are not empty as one cell."""
    return "\n".join(filter(None, lines))
