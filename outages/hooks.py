"""The places where `outages` can be extended. See `dispatchfallback.core.hooks`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from dispatchfallback.core.hooks import Hook

if TYPE_CHECKING:
    from outages.actions.work import OutageWork
    from outages.models import Contact, Outage
    from outages.ties import Tie

active_work: Hook[Callable[[Outage], str]] = Hook()
"""Each describes what is still going on in an outage, such as open calls, or returns an empty string.

While there is any, the outage cannot end and no drill can start.
"""

unfinished_work: Hook[Callable[[Outage], str]] = Hook()
"""Each describes paperwork that must be done before an outage can end, or returns an empty string."""

loose_ends: Hook[Callable[[Outage], str]] = Hook()
"""Each describes something that the commander should hear of before ending an outage, or returns ""."""

cad_return_doubts: Hook[Callable[[Outage], str]] = Hook()
"""Each gives a reason to think twice before announcing that CAD is back, or returns an empty string."""

placeholders: Hook[Callable[[Outage], str]] = Hook()
"""Each returns the text for the placeholder of its name in a procedure, such as `last_report_number`."""

role_members: Hook[Callable[[], list[Contact]]] = Hook()
"""Each returns the members of the role of its name from a list other than Contacts, as unsaved contacts."""

unused_details: Hook[Callable[[], set[tuple[str, str]]]] = Hook()
"""Each returns the local details that are blank on purpose, as (the procedure's id, the detail's name)."""

ties: Hook[Tie] = Hook()
"""Each shows the progress of the checklist steps that have its name as `tied_to`, and can check them off."""

# The functions below run inside the transaction of the action that caused them.

cad_failed: Hook[Callable[[OutageWork, Outage], None]] = Hook()
"""CAD was up, and has been declared down."""

cad_return_announced: Hook[Callable[[OutageWork, Outage], None]] = Hook()
"""CAD's return has been broadcast, so dispatchers are working from CAD again."""

cad_return_withdrawn: Hook[Callable[[OutageWork, Outage], None]] = Hook()
"""That broadcast was checked off by mistake, and dispatchers are still working from cards."""
