"""The server's log, which must hold no caller's details."""

import logging
import traceback
from typing import Any

from django.db import InterfaceError, OperationalError


def cause_of(error: BaseException) -> str:
    """An error's own words may quote a card, so only those about the machine are given."""
    is_about_the_machine = isinstance(error, OperationalError | InterfaceError | OSError)
    words = str(error).partition("\n")[0] if is_about_the_machine else ""
    return f"{type(error).__name__}{f': {words}' if words else ''}"


class Formatter(logging.Formatter):
    def formatException(self, ei: Any) -> str:
        kind, error, stack = ei
        frames = "".join(traceback.format_tb(stack))
        return f"Traceback (most recent call last):\n{frames}{cause_of(error) if kind else ''}"
