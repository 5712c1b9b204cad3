"""Handoffs, relays, roll calls and channel control."""

import re

import pytest

from cards import duty
from cards.feeds import BOARD
from cards.models import Relay, RollEntry, Signal
from cards.radio import relay_log
from cards.radio.channels import Split
from cards.reference import Reference
from dispatchfallback.core.actions import COMMAND_LINE, Conflict, Forbidden
from dispatchfallback.core.live.feeds import Audience
from dispatchfallback.core.models import JournalEntry
from outages.procedures import editing, library
from tests.outages.work import declare
from tests.support.desk import action, add_list_rows, at
from tests.support.pdf import pages_of


def on_board(name):
    """Returns the HTML of one part of the board, with its whitespace collapsed."""
    html = next(part.html for part in BOARD.parts(Audience(works=True)) if part.id == name)
    return " ".join(html.split())


def test_each_handoff_has_its_relayed_and_received_times(desk):
    card = desk.open(time="1400")
    desk.do("card.hand", card=card, to="runner", time="1401")
    assert f'data-due="{at("14:02")}"' in on_board(f"call-{card}")
    desk.do("card.hand", card=card, to="Car dispatcher", time="1403")
    desk.refused(Conflict, "card.receive", card=card, to="Runner")
    desk.do("card.receive", card=card, time="1404")
    assert [list(each.values()) for each in desk.card(card)["handoffs"]] == [
        ["Runner", at("14:01"), at("14:03")],
        ["Car dispatcher", at("14:03"), at("14:04")],
    ]
    assert "No answer" not in on_board(f"call-{card}")


def test_a_relay_is_handed_over_prints_its_log_and_stands_down_only_when_empty(desk, agency):
    desk.do("relay.post", relay="Hilltop", holder="Sgt Example", callback="555-0150", time="1400")
    handed, own, other = (
        desk.open("Handed St"),
        desk.open("Field St", relay="hilltop"),
        desk.open("Other St", relay="Quay"),
    )
    desk.do("card.hand", card=handed, to="HILLTOP")
    desk.dispatch(handed, "E1", relay="Hilltop")
    desk.refused(Conflict, "unit.dispatch", card=other, unit="E2", relay="Hilltop")
    desk.do("relay.post", relay="Hilltop", holder="Officer Sample")
    assert own in str(desk.refused(Conflict, "relay.stand_down", relay="Hilltop"))
    desk.close(handed), desk.close(own)
    desk.do("relay.stand_down", relay="Hilltop")
    (page,) = pages_of(relay_log.pdf_file(agency, Relay.objects.first()))
    for text in (
        "555-0150",
        "Sgt Example from Mar 2, 2026 14:00:00 to 15:00:00",
        "Officer Sample",
        "Handed St",
        "E1: dispatched",
        "Calls: 2",
    ):
        assert text in page
    assert "NOT ACKNOWLEDGED" not in page


def test_at_level_five_a_diverted_call_goes_only_through_the_relay(chief):
    before = chief.open(diverted="yes")
    chief.dispatch(before, "E1")
    declare(chief, "radio", "5")
    assert "Hand off the call to a relay first" in str(
        chief.refused(Conflict, "unit.dispatch", card=before, unit="E2")
    )
    chief.do("relay.post", relay="Hilltop")
    card = chief.open(diverted="yes")
    assert chief.card(card)["handoffs"][0]["to"] == "Hilltop"
    chief.refused(Conflict, "card.hand", card=card, to="Car dispatcher")
    assert chief.refused(Conflict, "unit.dispatch", card=card, unit="E2").facts == {"relay": "Hilltop"}
    chief.dispatch(card, "E2", relay="Hilltop")
    chief.dispatch(chief.open(), "E3")


def test_a_missing_unit_stays_missing_until_it_is_heard(desk):
    add_list_rows("units", {"call_sign": "E1"}, {"call_sign": "E2"}, {"call_sign": "E3", "on_duty": False})
    desk.refused(Conflict, "roll.mark", unit="E1", result="heard")
    desk.do("roll.start")
    assert list(RollEntry.objects.values_list("call_sign", flat=True)) == ["E1", "E2"]
    desk.do("roll.mark", unit="e2", result="not_heard", sent="E1")
    desk.do("roll.start")
    assert "<b>E2</b> (E1 is looking)" in on_board("unheard")
    desk.do("roll.mark", unit="E2", result="heard")
    assert "NOT HEARD" not in on_board("unheard")


