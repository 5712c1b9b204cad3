"""The one way to extend the product, and the places where the core can be extended.

An app lists the hooks that it offers in its `hooks.py`, and registers what it adds to any app's hooks in its
`extensions.py`, which is imported at startup. That is how a lower package runs a higher one's code without
importing it. docs/extending.md has the whole list, with examples.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, TypeVar

from django.core.exceptions import ImproperlyConfigured

if TYPE_CHECKING:
    from django.http import HttpRequest

    from dispatchfallback.core.actions.pipeline import ActionType, Outcome
    from dispatchfallback.core.lists.kinds import ListKind
    from dispatchfallback.core.live.feeds import Feed
    from dispatchfallback.core.loading.loaders import Loader
    from dispatchfallback.core.models import Agency, JournalEntry, User

Extension = TypeVar("Extension")


class Hook(dict[str, Extension]):
    """The extensions of one kind, by name, in the order in which they were registered."""

    def register(self, name: str, extension: Extension) -> None:
        if name in self:
            raise ImproperlyConfigured(f"“{name}” is registered twice with the same hook.")
        self[name] = extension


actions: Hook[ActionType] = Hook()
"""The action types that browsers and the API can send. `outages.actions.register_actions` is a shorthand."""

feeds: Hook[Feed] = Hook()
"""The live pages. Each is served at /ws/NAME/."""

lists: Hook[ListKind] = Hook()
"""The agency's editable lists. `core.lists.loading.register_lists` adds a list together with its loader."""

loaders: Hook[Loader] = Hook()
"""The kinds of file that the `load` command and the load page accept."""

periodic_tasks: Hook[Callable[[], None]] = Hook()
"""Functions that run about once a second. Every server process runs them, so they must be safe to repeat."""

database_checks: Hook[Callable[[str], Iterable[str]]] = Hook()
"""Checks for `verify`. Each gets a database alias, and describes any data that differs from the journal."""

receipt_filters: Hook[Callable[[JournalEntry], bool]] = Hook()
"""A browser is given a receipt for a journal entry only if all of these return True."""

after_restore: Hook[Callable[[Agency], None]] = Hook()
"""Functions that run inside a restore's transaction, once the agency has its new card prefix."""

account_disabled: Hook[Callable[[User, Outcome], None]] = Hook()
"""Functions that run inside the action in which an administrator disables an account."""

after_sign_in: Hook[Callable[[HttpRequest, User, bool], str]] = Hook()
"""Each is told whether this is the user's first sign-in, and may return a page to open first."""
