"""The units that a commander is warned about before ending an outage."""

from dispatchfallback.core.actions import Conflict
from tests.support.desk import add_list_rows


def test_busy_out_of_service_and_unheard_units_are_named(chief):
    add_list_rows("units", *({"call_sign": f"E{number}"} for number in range(1, 5)))
    chief.do("roll.start")
    chief.do("roll.mark", unit="E3", result="not_heard")
    chief.do("unit.busy", unit="E1", activity="Court")
    chief.do("unit.duty", unit="E2", duty="out", reason="Flat tire")
    warning = str(chief.refused(Conflict, "outage.end", undone="ask"))
    assert "E1 is still busy (Court)." in warning
    assert "E2 is still out of service (Flat tire)." in warning
    assert "Still not heard in the roll call: E3." in warning
    assert "E4" not in warning
    chief.do("roll.mark", unit="E3", result="heard")
    chief.do("unit.available", unit="E1")
    chief.do("unit.duty", unit="E2", duty="on")
    chief.do("outage.end", undone="ask")