@pytest.fixture
def emergency(desk):
    def start(unit, location="Bank St", **fields):
        card = desk.open(location, unit=unit, priority="1")
        assert re.search(r"> ?Signal 900\? ?</button>", on_board(f"call-{card}"))
        starting = action("signal.start", card=card, **fields)
        desk.send(starting)
        return card, starting["id"]

    return start


def test_a_second_emergency_takes_the_second_channel_and_a_third_gets_none(desk, emergency):
    _, first = emergency("E1")
    assert (
        "All units: Signal 900 for E1 at Bank St, on channel 1. All other traffic, move to channel 2."
        in on_board("signals")
    )
    emergency("E2", "Quay St", channel="first")
    assert "Signal 944 for E2 at Quay St, on channel 2" in on_board("signals")
    assert "No routine traffic" in on_board("signals")
    with pytest.raises(Conflict, match="third"):
        emergency("E3")
    desk.do("signal.lift", signal=first, unit="E1")
    assert "Signal 900 for E1 at Bank St is canceled" in on_board("signals")
    assert "Other traffic on channel 1" in on_board("signals")
    desk.do("signal.read", signal=first, script="lift")
    assert "Signal 900" not in on_board("signals")


def test_only_a_unit_on_scene_or_a_commander_with_a_reason_lifts_a_signal(desk, chief, emergency):
    card, signal = emergency("E1")
    desk.dispatch(card, "E2")
    desk.do("card.note", card=card, text="E1: Code 4")
    assert "On scene: E1" in str(desk.refused(Conflict, "signal.lift", signal=signal, unit="E2"))
    desk.close(card)
    desk.refused(Conflict, "signal.lift", signal=signal, unit="E1")
    desk.refused(Forbidden, "signal.lift", signal=signal, reason="All gone")
    chief.refused(Conflict, "signal.lift", signal=signal)
    assert "not been lifted" in str(chief.refused(Conflict, "outage.end"))
    chief.do("signal.lift", signal=signal, reason="All gone")
    assert Signal.objects.get().lifted
    assert desk.card(card)["flags"] == []


def test_in_a_split_each_unit_has_a_channel_and_a_signal_moves_the_rest_to_the_other(chief):
    details = {"first_districts": "North", "second_districts": "south, East", "first_signal": "Signal 33"}
    add_list_rows(
        "units",
        *(
            {"call_sign": name, "district": where, "channel": "1"}
            for name, where in (("N1", "North"), ("S1", "South"), ("X1", ""))
        ),
    )
    library.save(editing.with_details(library.shipped()["channels"], details), actor=COMMAND_LINE)
    declare(chief, "channels", "split")

    def sides():
        return [Split.of(1).side_of(unit) for unit in duty.board_units(1, Reference()).values()]

    assert sides() == ["first", "second", ""]
    chief.do("unit.duty", unit="X1", channel="2")
    assert sides() == ["first", "second", "second"]
    chief.do("signal.start", card=chief.open(unit="S1"))
    assert "Signal 33 for S1 at 12 Alder St, on channel 2. All other traffic, move to channel 1." in on_board(
        "signals"
    )


def test_moving_a_unit_during_a_split_is_logged_and_so_is_its_undo(chief):
    def logged():
        return [each["value"] for each in JournalEntry.objects.last().changes if each["what"] == "log"]

    add_list_rows("units", {"call_sign": "X1", "channel": "1"})
    declare(chief, "channels", "split")
    chief.do("unit.duty", unit="X1", channel="channel 1")
    assert logged() == ["X1 was moved to channel 1"]
    moving = action("unit.duty", unit="X1", channel="channel 2")
    chief.send(moving)
    assert logged() == ["X1 was moved to channel 2 from channel 1"]
    chief.do("undo", action=moving["id"])
    assert logged() == ["Undone: X1 was moved to channel 2 from channel 1"]
    chief.do("unit.duty", unit="X1", crew="Lee")
    assert logged() == []
