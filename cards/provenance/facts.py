"""Replays a card's changes, to follow each time, field, unit and note from its first entry to the present."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cards import subjects
from cards.changes import CardChange, What
from cards.fields import FIELDS
from cards.provenance import sources
from cards.provenance.sources import Source
from cards.statuses import TIMES
from cards.vocabulary import ASSIGNMENT_DETAILS
from dispatchfallback.core.models import JournalEntry, Mention

# These only restart timers or raise alerts, and are no part of the record on paper.
_IGNORED = (What.ACKNOWLEDGED, What.REPEATED, What.ALERT)
_TEXTS = frozenset((*FIELDS, *ASSIGNMENT_DETAILS)) - {"place"}
# These clear a unit from a call only in order to put it on another.
_ASSIGNING = ("card.open", "unit.dispatch", "unit.join")


class Revision(NamedTuple):
    """A later change to a fact. An empty `value` removed it, and an empty `was` put it back."""

    source: Source
    was: Any
    value: Any


@dataclass(slots=True, eq=False)
class Fact:
    """One thing that was entered on a card."""

    what: str
    turn: int | None
    """The id of the assignment that it belongs to, if any."""
    source: Source
    value: Any
    """Its latest value, as the journal stores it. A fact that was removed keeps its last value."""
    revisions: tuple[Revision, ...] = ()
    reassigned_to: str = ""
    """For a cleared time, the call that the unit was taken off this one for."""

    @property
    def is_removed(self) -> bool:
        return bool(self.revisions) and not self.revisions[-1].value

    @property
    def first_value(self) -> Any:
        return self.revisions[0].was if self.revisions else self.value

    def value_at(self, seq: int) -> Any:
        """Return the value just after the journal entry with this number was saved."""
        if seq < self.source.seq:
            return None
        return next((each.was for each in self.revisions if each.source.seq > seq), self.value)

    def revise(self, source: Source, value: Any) -> None:
        self.revisions += (Revision(source, None if self.is_removed else self.value, value),)
        self.value = value or self.value


@dataclass(slots=True)
class Trail:
    """What the journal says about one card."""

    opened: Source | None = None
    facts: dict[tuple[int | None, object], Fact] = field(default_factory=dict)
    """By assignment id and name. A note or a person goes by its id, and a handoff's two times by its index.

    A field that still has the value that the card was opened with is left out.
    """
    removed: list[Fact] = field(default_factory=list)
    """The facts that were removed and not put back, apart from texts that were emptied."""
    others: list[tuple[Source, CardChange]] = field(default_factory=list)
    """Changes that are events rather than values, such as a link to another card or a change of place."""
    handoffs: int = 0
    _restoring: tuple[int, int] | None = None

    def get(self, name: object, turn: int | None = None) -> Fact | None:
        """Return the fact that gave the card its present value."""
        fact = self.facts.get((turn, name))
        return fact if fact and not (fact.revisions and fact in self.removed) else None

    def add(self, source: Source, change: CardChange) -> None:
        what, turn, value = change["what"], change.get("turn"), change["value"]
        if self._restoring and self._restoring == (source.seq, turn):
            return
        if what in TIMES:
            self._set(source, what, turn, what, value)
        elif what in _TEXTS:
            if turn or source is not self.opened:
                self._set_text(source, change)
        elif what == What.UNIT:
            self._set_unit(source, change)
        elif what == What.NOTE:
            self._set(source, what, None, change["note"], value)
        elif what == What.INVOLVED:
            self._set(source, what, None, (value or change["was"])["id"], value)
        elif what in (What.RELAYED, What.TAKEN):
            self.handoffs += what == What.RELAYED
            self._set(source, what, None, (what, self.handoffs - 1), value)
        elif what not in _IGNORED:
            self.others.append((source, change))

    def _set(self, source: Source, what: str, turn: int | None, name: object, value: Any) -> None:
        fact = self.facts.get((turn, name))
        # Only an undo puts a removed fact back. Anything else that sets it again is a new fact.
        if fact is None or (fact.is_removed and source.type != "undo"):
            if value:
                self.facts[turn, name] = Fact(what, turn, source, value)
        elif value != (None if fact.is_removed else fact.value):
            self._revise(fact, source, value)

    def _revise(self, fact: Fact, source: Source, value: Any) -> None:
        if fact.is_removed:
            self.removed.remove(fact)
        fact.revise(source, value)
        if not value:
            self.removed.append(fact)

    def _set_text(self, source: Source, change: CardChange) -> None:
        what, turn, was = change["what"], change.get("turn"), change["was"]
        if (turn, what) not in self.facts:
            first_source = self.opened if was and self.opened else source
            self.facts[turn, what] = Fact(what, turn, first_source, was or change["value"])
            if not was:
                return
        self.facts[turn, what].revise(source, change["value"])

    def _set_unit(self, source: Source, change: CardChange) -> None:
        turn = change["turn"]
        unit = self.facts.get((turn, What.UNIT))
        if unit is None:
            self.facts[turn, What.UNIT] = Fact(What.UNIT, turn, source, change["unit"] or "Unnamed unit")
            return
        facts = [fact for fact in self.facts.values() if fact.turn == turn and fact.what not in _TEXTS]
        if change["value"] is None:
            for fact in (each for each in facts if not each.is_removed):
                self._revise(fact, source, None)
            return
        # Correcting a call sign removes the assignment and adds it again with all its times, and undoing a
        # removal adds it again too. The times still belong to whoever first entered them.
        self._restoring = source.seq, turn
        removal = unit.revisions[-1].source if unit.is_removed else None
        for fact in (each for each in facts if each.is_removed and each.revisions[-1].source is removal):
            if removal is source:
                fact.revisions = fact.revisions[:-1]
                self.removed.remove(fact)
            else:
                self._revise(fact, source, fact.value)
        if (call_sign := change["unit"] or "Unnamed unit") != unit.value:
            unit.revise(source, call_sign)


class Trails(dict[str, Trail]):
    """Trails by card number. A card that the journal does not mention has an empty one."""

    def __missing__(self, number: str) -> Trail:
        return Trail()

    def add(self, source: Source, changes: list[Any]) -> None:
        for change in changes:
            if number := change.get("card"):
                trail = self.get(number) or self.setdefault(number, Trail(source))
                trail.add(source, change)
                is_reassigned = change["what"] == "cleared" and source.type in _ASSIGNING
                if is_reassigned and (cleared := trail.get("cleared", change["turn"])):
                    cleared.reassigned_to = _new_call(change, changes)


def _new_call(cleared: CardChange, changes: list[Any]) -> str:
    """Return the number of the card that the same action put the cleared unit on."""
    joined = (each for each in changes if each["what"] == What.UNIT and each["unit"] == cleared["unit"])
    return next((each["card"] for each in joined), "another call")


def trails_of(numbers: Iterable[str]) -> Trails:
    """Read the trails of these cards. Give a QuerySet of their numbers, or a list of at most 500."""
    mentions = Mention.objects.filter(kind=subjects.CARD, name__in=numbers)
    trails = Trails()
    for source, changes in sources.read(JournalEntry.objects.filter(seq__in=mentions.values("entry"))):
        trails.add(source, changes)
    # An entry can change several cards, and only part of the other cards' trails has been read.
    return Trails({number: trails[number] for number in numbers})
