import pytest

from cards.models import Numbering
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from outages.models import Outage
from tests.support.desk import action, create_user


def issue(desk):
    return desk.do("report.issue", card=desk.open())["report_number"]


@pytest.mark.parametrize(
    ("pattern", "typed", "expected"),
    [
        ("", "cr26-0099a", ["CR26-0099A", "CR26-0100A"]),
        ("{yy}-#####", "1234", ["26-01234", "26-01235"]),
        ("{yy}-#####", "26-1234", ["26-01234", "26-01235"]),
        ("{yy}####", "2612", ["262612", "262613"]),
        ("###/{yyyy}", "999/2026", ["999/2026", "1000/2026"]),
    ],
)
def test_numbers_continue_from_the_cad_number_in_the_agencys_pattern(desk, pattern, typed, expected):
    Numbering(pattern=pattern).save()
    desk.do("report.next", number=typed)
    assert [issue(desk), issue(desk)] == expected


def test_a_number_that_does_not_match_the_pattern_is_refused(desk):
    assert "no digits" in str(desk.refused(Invalid, "report.next", number="none"))
    Numbering(pattern="{yy}-#####").save()
    assert "26-00123" in str(desk.refused(Invalid, "report.next", number="25-01234"))


def test_no_number_is_issued_twice(desk):
    desk.do("report.next", number="R1")
    card = desk.open()
    request = action("report.issue", card=card)
    assert desk.send(request)["report_number"] == desk.send(request)["report_number"] == "R1"
    desk.refused(Conflict, "report.issue", card=card)
    desk.do("undo", action=request["id"])
    desk.do("card.edit", card=card, field="report_number", was="", value="r2")
    desk.do("report.next", number="R1")
    assert issue(desk) == "R3"


def test_the_cad_number_expires_with_its_outage_and_the_reserved_block_is_used_next(desk):
    Numbering(reserved_first="X-8", reserved_last="X-9").save()
    assert issue(desk) == "X-8"
    desk.do("report.next", number="R1")
    assert issue(desk) == "R1"
    Outage.objects.update(ended=clock.now())
    assert issue(desk) == "X-9"
    assert "used up" in str(desk.refused(Conflict, "report.issue", card=desk.open()))


def test_a_number_that_includes_the_year_restarts_on_january_1(desk, set_clock):
    Numbering(pattern="{yy}-#####").save()
    set_clock("2026-12-31T23:59:00-08:00")
    desk.do("report.next", number="9000")
    assert issue(desk) == "26-09000"
    set_clock("2027-01-01T00:01:00-08:00")
    assert [issue(desk), issue(desk)] == ["27-00001", "27-00002"]


def test_the_settings_page_checks_the_pattern_and_the_block(agency, client):
    client.force_login(create_user("supervisor"))
    page = client.post(
        "/report-numbers/", {"pattern": "{y}-#", "reserved_first": "A9", "reserved_last": "B10"}
    ).text
    assert ("one group of #" in page, "a number like A9" in page) == (True, True)
    client.post("/report-numbers/", {"pattern": "{YY}-###", "reserved_first": "a9", "reserved_last": "a10"})
    assert (Numbering.current().pattern, Numbering.current().reserved_last) == ("{yy}-###", "A10")
