"""The one way to change anything: permission, validation, then state and journal in one transaction."""

from dispatchfallback.core.actions.pipeline import (
    COMMAND_LINE,
    Action,
    Actor,
    Outcome,
    perform,
    record,
    register,
)
from dispatchfallback.core.actions.refusals import Conflict, Forbidden, Invalid, Refusal

__all__ = [
    "COMMAND_LINE",
    "Action",
    "Actor",
    "Conflict",
    "Forbidden",
    "Invalid",
    "Outcome",
    "Refusal",
    "perform",
    "record",
    "register",
]
