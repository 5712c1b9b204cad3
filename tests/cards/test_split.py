"""A split whose districts were blank when it was declared."""

import pytest

from dispatchfallback.core.actions import COMMAND_LINE
from outages.procedures import editing, library
from tests.outages.work import declare, mark
from tests.support.board import Board
from tests.support.desk import add_list_rows


@pytest.fixture
def split(chief):
    districts = {"N1": "North", "S1": "South", "E1": "East", "D1": "1", "D2": "2"}
    add_list_rows("units", *({"call_sign": name, "district": where} for name, where in districts.items()))
    return declare(chief, "channels", "split")


def fill_in(**details):
    library.save(editing.with_details(library.shipped()["channels"], details), actor=COMMAND_LINE)


def test_the_districts_typed_for_the_broadcast_divide_the_units_on_open_screens(chief, split):
    radio, board = Board("radio"), Board()
    assert "No districts have been entered" in radio.text("channels")
    answers = '{"first_districts": "north, 1 2", "second_districts": "South and East."}'
    mark(chief, split, "scripts.start", "read", answers=answers)
    for text in ("No channel assigned (0)", "Channel 1 (3) Districts: north, 1 2", "Channel 2 (2)"):
        assert text in radio.text("channels")
    assert "No districts" not in radio.text("channels")
    assert 'data-channel="channel 2"' in board.html(f"unit-{b'E1'.hex()}")
    fill_in(first_districts="South", second_districts="North")
    assert "Channel 1 (3)" in radio.text("channels")


def test_districts_that_are_filled_in_after_the_declaration_are_used(split):
    radio = Board("radio")
    fill_in(first_districts="North", second_districts="South, East")
    for text in ("No channel assigned (2)", "Channel 1 (1)", "Channel 2 (2)"):
        assert text in radio.text("channels")
