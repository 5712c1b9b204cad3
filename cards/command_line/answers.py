"""Turns a typed line into the preview that the browser shows and the actions that it sends."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from cards.command_line import activity_plans, card_plans, completion, edit_plans, grammar, unit_plans
from cards.command_line.board_context import BoardContext, Plan
from cards.command_line.grammar import Command, InvalidCommand
from cards.command_line.verbs import ACTIVITY_VERBS, STAMP_OF
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.models import Agency
from dispatchfallback.core.times.parsing import UnreadableTime
from dispatchfallback.core.times.typed import read_typed

_PLANS: dict[str, Callable[[BoardContext, Command, Plan], None]] = {
    **dict.fromkeys(("new", "onview", "stop"), card_plans.new),
    **dict.fromkeys(("dispatch", "reassign", "stack"), unit_plans.dispatch),
    **dict.fromkeys(STAMP_OF, unit_plans.stamp),
    **dict.fromkeys(unit_plans.DUTY_OF, unit_plans.set_duty),
    **dict.fromkeys(("link", "attach", "unlink"), card_plans.link_or_attach),
    **dict.fromkeys(edit_plans.FIELD_OF, edit_plans.change_field),
    **dict.fromkeys(("person", "vehicle", "tow"), edit_plans.add_involved),
    **dict.fromkeys(("busy", *ACTIVITY_VERBS), activity_plans.busy),
    "place": activity_plans.move,
    "emergency": activity_plans.emergency,
    "safe": activity_plans.safe,
    "self": unit_plans.join,
    "available": unit_plans.available,
    "cancel": card_plans.cancel,
    "handover": card_plans.hand_over,
    "primary": unit_plans.primary,
    "checked": unit_plans.checked,
    "close": card_plans.close,
    "note": card_plans.note,
    "report": card_plans.report,
    "next": card_plans.next_number,
    "lookout": card_plans.post_bolo,
    "open": card_plans.open_card,
    "find": card_plans.find,
    "undo": card_plans.undo_last_step,
}


def answer(line: str, board: BoardContext) -> dict[str, Any]:
    """Returns the plan for a line, or its error, without changing anything.

    Each of the `choices` is a whole line. Completions come first, then corrections.
    """
    plan, error_text = Plan(), ""
    try:
        command = grammar.parse(line, board.reference.aliases, board.units)
        _PLANS[command.verb](board, command, plan)
        if command.time:
            _add_time(plan, command.time)
    except (InvalidCommand, Refusal, UnreadableTime) as error:
        plan, error_text = Plan(offers=getattr(error, "offers", {})), str(error)
    choices = completion.complete(line, board)
    offers = {text: label for text, label in plan.offers.items() if f"{text} " not in choices}
    all_choices = [{"text": text, "label": label} for text, label in (choices | offers).items()]
    plan_fields = {name: value for name, value in asdict(plan).items() if name != "offers"}
    return {**plan_fields, "mistake": error_text, "choices": all_choices[: completion.MAX_CHOICES]}


def _add_time(plan: Plan, typed: str) -> None:
    agency, now = Agency.current(), clock.now()
    instant = read_typed(typed, now=now, zone=agency.zone, date_order=agency.date_order).instant
    plan.preview = f"At {clock.text_beside(instant, now)}: {plan.preview}"
    for action in plan.actions:
        action["time"] = typed
