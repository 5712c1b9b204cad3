"""Works out what a checklist's rows show about their recipients."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from outages.models import Contact, Failure
from outages.notices.directory import Directory, role_of


@dataclass
class Row:
    members: list[Contact]


def attach(failure: Failure, lines: Sequence[Any], directory: Directory | None = None) -> None:
    """Set `notice` on each line: a `Row` if it is addressed to a role, or else None."""
    directory = directory or Directory()
    for line in lines:
        role = role_of(line.item)
        line.notice = Row(directory.members(role)) if role else None
