"""The template filters behind the buttons that send notifications, and the preview of their message."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from django import template

from outages.lines import Line
from outages.models import Notice
from outages.notices import facts, number_to_call, rows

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


@register.filter
def asked_by_all(lines: Sequence[Line]) -> str:
    """Return the questions that come before sending every notification, as JSON, or "" if there are none."""
    return _questions(rows.blanks_to_send(lines), rows.owed(lines)[0])


@register.filter
def asked_by(line: Line) -> str:
    return _questions(line.blanks, line)


def _questions(blanks: dict[str, str], line: Line) -> str:
    if line.notice.phones.must_ask:
        blanks = blanks | {number_to_call.NAME: number_to_call.QUESTION}
    return json.dumps(blanks) if blanks else ""


class Preview(NamedTuple):
    sent: Notice | None
    """The last notification that went out."""
    unsent: str
    """What the notifications that are still to be sent will say, unless the last one said it all."""


@register.filter
def message_preview(lines: Sequence[Line]) -> Preview:
    notified = [line for line in lines if line.item.kind == "notify" and line.notice]
    notices = (notice for line in notified for notice in line.notice.notices if notice.was_sent)
    sent = max(notices, key=lambda notice: notice.pk, default=None)
    for line in rows.owed(notified) if sent else notified:
        if line.change and (line.notice.to_send if sent else line.notice.has_addresses):
            words = facts.facts_of(line.change, None, line.notice.phones).lines()
            is_same = sent and sent.message and all(each in sent.message.body for each in words)
            return Preview(sent, "" if is_same else " ".join(words))
    return Preview(sent, "")


@register.filter
def requests_of(line: Line) -> str:
    """Return what the row adds to its message, or "" if the message has gone to everyone without that."""
    requests = facts.requests_of(line)
    bodies = [notice.message.body for notice in line.notice.notices if notice.was_sent]
    if bodies and not line.notice.to_send:
        requests = [each for each in requests if each in bodies[-1]]
    return " ".join(requests)
