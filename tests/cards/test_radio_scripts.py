"""The words that the board gives a dispatcher to broadcast."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cards import queries
from cards.models import Signal
from cards.panel import read_out
from cards.reference import Reference
from dispatchfallback.core.actions import COMMAND_LINE, Invalid
from outages.models import Outage
from outages.procedures import editing, library, radio_scripts
from outages.procedures.reading import BadProcedure, read
from outages.queries import log_of
from tests.support.desk import action, add_list_rows


def reword(**scripts):
    source = library.entries()["channels"].procedure.source
    for name, text in scripts.items():
        source = editing.with_radio_script(source, name, text)
    library.save(source, actor=COMMAND_LINE)


def start_signal(desk, card):
    desk.send(starting := action("signal.start", card=card))
    return starting["id"]


def last_logged():
    return list(log_of(Outage.objects.get()))[-1][1].rpartition(" (")[0]


def test_a_signal_with_no_address_has_no_gap_and_is_corrected_when_there_is_one(desk, board):
    reword(correction="Disregard my last.")
    card = desk.open("", unit="E1")
    signal = start_signal(desk, card)
    desk.do("signal.read", signal=signal, script="start")
    assert last_logged().startswith("Broadcast: All units: Signal 900 for E1 at an unknown location, on")
    desk.do("card.edit", card=card, field="location", was="", value="Bank St [rear]")
    desk.do("signal.read", signal=signal, script="start")
    assert last_logged().startswith(
        "Broadcast: Disregard my last. All units: Signal 900 for E1 at Bank St [rear],"
    )


def test_a_signal_gives_the_place_of_a_unit_that_has_left_the_address(desk, board):
    card = desk.open(unit="E1")
    desk.do("unit.move", unit="E1", place="Quarry Rd")
    start_signal(desk, card)
    assert "for E1 at Quarry Rd," in board.text("signals")
    desk.do("unit.move", unit="E1", place="Pier Rd")
    assert "for E1 at Pier Rd," in board.text("signals")


def test_a_blank_detail_is_asked_for_before_a_script_is_logged(desk, board):
    reword(first="{signal} at {location}. Meet at {radio_room}.", no_units="{unit}, {channel}: {radio_room}")
    card = desk.open(unit="E1")
    signal, answers = start_signal(desk, card), json.dumps({"radio_room": "Room 4"})
    assert 'data-prompt="signal-gaps"' in board.html("signals")
    for kind, fields, words in (
        ("signal.read", {"signal": signal, "script": "start"}, "Signal 900 at 12 Alder St. Meet at Room 4."),
        ("card.broadcast", {"card": card}, "any unit, channel 1: Room 4"),
    ):
        assert "Location where volunteers report" in str(desk.refused(Invalid, kind, **fields))
        desk.do(kind, answers=answers, **fields)
        assert last_logged() == f"Broadcast: {words}"


def test_a_gap_that_an_earlier_version_stored_is_asked_for(desk):
    signal = start_signal(desk, desk.open("", unit="E1"))
    Signal.objects.update(script="Signal 900 at [location].")
    desk.refused(Invalid, "signal.read", signal=signal, script="start")
    desk.do("signal.read", signal=signal, script="start", answers='{"location": "Bank St"}')
    assert last_logged() == "Broadcast: Signal 900 at Bank St."


def test_a_reworded_signal_leaves_one_in_effect_alone_until_it_is_lifted(desk, board):
    signal = start_signal(desk, desk.open(unit="E1"))
    reword(first="All cars, {location}", lifted="All cars, resume traffic")
    assert "All units: Signal 900" in board.text("signals")
    desk.do("signal.lift", signal=signal, unit="E1")
    assert "All cars, resume traffic" in board.text("signals")


def test_the_say_line_follows_the_agencys_wording_and_leaves_out_what_is_empty(desk):
    add_list_rows("hazards", {"address": "12 Alder St", "text": "Guard dog"})
    cards = [desk.open(call_type="ALARM", unit="E1"), desk.open("", narrative="Open line")]

    def lines():
        return [read_out(queries.find(card), Reference()) for card in cards]

    assert lines() == ["E1: ALARM, 12 Alder St. Use caution. Card 1.", "Details to follow. Card 2."]
    reword(
        dispatch="Attention {units}, {call}, at {location}. {caution}. Incident {card}.", caution="Code 6."
    )
    assert lines() == [
        "Attention E1, ALARM, at 12 Alder St. Code 6. Incident 1.",
        "Details to follow. Incident 2.",
    ]


@given(st.text("{}ab., :", max_size=30), st.text(min_size=1, max_size=20))
def test_a_phrase_never_loses_a_value_or_reads_one_as_a_placeholder(text, value):
    assert value in radio_scripts.spoken(f"{text} {{a}} {text}", {"a": value, "b": ""})


@pytest.mark.parametrize(
    ("line", "problem"), [('cation = "x"', "phrases.cation"), ('caution = "{unit}"', "phrases.caution")]
)
def test_a_file_with_a_wrong_phrase_is_refused(line, problem):
    with pytest.raises(BadProcedure, match=problem):
        read(library.shipped()["channels"].replace('caution = "Use caution."', line))
