"""Agencies' programs read the catch-up exports, so their dates do not follow the agency's date order."""

import pytest

from dispatchfallback.core import clock
from tests.catchup.work import enter, entries, export
from tests.support.desk import at
from tests.support.pdf import pages_of


@pytest.mark.parametrize(("date_order", "printed_date"), [("mdy", "Mar 1, 2026"), ("dmy", "1 Mar 2026")])
def test_a_call_that_crosses_midnight_is_exported_with_the_day_first(desk, agency, date_order, printed_date):
    agency.date_order = date_order
    agency.save()
    with clock.for_agency(agency):
        desk.do("relay.post", relay="Hilltop")
        card = desk.open(at="2026-03-01T23:56:26-08:00")
        desk.do("card.hand", card=card, to="Hilltop", at=at("00:01"))
        desk.dispatch(card, "E1", at=at("00:02"))
        desk.do("card.note", card=card, text="Gate is locked", at=at("00:05"))
        desk.stamp(card, "E1", "transporting", at=at("00:20"))

        text_file = export("catchup", "txt").decode()
        assert f"# {card}, received 1 Mar 2026 23:56:26, still active" in text_file
        assert "relayed 2 Mar 2026 00:01:00" in text_file
        for file_format in ("txt", "csv", "json"):
            content = export("catchup", file_format).decode()
            assert "2 Mar 2026 00:05:00" in content
            assert "E1 at 2 Mar 2026 00:20:00" in content
            assert ", 2026" not in content
        assert f"{card}, received {printed_date} 23:56:26" in "".join(pages_of(export("catchup", "pdf")))

        enter(desk, "881")
        desk.stamp(card, "E1", "at_hospital", at=at("00:35"))
        (correction,) = entries(desk.do("batch.freeze")["batch"])
        assert correction["differences"] == [
            {"what": "E1 at hospital", "was": "", "now": "2 Mar 2026 00:35:00"}
        ]
