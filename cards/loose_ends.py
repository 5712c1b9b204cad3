"""Names the units that would drop out of sight if the outage ended now."""

from cards import duty
from cards.models import Unit
from cards.radio.missing import Missing
from cards.reference import Reference
from outages.models import Outage


def describe_unavailable_units(outage: Outage) -> str:
    """Name the units that are busy or out of service. A unit that only staffs a relay is named with it."""
    named = []
    for unit in duty.board_units(outage.number, Reference()).values():
        if unit.status == Unit.Duty.OUT:
            reason = unit.details["reason"]
            named.append(f"{unit.call_sign} is still out of service{f' ({reason})' if reason else ''}.")
        elif unit.status == "busy" and ("activity" in unit.state or "emergency" in unit.state):
            named.append(f"{unit.call_sign} is still busy ({unit.activity}).")
    return "\n• ".join(["Ending the outage clears these statuses from the board.", *named]) if named else ""


def describe_unheard_units(outage: Outage) -> str:
    unheard = Missing.of(outage.number).not_heard
    return f"Still not heard in the roll call: {', '.join(unheard)}." if unheard else ""
