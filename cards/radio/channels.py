"""Which channel a call or a unit is on while the city is split."""

from cards.duty import BoardUnit
from cards.vocabulary import code
from outages import queries
from outages.procedures.definitions import Procedure, Rule

SIDES = ("first", "second")


class Split:
    """The two channels of a split, and the districts on each. A "side" is `first` or `second`."""

    def __init__(self, procedure: Procedure) -> None:
        details = {name: detail.value for name, detail in procedure.details.items()}
        self.names = {side: details.get(f"{side}_channel") or f"{side} channel" for side in SIDES}
        self._sides = {
            code(district): side
            for side in SIDES
            for district in details.get(f"{side}_districts", "").split(",")
            if district.strip()
        }

    @classmethod
    def of(cls, outage: int | None) -> "Split | None":
        """Returns the split that is in effect in the outage, if there is one."""
        failure = queries.failure_with_rule(Rule.SPLIT, outage)
        return cls(failure.procedure) if failure else None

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
