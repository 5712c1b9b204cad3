"""Registers the actions that change an outage. docs/api.md lists each action's fields."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import Action, ActionType, Outcome
from dispatchfallback.core.actions.fields import Envelope
from dispatchfallback.core.roles import Permission
from outages.actions import cad_return, failures, marks, outage, staffing, tied_steps
from outages.actions.work import OutageWork

Work = TypeVar("Work", bound=OutageWork)


def register_actions(
    work_class: type[Work],
    permission: Permission,
    types: Iterable[tuple[str, type[Envelope], Callable[[Work], None]]],
) -> None:
    """Register action types that need one permission, each as (name, form, handler).

    The handler is given a new `work_class`, through which it makes its changes.
    """

    def apply(handler: Callable[[Work], None], action: Action) -> Outcome:
        work = work_class(action)
        handler(work)
        tied_steps.check_off(work)
        return work.finish()

    for name, form, handler in types:
        hooks.actions.register(name, ActionType(permission, form, partial(apply, handler)))


def register_all() -> None:
    register_actions(
        OutageWork,
        Permission.COMMAND,
        [
            ("failure.declare", failures.DeclareForm, failures.declare),
            ("failure.restore", failures.RestoreForm, failures.restore),
            ("failure.backdate", failures.BackdateForm, failures.backdate),
            ("outage.plan", outage.PlanForm, outage.plan),
            ("outage.end", outage.EndForm, outage.end),
        ],
    )
    register_actions(
        OutageWork,
        Permission.WORK_CARDS,
        [
            ("failure.acknowledge", failures.AcknowledgeForm, failures.acknowledge),
            ("checklist.mark", marks.MarkForm, marks.mark),
            ("checklist.answer", marks.AnswerForm, marks.answer),
            ("post.fill", staffing.PositionForm, staffing.fill_position),
            ("log.write", staffing.LogForm, staffing.write_log),
            ("drill.end", outage.EndDrillForm, outage.end_drill),
        ],
    )
    register_actions(
        OutageWork, Permission.CATCH_UP, [("cad.back", cad_return.CadBackForm, cad_return.cad_is_back)]
    )
