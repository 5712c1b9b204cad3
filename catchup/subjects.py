"""The kinds of thing that actions in this package affect. See `SubjectKind`."""

from dispatchfallback.core.changes import SubjectKind

QUEUE = SubjectKind("queue")
"""The queue of cards to enter into CAD."""
