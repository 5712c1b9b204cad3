"""The template filter behind the button that sends every notification."""

from collections.abc import Sequence
from typing import NamedTuple

from django import template

from outages.lines import Line
from outages.notices import rows

register = template.Library()


class Owed(NamedTuple):
    level: str
    names: list[str]
    """Those whom one press would send a message."""
    problems: list[str]
    """Why others, who do have an address, cannot be sent one."""


@register.filter
def owed_notices(lines: Sequence[Line]) -> Owed:
    owed = rows.owed(lines)
    members = [member for line in owed for member in line.notice.recipients if not member.usable]
    return Owed(
        level=next((line.change.level_id for line in owed if line.change), ""),
        names=list(dict.fromkeys(member.contact.name for line in owed for member in line.notice.to_send)),
        problems=list(dict.fromkeys(problem for member in members for problem in member.problems)),
    )
