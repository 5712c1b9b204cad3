"""Describes how a checklist step is tied to something that the console can see, such as a roll call."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from dispatchfallback.core.changes import SubjectKind
from outages.models import Failure


class Progress(NamedTuple):
    """How far the work of a step has come."""

    is_done: bool
    """If this is true, the step checks itself off, and `text` is recorded as the reason."""
    text: str
    """A whole sentence, such as "12 of 14 units have been called." It can be empty."""


@dataclass(frozen=True)
class Tie:
    """What a step with `tied_to` shows. Register one with `outages.hooks.ties`."""

    progress: Callable[[Failure], Progress]
    subjects: tuple[SubjectKind, ...] = ()
    """The kinds of subject that can change the progress, besides the outage and its log."""
    button: str = ""
    """The template with the button or link that does the work. It gets `failure` and `button_id`."""
    why_not_needed: Callable[[Failure, datetime, datetime], str] | None = None
    """Given when a level began and ended, says why the step had nothing to do then, or returns ""."""
