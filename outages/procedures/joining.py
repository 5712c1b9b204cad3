"""Combines procedures that each cover CAD, so that CAD down is one event with one checklist."""

import functools
from collections.abc import Iterable
from dataclasses import replace

from outages.procedures.definitions import Level, Procedure, Rule
from outages.procedures.reading import read

# The id of the procedure that has the steps for CAD's return.
RETURN_PROCEDURE = "cad"


def cad_level(procedure: Procedure) -> Level | None:
    """Return the procedure's level that means only that CAD is down, if it has exactly one.

    A level that can be raised or lowered, or that has conditions of its own, is a different event.
    """
    levels = [level for level in procedure.declarable if Rule.CAD_DOWN in level.rules]
    if len(levels) != 1 or not (procedure.separate or len(procedure.declarable) == 1):
        return None
    [level] = levels
    is_plain = level.rules == {Rule.CAD_DOWN} and level.down <= {"cad"} and not (level.asks or level.needs)
    return level if is_plain else None


def partners(procedure: Procedure, level: Level, among: Iterable[Procedure]) -> list[Procedure]:
    """Return the other procedures that cover the same event as this level."""
    if cad_level(procedure) != level:
        return []
    return [other for other in among if other.id != procedure.id and cad_level(other)]


def without_repeats(procedures: Iterable[Procedure]) -> list[tuple[Procedure, list[Level]]]:
    """Return each procedure with the levels to offer for it. CAD down is offered only once."""
    offered, has_cad = [], False
    for procedure in procedures:
        level = cad_level(procedure)
        levels = [each for each in procedure.declarable if not (has_cad and each == level)]
        has_cad = has_cad or level is not None
        if levels:
            offered.append((procedure, levels))
    return offered


@functools.lru_cache(maxsize=16)
def joined(source: str, *other_sources: str) -> Procedure:
    """Return the first procedure, with what the others say about CAD added to its own CAD level."""
    procedure = read(source)
    level = cad_level(procedure)
    if level is None:
        return procedure
    for other in map(read, other_sources):
        if added := cad_level(other):
            level = _combined(level, added, other.id)
            procedure = replace(
                procedure,
                details=other.details | procedure.details,
                questions=procedure.questions
                | {name: each for name, each in other.questions.items() if name not in procedure.questions},
                levels=procedure.levels | {level.id: level},
            )
    return procedure


def _combined(level: Level, added: Level, added_from: str) -> Level:
    items = dict(level.items)
    for key, item in added.items.items():
        if key not in items:
            items[key] = item
        elif items[key].text != item.text:
            renamed = replace(item, id=f"{item.id}_{added_from}"[:49])
            items[renamed.key] = renamed
    return replace(
        level,
        name=added.name if added_from == RETURN_PROCEDURE else level.name,
        restrictions=tuple(dict.fromkeys((*level.restrictions, *added.restrictions))),
        items=items,
    )
