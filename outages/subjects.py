"""The kinds of thing that actions in this package affect. See `SubjectKind`."""

from dispatchfallback.core.changes import SubjectKind

OUTAGE = SubjectKind("outage")
"""An outage or a drill, by number."""
LOG = SubjectKind("log")
"""An outage's log, by the outage's number."""
PLACEHOLDERS = SubjectKind("facts")
"""The values that fill a procedure's placeholders, such as who came on duty."""
CALLED_BACK = SubjectKind("callback")
"""One person in a staff callback, by the token of their name. With no name, the callback message."""
