"""Compares the names of contacts' roles and of positions, whichever way they are spelled.

The procedures that version 0.1 shipped use British spelling. Agencies entered contacts and positions to match
them, and edited copies and declared failures keep that spelling, so both spellings must mean the same role.
"""

import re

# If you respell a word in a shipped procedure's `who` or position, add its earlier spelling here.
_US_SPELLINGS = {"centre": "center", "neighbour": "neighbor"}  # codespell:ignore centre,neighbour
_BRITISH_WORD = re.compile("|".join(_US_SPELLINGS))


def role_key(name: str) -> str:
    """Return a key that is equal for two names that differ only in case or in those spellings."""
    return _BRITISH_WORD.sub(lambda match: _US_SPELLINGS[match[0]], name.casefold())
