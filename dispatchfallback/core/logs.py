"""Formats errors for the server's log, which must never contain a caller's details."""

import logging
import traceback
from typing import Any

from django.db import InterfaceError, OperationalError


def cause_of(error: BaseException) -> str:
    """Describe an error for the log.

    An exception's message may quote a card, so it is included only for operating system errors and for
    operational errors of the database.
    """
    is_system_error = isinstance(error, OperationalError | InterfaceError | OSError)
    message = str(error).partition("\n")[0] if is_system_error else ""
    return f"{type(error).__name__}{f': {message}' if message else ''}"


class Formatter(logging.Formatter):
    """Logs a traceback with `cause_of` in place of the exception's own message."""

    def formatException(self, ei: Any) -> str:
        kind, error, stack = ei
        frames = "".join(traceback.format_tb(stack))
        return f"Traceback (most recent call last):\n{frames}{cause_of(error) if kind else ''}"
