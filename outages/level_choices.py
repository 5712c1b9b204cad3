"""Works out what the dialog that declares a failure offers for each level."""

import json
from typing import NamedTuple

from dispatchfallback.core.live.feeds import Audience
from dispatchfallback.core.roles import Role
from outages import queries
from outages.models import Failure
from outages.procedures import joining, library
from outages.procedures.definitions import Level, Procedure

ANY_COMMANDER = Audience(works=True, commands=True)


class Choice(NamedTuple):
    level: Level
    verb: str
    """What declaring it would do, such as "Raise to"."""
    obstacle: str
    """Why it cannot be declared now, or an empty string."""
    duration: str
    """The question about how long it will last, as a JSON object of its text by id."""


def by_procedure(audience: Audience = ANY_COMMANDER) -> list[tuple[Procedure, list[Choice]]]:
    in_effect = queries.failures_in_effect(queries.on_screen())
    # A failure is raised and lowered under the version of the procedure that it was declared with.
    procedures = library.enabled() | {
        failure.procedure.id: failure.procedure for failure in in_effect if not failure.procedure.separate
    }
    return [
        (procedure, [_choice(procedure, level, procedures, in_effect, audience) for level in levels])
        for procedure, levels in joining.without_repeats(procedures.values())
    ]


def _choice(
    procedure: Procedure,
    level: Level,
    procedures: dict[str, Procedure],
    in_effect: list[Failure],
    audience: Audience,
) -> Choice:
    partners = joining.partners(procedure, level, procedures.values())
    whole = joining.joined(procedure.source, *(each.source for each in partners))
    asked = whole.levels[level.id].duration_question
    verb, obstacle = "Declare", ""
    if level.needs and not any(level.needs in failure.level.rules for failure in in_effect):
        obstacle = level.otherwise
    if not audience.may_declare(level.declared_by):
        obstacle = f"Only a {Role(level.declared_by[0]).label.lower()} can declare this."
    for failure in in_effect:
        is_cad_again = joining.cad_level(procedure) == level and failure.is_cad_down
        if is_cad_again or (failure.procedure.id, failure.level_id) == (procedure.id, level.id):
            obstacle = "This is in effect now."
        elif failure.procedure.id == procedure.id and not procedure.separate:
            order = list(procedure.levels)
            verb = "Raise to" if order.index(level.id) > order.index(failure.level_id) else "Lower to"
    return Choice(level, verb, obstacle, json.dumps({asked: whole.questions[asked].text} if asked else {}))
