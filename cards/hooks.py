"""The places where `cards` can be extended. See `dispatchfallback.core.hooks`."""

from collections.abc import Callable, Collection

from dispatchfallback.core.hooks import Hook
from outages.actions.work import OutageWork

cards_changed: Hook[Callable[[OutageWork, Collection[str]], None]] = Hook()
"""Functions that get the numbers of the cards that an action changed, before its transaction commits."""
