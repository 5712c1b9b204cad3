"""The kinds of thing that actions in this package affect. See `SubjectKind`."""

from dispatchfallback.core.changes import SubjectKind

SCREENS = SubjectKind("screens")
"""Every live page at once. See `feeds.REDRAW`."""
LIST = SubjectKind("list")
"""One of the agency's lists, by name."""
BACKUP = SubjectKind("backup")
"""Whether automatic backups are working."""
CARD = SubjectKind("card")
"""A card, by number. Each frame of the live feed lists these, so that an open card can reload."""
MESSAGE = SubjectKind("message")
"""An outgoing message, by id."""
SERVICES = SubjectKind("services")
"""The services that carry messages. A part that shows `addresses.problem` depends on these."""
