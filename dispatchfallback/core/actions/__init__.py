"""The action pipeline, through which every journaled change goes.

It checks the permission, validates the fields, and then saves the change and its journal entry in one
transaction.
"""

from dispatchfallback.core.actions.pipeline import (
    COMMAND_LINE,
    SERVER,
    Action,
    ActionType,
    Actor,
    Outcome,
    perform,
    prepare,
    record,
)
from dispatchfallback.core.actions.refusals import Conflict, Forbidden, Invalid, Refusal, TooFast

__all__ = [
    "COMMAND_LINE",
    "SERVER",
    "Action",
    "ActionType",
    "Actor",
    "Conflict",
    "Forbidden",
    "Invalid",
    "Outcome",
    "Refusal",
    "TooFast",
    "perform",
    "prepare",
    "record",
]
