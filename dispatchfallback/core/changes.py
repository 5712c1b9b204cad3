"""What a journal entry records about an action: the values that it set, and the things that it affected."""

from typing import Any, NamedTuple, TypedDict


class Change(TypedDict):
    """One value that an action set. It is stored and served as JSON, so keys are only ever added.

    `cards.changes` has the kinds of change that also name a card or a unit.
    """

    what: str
    """The field that was set, or the kind of event."""
    was: Any
    value: Any


class SubjectKind(str):
    """A kind of thing that an action can affect. Calling it names one of them: `CARD("M26-0042")`.

    Each app declares its kinds in its `subjects.py`. The text is stored in the journal's index, so it must
    not change.
    """

    __slots__ = ()

    def __call__(self, name: object = "all") -> "Subject":
        return Subject(self, str(name))


class Subject(NamedTuple):
    """One thing that an action affected. Live pages redraw by these, and history is looked up by them."""

    kind: SubjectKind
    name: str
