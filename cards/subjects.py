"""The kinds of thing that actions in this package affect. See `SubjectKind`."""

from dispatchfallback.core import subjects as core_subjects
from dispatchfallback.core.changes import SubjectKind

CARD = core_subjects.CARD
"""A card, by number."""
UNIT = SubjectKind("unit")
"""A unit, by call sign."""
ALERT = SubjectKind("alert")
"""The alerts on a card, by the card's number."""
BOLO = SubjectKind("lookout")
"""A BOLO, by the id of the action that posted it."""
CALLS_IN_CAD = SubjectKind("in_cad")
"""The list of open calls that have been entered into CAD."""
HANDOVER = SubjectKind("handover")
"""The list of shift handovers."""
RELAY = SubjectKind("relay")
"""A relay location, by name."""
ROLL_CALL = SubjectKind("roll")
"""A unit's place in the roll call, by call sign."""
SIGNAL = SubjectKind("signal")
"""A signal that closes a channel, by the id of the action that started it."""
NO_UNITS = SubjectKind("no_units")
"""A Code 10 and its answers, by the card's number."""
REJECTED_ACTIONS = SubjectKind("misfit")
"""The list of late entries that need review."""
UNDONE = SubjectKind("undone")
"""An action that has been undone, by its id."""
