"""Finds and replaces the characters that a database cannot store."""

import re

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def is_storable(text: str) -> bool:
    """PostgreSQL cannot store a NUL, and UTF-8 cannot encode half of a surrogate pair."""
    return not _UNSTORABLE.search(text)


def storable(text: str) -> str:
    return _UNSTORABLE.sub("\ufffd", text)
