"""Which channel a call or a unit is on while the city is split."""

import re
from collections.abc import Mapping

from cards.duty import BoardUnit
from cards.reference import Reference
from cards.vocabulary import code
from outages import queries
from outages.procedures.definitions import Procedure, Rule

SIDES = ("first", "second")


def _districts_in(text: str) -> list[str]:
    """Read a list as a person would type it: `North, East`, `North and East` or `1 2 3`."""
    # The whole of each item counts too, since a district may be named Hill and Dale.
    items = re.split(r"[,;]", code(text).rstrip("."))
    parts = [part for item in items for part in re.split(r"\bAND\b|[&/]", item)]
    numbers = [word for part in parts if part.replace(" ", "").isdecimal() for word in part.split()]
    return [code(each) for each in (*items, *parts, *numbers) if each.strip()]


class Split:
    """The two channels of a split, and the districts on each. A "side" is `first` or `second`."""

    def __init__(self, procedure: Procedure, later: Mapping[str, str] | None = None) -> None:
        """`later` has values for the details that were blank when the split was declared."""
        details = {
            name: detail.value or (later or {}).get(name, "") for name, detail in procedure.details.items()
        }
        self.names = {side: details.get(f"{side}_channel") or f"{side} channel" for side in SIDES}
        self.districts = {side: details.get(f"{side}_districts", "") for side in SIDES}
        self._sides = {district: side for side in SIDES for district in _districts_in(self.districts[side])}

    @property
    def has_districts(self) -> bool:
        return bool(self._sides)

    @classmethod
    def of(cls, outage: int | None, reference: Reference | None = None) -> "Split | None":
        """Returns the split that is in effect in the outage, if there is one."""
        failure = queries.failure_with_rule(Rule.SPLIT, outage)
        if failure is None:
            return None
        # As in the script, what was typed for the broadcast wins over a detail that was filled in since.
        procedure = failure.procedure
        latest = (reference or Reference()).procedures.get(procedure.id)
        details = (latest.procedure if latest else procedure).details
        return cls(procedure, {name: detail.value for name, detail in details.items()} | failure.answers)

    def side_of_district(self, district: str) -> str:
        return self._sides.get(code(district), "")

    def side_of(self, unit: BoardUnit) -> str:
        """Returns the side that the unit chose in this outage, or else its district's side, if any."""
        chosen_channel = code(unit.chosen_channel)
        chosen = (
            side
            for side, name in self.names.items()
            if chosen_channel and chosen_channel in (code(name), code(name).split()[-1])
        )
        return next(chosen, "") or self.side_of_district(unit.details["district"])
