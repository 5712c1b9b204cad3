"""The places where `cards` can be extended. See `dispatchfallback.core.hooks`."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import TYPE_CHECKING

from dispatchfallback.core.hooks import Hook

if TYPE_CHECKING:
    from outages.actions.work import OutageWork

cards_changed: Hook[Callable[[OutageWork, Collection[str]], None]] = Hook()
"""Functions that get the numbers of the cards that an action changed, before its transaction commits."""
