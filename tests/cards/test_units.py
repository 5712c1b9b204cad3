import pytest

from cards import duty, queries, timers
from cards.reference import Reference
from cards.statuses import STAMPS
from dispatchfallback.core import clock
from dispatchfallback.core.actions import Conflict, Invalid
from tests.support.desk import add_list_rows, at


@pytest.fixture
def card(desk):
    card = desk.open(at=at("14:00"))
    desk.dispatch(card, "E1", at=at("14:01"))
    return card


def test_each_unit_has_its_own_six_times(desk, card):
    desk.dispatch(card, "M1", at=at("14:10"))
    times = {stamp: at(f"14:1{minute}") for minute, stamp in enumerate(STAMPS)}
    for stamp in list(STAMPS)[1:]:
        desk.stamp(card, " m1", stamp, at=times[stamp])
    assert desk.card(card)["units"] == [
        {"unit": "E1", **dict.fromkeys(STAMPS), "dispatched": at("14:01")},
        {"unit": "M1", **times},
    ]


@pytest.mark.parametrize(("choice", "cleared"), [("reassign", at("14:20")), ("stack", None)])
def test_a_unit_on_another_call_needs_a_choice_and_keeps_its_earlier_times(desk, card, choice, cleared):
    desk.stamp(card, "E1", "arrived", at=at("14:05"))
    other = desk.open(at=at("14:19"))
    assert list(desk.refused(Conflict, "unit.dispatch", card=other, unit="e1").errors) == ["busy"]
    desk.dispatch(other, "e1", busy=choice, at=at("14:20"))
    (assignment,) = desk.card(card)["units"]
    assert (assignment["dispatched"], assignment["arrived"], assignment["cleared"]) == (
        at("14:01"),
        at("14:05"),
        cleared,
    )
    assert desk.times(other, "dispatched") == [at("14:20")]
    assert desk.card(card)["closed"] is None


def test_a_unit_sent_back_has_a_second_assignment_and_a_late_time_finds_the_right_one(desk, card):
    desk.refused(Conflict, "unit.dispatch", card=card, unit="E1")
    desk.stamp(card, "E1", "cleared", at=at("14:10"))
    desk.dispatch(card, "E1", at=at("14:20"))
    desk.stamp(card, "E1", "arrived", at=at("14:25"))
    desk.stamp(card, "E1", "arrived", at=at("14:05"))
    assert desk.times(card, "arrived") == [at("14:05"), at("14:25")]


def test_a_repeated_status_keeps_its_first_time(desk, card):
    desk.stamp(card, "E1", "arrived", at=at("14:05"))
    desk.stamp(card, "E1", "arrived")
    desk.refused(Conflict, "unit.stamp", card=card, unit="E1", stamp="arrived", was=None, at=at("14:06"))
    assert desk.times(card, "arrived") == [at("14:05")]


def test_only_a_disposition_with_the_last_clear_closes_the_card(desk, card):
    desk.dispatch(card, "E2", at=at("14:02"))
    desk.stamp(card, "E1", "cleared", disposition="REPORT", at=at("14:30"))
    assert desk.card(card)["closed"] is None
    desk.stamp(card, "E2", "cleared", at=at("14:31"))
    assert desk.card(card)["closed"] is None
    desk.dispatch(card, "E3", at=at("14:03"))
    desk.stamp(card, "E3", "cleared", disposition="ARREST", at=at("14:20"))
    assert (desk.card(card)["closed"], desk.card(card)["disposition"]) == (at("14:31"), "ARREST")


def test_a_status_requires_a_unit_on_the_card_and_a_known_status_name(desk, card):
    assert "E9 is not on" in str(desk.refused(Invalid, "unit.stamp", card=card, unit="E9", stamp="arrived"))
    assert "at_hospital" in str(desk.refused(Invalid, "unit.stamp", card=card, unit="E1", stamp="there"))
    assert "call sign" in str(desk.refused(Invalid, "unit.dispatch", card=card, unit=" "))


def test_unusual_times_and_a_missing_disposition_are_flagged_but_not_refused(desk, card):
    desk.stamp(card, "E1", "en_route", at=at("13:59"))
    desk.close(card, "", at=at("15:30"))
    assert desk.card(card)["flags"] == ["out_of_order", "future_time", "missing_time", "no_disposition"]


def test_a_backup_unit_that_is_canceled_on_the_way_raises_no_flag(desk, card):
    desk.dispatch(card, "E2", at=at("14:02"))
    desk.stamp(card, "E1", "arrived", at=at("14:05"))
    desk.close(card)
    assert desk.card(card)["flags"] == []


def standing(call_sign):
    return duty.board_units(1, Reference())[call_sign]


def test_a_unit_follows_the_unit_list_until_a_dispatcher_changes_it(desk, card):
    add_list_rows(
        "units",
        {"call_sign": "E2", "kind": "Engine", "district": "North"},
        {"call_sign": "E3", "on_duty": False},
    )
    assert [standing(name).status_label for name in ("E2", "E3")] == ["Available", "Off duty"]
    desk.do("unit.duty", unit="e2", duty="out", reason="Pump", crew="Lee", channel="2")
    assert standing("E2").summary == "Engine · North · Channel 2 · Lee · Pump"
    desk.do("unit.duty", unit="E2", duty="on", district="")
    assert (standing("E2").is_free, standing("E2").summary) == (True, "Engine · Channel 2 · Lee")


def test_a_unit_that_takes_a_call_is_on_duty_and_one_going_off_finishes_its_call(desk, card):
    desk.do("unit.duty", unit="E2", duty="off")
    desk.do("unit.duty", unit="E1", duty="off")
    desk.dispatch(card, "E2")
    assert standing("E1").status_label == "Dispatched"
    desk.close(card)
    assert [standing(name).status_label for name in ("E1", "E2")] == ["Off duty", "Available"]


def test_timers_depend_on_priority_and_restart_when_acknowledged(desk):
    number = desk.open(priority="p1", at=at("14:00"))

    def due():
        card = queries.find(number)
        priority = Reference().priority(card.priority)
        times = [
            timers.pending_due(card, priority),
            *(timers.status_check_due(assignment, priority) for assignment in card.units),
        ]
        return [clock.iso(time) for time in times]

    assert due() == [at("14:02")]
    desk.do("timer.acknowledge", card=number, at=at("14:03"))
    assert due() == [at("14:05")]
    desk.dispatch(number, "E1", at=at("14:04"))
    assert due() == [None, None]
    desk.stamp(number, "E1", "arrived", at=at("14:10"))
    assert due() == [None, at("14:20")]
    desk.do("timer.acknowledge", card=number, unit="E1", at=at("23:00"))
    assert due() == [None, at("15:10")]
