"""The marks that say how something came to be in the record, and the key that explains them."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any, NamedTuple

from cards import involved
from cards.changes import What
from cards.provenance.facts import Fact, Revision
from cards.provenance.sources import LATE, Source
from cards.statuses import TIMES
from dispatchfallback.core.clock import QuickClock

NOT_RECORDED = "Not recorded"
KEY = {
    "BACKDATED": "It was entered a minute or more after the time shown.",
    "POSTDATED": "It was entered a minute or more before the time shown.",
    "SENT LATE": "It was entered while the server could not be reached, or was sent again after a restore.",
    "CORRECTED": "It was changed later. Each earlier value is given, with who changed it and when.",
    "UNDONE": "It was taken back with Undo, and no longer stands.",
    "REMOVED": "It was taken off the card, and no longer stands.",
    "STRUCK": "The note was struck, and no longer stands.",
    "REOPENED": "The card was closed then, and was later opened again.",
    "LOADED": "It came from a file, which does not say who worked the call.",
    "PAPER CARD": "It was typed in from a handwritten card. See that card for who worked the call.",
    "FROM CAD": "It was copied from CAD's screen. CAD has who took the call.",
}
_COPIES = {
    "card.load": ("LOADED", "from a file"),
    "card.paper": ("PAPER CARD", "typed in"),
    "card.carry": ("FROM CAD", "copied"),
}


class Mark(NamedTuple):
    name: str
    """One of the names in `KEY`."""
    text: str
    change: Revision | None = None
    """The correction or removal that it reports, if it reports one."""

    def __str__(self) -> str:
        return f"{self.name}{' ' if self.text.startswith('by ') else ': '}{self.text}."

    @property
    def meaning(self) -> str:
        return KEY[self.name]


def copy_mark(source: Source | None) -> str:
    """Return LOADED, PAPER CARD or FROM CAD if the source only copied another record, or else nothing."""
    return _COPIES[source.type][0] if source and source.type in _COPIES else ""


def who(source: Source | None) -> str:
    """Return who did it. Someone who only copied a record is never named as having done what it says."""
    return copy_mark(source) or source.author if source else NOT_RECORDED


def key_lines(names: Iterable[str]) -> list[str]:
    """Return the lines of the key for these marks."""
    used = set(names)
    return [f"{name}: {meaning}" for name, meaning in KEY.items() if name in used]


class Marker:
    """Words the marks of one printout. A time is given with its date if that is not the day of `beside`."""

    def __init__(self) -> None:
        self.clock = QuickClock()

    def entering(self, source: Source, at: datetime, beside: datetime | None = None) -> tuple[Mark, ...]:
        """Return the mark for something that happened at one time and was entered at another, if it was."""
        if source.type in _COPIES or not (source.late or abs(source.recorded - at) >= LATE):
            return ()
        recorded = self.clock.text_beside(source.recorded, beside or at)
        if not source.late:
            return (Mark("BACKDATED" if source.recorded > at else "POSTDATED", f"entered at {recorded}"),)
        how = "sent again after a restore, and saved" if source.late == "replayed" else "saved on the server"
        review = f", after review by {source.reviewer}" if source.reviewer else ""
        return (Mark("SENT LATE", f"{how} at {recorded}{review}"),)

    def of_fact(self, fact: Fact | None, at: datetime, beside: datetime) -> tuple[Mark, ...]:
        """Return the marks for how a fact was entered and changed. `at` is its time as it now stands."""
        if fact is None:
            return ()
        if not fact.revisions:
            return self.entering(fact.source, at, beside)
        first_at = datetime.fromisoformat(fact.first_value) if fact.what in TIMES else at
        return (*self.entering(fact.source, first_at, beside), *self.revisions(fact, beside))

    def of_change(self, change: Revision, beside: datetime) -> tuple[Mark, ...]:
        """Return the marks for a change to a text, where the change has a line of its own."""
        was = f"“{change.was}”" if change.was else "empty"
        entering = self.entering(change.source, change.source.at, beside)
        return (Mark("CORRECTED", f"it was {was}", change), *entering)

    def copying(self, source: Source | None, beside: datetime) -> tuple[Mark, ...]:
        """Return the mark that names who copied a card from elsewhere, if anyone did."""
        if source is None or source.type not in _COPIES:
            return ()
        name, how = _COPIES[source.type]
        return (Mark(name, f"{how} {self.by(source, beside)}"),)

    def undoing(self, source: Source, beside: datetime) -> tuple[Mark, ...]:
        """Return the mark for an action that was undone, if it was."""
        undo = source.undone_by
        return (Mark("UNDONE", self.by(undo, beside), Revision(undo, None, None)),) if undo else ()

    def revisions(self, fact: Fact | None, beside: datetime, label: str = "it") -> Iterator[Mark]:
        """Yield a mark for each later change to a fact, earliest first. `label` says what the fact is."""
        for change in fact.revisions if fact else ():
            assert fact is not None
            by = self.by(change.source, beside)
            is_undo, is_last = change.source.type == "undo", change is fact.revisions[-1]
            if change.value is None and is_last:
                yield Mark(_removal_name(fact, change), by, change)
            elif not change.was:
                yield Mark("CORRECTED", f"{label} was {'put back' if is_undo else 'filled in'} {by}", change)
            elif change.value is None:
                yield Mark("CORRECTED", f"{label} was {_removal_name(fact, change).lower()} {by}", change)
            else:
                was, how = self._value(fact, change.was, beside), "changed back" if is_undo else "changed"
                yield Mark("CORRECTED", f"{label} was {was} until {how} {by}", change)

    def by(self, source: Source, beside: datetime) -> str:
        late = " (sent late)" if source.late else ""
        return f"by {source.author} at {self.clock.text_beside(source.made, beside)}{late}"

    def _value(self, fact: Fact, value: Any, beside: datetime) -> str:
        if fact.what in TIMES:
            return self.clock.text_beside(datetime.fromisoformat(value), beside)
        return f"“{involved.line_of(value) if fact.what == What.INVOLVED else value}”"


def _removal_name(fact: Fact, change: Revision) -> str:
    if change.source.type == "undo":
        return "UNDONE"
    return {What.NOTE: "STRUCK", "closed": "REOPENED"}.get(fact.what, "REMOVED")
