"""Units that were not heard in the roll call, and the units that are looking for them."""

import pytest

from cards.command_line.board_context import BoardContext
from cards.command_line.completion import complete
from cards.models import RollEntry
from cards.radio.missing import Missing
from catchup.paper import board as printed_board
from dispatchfallback.core.actions import COMMAND_LINE, Invalid
from outages.models import Outage
from tests.support.desk import add_list_rows
from tests.support.pdf import pages_of


@pytest.fixture(autouse=True)
def roll_call(desk):
    add_list_rows("units", *({"call_sign": name} for name in ("1A10", "1A16", "1A18", "ENGINE 5", "5")))
    desk.do("roll.start")
    desk.do("roll.mark", unit="1A10", result="not_heard")


@pytest.mark.parametrize("sent", ["1A10", "1-a-10", "1A16, 1a10", "1A16 1A10", "Lee (1A10)"])
def test_a_unit_cannot_be_sent_to_find_itself(desk, sent):
    refusal = desk.refused(Invalid, "roll.mark", unit="1A10", result="not_heard", sent=sent)
    assert "1A10 cannot be sent to find itself" in str(refusal)
    assert RollEntry.objects.get(call_sign="1A10").sent == ""


def test_each_unit_named_as_a_searcher_is_marked_until_the_missing_unit_is_heard(desk):
    def marks():
        return [Missing.of(1).mark(name) for name in ("1A10", "1A16", "ENGINE 5", "5")]

    desk.do("roll.mark", unit="1A10", result="not_heard", sent="Engine 5 and Sgt Lee (1a16)")
    desk.do("roll.start")
    assert marks() == ["Not heard", "Looking for 1A10", "Looking for 1A10", ""]
    desk.do("roll.mark", unit="1A10", result="heard")
    assert marks() == [""] * 4


def test_the_command_line_and_the_printed_board_mark_both_and_either_can_be_dispatched(desk, agency):
    desk.do("roll.mark", unit="1A10", result="not_heard", sent="1A16")
    card = desk.open()
    assert list(complete("d #1 1A", BoardContext(COMMAND_LINE)).values()) == [
        "Available",
        "Looking for 1A10 · Available",
        "Not heard · Available",
    ]
    (page,) = pages_of(printed_board.pdf_file(agency, Outage.objects.get()))
    for text in (
        "NOT HEARD in the roll call: 1A10 (1A16 is looking)",
        "LOOKING FOR 1A10",
        "4 available of 5",
    ):
        assert text in page
    desk.dispatch(card, "1A10")
    desk.dispatch(card, "1A16")
    assert len(desk.card(card)["units"]) == 2
