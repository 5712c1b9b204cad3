"""A shift's work other than dispatching and recording times, typed as commands and sent as actions."""

import itertools
import uuid

import pytest

from cards import history, queries
from cards.command_line.answers import answer
from cards.command_line.board_context import BoardContext
from cards.command_line.verbs import VERBS
from cards.filters import CardFilter
from cards.models import Card, RollEntry
from cards.panel import read_out
from cards.reference import Reference
from dispatchfallback.core.actions import Actor, Conflict, Invalid
from outages.queries import log_of, open_outage
from tests.support.board import Board
from tests.support.desk import action, add_list_rows, at

FIRST, SECOND = "M26-0001", "M26-0002"


def plan(line, shown=""):
    return answer(line, BoardContext(Actor("dispatcher", "Desk 1"), shown))


@pytest.fixture
def enter(desk):
    """Return a function that types commands. 1A12 starts on scene at #1, and #2 is pending."""
    add_list_rows("units", *({"call_sign": name} for name in ("1A12", "1A14", "M1", "ENGINE 5")))
    add_list_rows("call-types", {"code": "ROBBERY", "priority": "1"}, {"code": "TS", "priority": "3"})
    count = itertools.count()

    def enter(*lines):
        for line in lines:
            planned, moment = plan(line), at(f"15:00:00.{next(count):03}")
            assert not planned["mistake"]
            for fields in planned["actions"]:
                desk.send({"id": str(uuid.uuid4()), "at": moment, **fields})
        return planned

    enter("oi 1A12 12 Oak St; ALARM; p3 @1450", "n 9 Elm Ct; NOISE; p3 @1455")
    return enter


def test_a_busy_unit_has_a_place_and_a_timer_until_it_is_back_in_service(enter, board):
    enter("b 1A14 court; County Courthouse; 90m", "meal M1 at Joe's Diner")
    assert board.unit("1A14", "label", "place", "due") == ("Court", "County Courthouse", at("16:30"))
    assert board.unit("M1", "label", "place", "due") == ("Meal", "Joe's Diner", at("15:45"))
    enter("av 1A14", "M1 10-8")
    assert {board.unit(name, "status", "place", "due") for name in ("1A14", "M1")} == {
        ("available", "", None)
    }


def test_a_unit_on_a_call_cannot_go_busy_and_dispatching_a_busy_unit_ends_its_activity(desk, enter, board):
    assert "Clear it first" in plan("b 1A12 meal")["mistake"]
    desk.refused(Conflict, "unit.busy", unit="1A12")
    desk.refused(Conflict, "unit.available", unit="1A12")
    enter("meal 1A14", "d #2 1A14", "cl 1A14")
    assert board.unit("1A14", "status") == "available"


def test_a_traffic_stop_is_one_line_with_its_plate(desk, enter, board):
    enter("ts 1A14 Main / 3rd 4abc123; blue Civic")
    card = desk.cards()[-1]
    assert [card[key] for key in ("location", "call_type", "origin")] == ["Main / 3rd", "TS", "officer"]
    assert board.copy(card["number"])["involved"] == ["Vehicle: plate 4ABC123, blue Civic"]
    assert board.unit("1A14", "status", "due") == ("arrived", at("15:05"))
    desk.refused(Invalid, "card.open", location="Main St", stop="yes")


@pytest.mark.parametrize(
    ("line", "stamp"),
    [("sa #2 1A14", "en_route"), ("sa #2 1A14 on scene", "arrived"), ("ar #2 1A14", "arrived")],
)
def test_a_self_assigned_unit_has_no_dispatched_time(desk, enter, board, line, stamp):
    enter(line)
    assert (desk.times(SECOND, "dispatched"), desk.times(SECOND, stamp)) == ([None], [at("15:00")])
    assert board.unit("1A14", "status") == stamp
    desk.stamp(SECOND, "1A14", "arrived")
    enter("cl 1A14 RPT")
    assert "missing_time" not in desk.card(SECOND)["flags"]


def test_a_unit_that_leaves_stacked_calls_is_asked_about_all_of_them(enter):
    enter("st #2 1A12")
    assert plan("ts 1A12 Main St")["question"] == "1A12 is on 1 and 2, and will be cleared from each."


def test_a_units_location_changes_without_moving_the_call_and_lasts_until_its_next_status(desk, enter, board):
    enter("loc 1A12 rear alley", "10-20 1A14 Station 2")
    assert (board.unit("1A12", "place", "due"), desk.card(FIRST)["location"]) == (
        ("rear alley", at("15:30")),
        "12 Oak St",
    )
    assert board.unit("1A14", "status", "place") == ("available", "Station 2")
    assert "rear alley" not in str(Board("wall", works=False).follow())
    enter("tr 1A12 County Jail")
    assert board.unit("1A12", "place") == "To County Jail"


def test_a_transport_keeps_its_destination_and_mileage(desk, enter, board):
    enter("tr 1A12 to County Jail; 48,213 @1455")
    assert "time stays 14:55:00" in enter("tr 1A12 Mercy Hospital")["cautions"][0]
    enter("ah 1A12; 48220.5")
    assignment = queries.find(FIRST).ordered_assignments[0]
    assert assignment.details == {
        "destination": "Mercy Hospital",
        "start_mileage": "48213",
        "end_mileage": "48220.5",
    }
    assert (desk.times(FIRST, "transporting"), board.unit("1A12", "place")) == (
        [at("14:55")],
        "Mercy Hospital",
    )
    desk.refused(Invalid, "unit.transport", card=FIRST, unit="1A12", end_mileage="far")
    desk.refused(Invalid, "unit.stamp", card=FIRST, unit="1A12", stamp="cleared", mileage="1")


@pytest.mark.parametrize("words", ["lee madeup", "hoodie", "4abc123", "4ABC-123", "7xyz999", "ace towing"])
def test_people_vehicles_and_tows_are_on_the_card_and_can_be_searched_for(enter, board, words):
    enter(
        "per 1A12 suspect; Lee Madeup; gray hoodie",
        "veh #1 4ABC123; blue Civic",
        "tow #1 7XYZ-999; Ace Towing",
    )
    assert board.copy(FIRST)["involved"] == [
        "Suspect: Lee Madeup, gray hoodie",
        "Vehicle: plate 4ABC123, blue Civic",
        "Tow: plate 7XYZ-999, Ace Towing",
    ]
    assert [str(card) for card in CardFilter({"q": words}, open_outage()).apply(Card.objects.all())] == [
        FIRST
    ]


def test_a_person_is_corrected_or_removed_and_the_history_keeps_what_was_there(desk):
    card = desk.open()
    desk.send(adding := action("involved.save", card=card, kind="person", name="Lee"))
    desk.do("involved.save", card=card, kind="person", entry=adding["id"], name="Leigh", born="1990-01-02")
    desk.refused(Conflict, "undo", action=adding["id"])
    desk.do("involved.remove", card=card, entry=adding["id"])
    desk.refused(Conflict, "involved.remove", card=card, entry=adding["id"])
    desk.refused(Invalid, "involved.save", card=card, kind="person", plate="4ABC123")
    assert [event.lines for event in history.events_of(queries.find(card))][:2] == [
        ["Removed Person: Leigh, DOB 1990-01-02"],
        ["Person: Leigh, DOB 1990-01-02 (was Lee)"],
    ]


def test_address_type_and_priority_are_changed_by_command(desk, enter):
    assert "Tell 1A12" in enter("ad #1 14 Oak St")["cautions"]
    enter("ty #1 robbery", "pri #1 p0")
    card = desk.card(FIRST)
    assert [card[key] for key in ("location", "call_type", "priority")] == ["14 Oak St", "ROBBERY", "0"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ad 2 14 Oak St", "Put # before"),
        ("pri #1 high", "not a priority"),
        ("b 1A14 meal 0m", "1 to 1440 minutes"),
        ("per #1 suspect", "something about the person"),
        ("loc 1A12", "1A12 is at 12 Oak St"),
        ("safe 1A12", "no emergency"),
        ("sa #1 1A12", "already"),
    ],
)
def test_an_invalid_command_explains_why_before_enter_is_pressed(enter, line, cause):
    planned = plan(line, shown=FIRST)
    assert (cause in planned["mistake"], planned["actions"]) == (True, [])


def test_a_units_kind_can_be_entered_as_it_comes_on_duty(enter, board):
    enter("on M1; kind=Medic")
    assert board.unit("M1", "details") == {"kind": "Medic"}


def test_a_call_is_canceled_with_its_reason_and_no_flag_for_the_arrival(desk, enter):
    enter("d #2 1A14")
    assert enter("can #2 caller called back")["question"] == "This clears 1A14 (dispatched) from the call."
    card = desk.card(SECOND)
    assert (card["disposition"], card["notes"][0]["text"]) == ("CANCELED", "Canceled: caller called back")
    assert "missing_time" not in card["flags"]
    assert "cancels the open card" in plan("cancel the tow", shown=FIRST)["question"]


def test_closing_a_call_with_units_asks_first_and_again_if_another_is_sent_meanwhile(desk, enter):
    enter("d #1 1A14")
    planned = plan("x", shown=FIRST)
    assert planned["question"] == "This clears 1A12 (on scene), 1A14 (dispatched) from the call."
    enter("d #1 M1")
    with pytest.raises(Conflict, match="M1"):
        desk.send({"id": str(uuid.uuid4()), **planned["actions"][0]})
    desk.close(FIRST)


def test_an_emergency_stays_on_every_screen_until_the_unit_is_safe(desk, enter, board):
    assert enter("10-33 1A12")["question"] == ""
    assert desk.card(FIRST)["notes"][0]["text"] == "EMERGENCY: 1A12 needs help at 12 Oak St"
    enter("ok 1A12", "x #1", "av 1A12", "off 1A12")
    screens = (board, Board("relay"), Board("wall", works=False))
    assert {each.unit("1A12", "status", "emergency") for each in screens} == {("busy", at("15:00"))}
    enter("safe 1A12")
    assert board.unit("1A12", "status", "emergency") == ("off", None)


def test_an_emergency_raises_priority_leads_the_readout_and_keeps_its_location_when_cleared(
    desk, enter, board
):
    enter("d #1 1A14", "loc 1A14 front door", "nt #1 Man with a rifle")
    assert read_out(queries.find(FIRST), Reference()) == (
        "1A12, 1A14: ALARM, 12 Oak St, priority 3. 1A14 is at front door. "
        "Latest note: Man with a rifle. Card 1."
    )
    enter("em 1A12", "loc 1A12 rear alley")
    assert read_out(queries.find(FIRST), Reference()) == (
        "1A12 NEEDS HELP at rear alley. 1A14: ALARM, priority 1. 1A14 is at front door. Card 1."
    )
    wall = Board("wall", works=False)
    assert [wall.unit(name, "place") for name in ("1A12", "1A14")] == ["rear alley", "Away from the address"]
    assert (desk.card(FIRST)["priority"], board.alert("changed", FIRST)) == ("1", "")
    assert "1A12's emergency will stay in effect" in enter("cl 1A12")["question"]
    assert board.unit("1A12", "place", "emergencyOn") == ("rear alley", FIRST)
    enter("safe 1A12")
    assert desk.card(FIRST)["notes"][-1]["text"] == "1A12 is safe, and its emergency is over"


def test_an_emergency_while_en_route_is_not_reported_at_the_calls_address(desk, enter, board):
    enter("d #2 1A14", "er 1A14", "em 1A14")
    assert board.unit("1A14", "place") == "To 9 Elm Ct"
    assert desk.card(SECOND)["notes"][0]["text"] == "EMERGENCY: 1A14 needs help on the way to 9 Elm Ct"


def test_on_scene_from_a_unit_that_is_transporting_means_at_its_destination(desk, enter, board):
    enter("tr 1A12 County Jail", "1A12 10-97")
    assert board.unit("1A12", "status", "place") == ("at_hospital", "County Jail")
    assert desk.times(FIRST, "arrived") == [at("14:50")]


def test_a_status_command_asks_which_call_when_the_unit_was_sent_to_two(enter):
    enter("d #1 M1", "st #2 M1")
    assert plan("er M1")["question"].startswith("M1 was sent to both 1 and 2. This is for 1.")
    assert plan("er #2 M1")["question"] == ""


def test_a_unit_with_an_emergency_and_no_call_gets_a_card_at_its_last_location(desk, enter, board):
    enter("meal 1A14 Joe's Diner", "em 1A14")
    card = desk.cards()[-1]
    assert [card[key] for key in ("location", "call_type", "priority")] == [
        "Joe's Diner",
        "UNIT EMERGENCY",
        "1",
    ]
    with desk.rolled_back():
        enter("safe 1A14", "cl 1A14")
        assert Board().unit("1A14", "status", "place") == ("available", "")
    enter("u")
    assert (board.unit("1A14", "label", "emergency"), desk.cards()[-1]["closed"]) == (
        ("Meal", None),
        at("15:00"),
    )


def test_a_handover_is_logged_with_what_is_open_overdue_on_hold_and_unsent(desk, enter, board):
    assert plan("ho")["shows"] == "handover"
    desk.open(incomplete="yes", time="1450")
    desk.do("unit.busy", unit="M1", time="1400")
    desk.do("shift.hand_over", to="Pat", note="Generator is low", unsent=2)
    assert list(log_of(open_outage()))[-1][1] == (
        "Shift handover from dispatcher (Desk 1) to Pat. Pending: #3, #2. Active: #1. Overdue: #3, M1. "
        "On hold: #3. Unsent entries at this desk: 2. Note: Generator is low"
    )
    assert "to Pat Generator is low" in board.text("handovers")


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("1A14 10-6", "unit.busy"),
        ("10-7 1A14", "unit.duty"),
        ("1A12 10-15 jail", "unit.stamp"),
        ("#2 10-22", "card.cancel"),
        ("1A14 10-38 Main St", "card.open"),
        ("1A12 10-51 4ABC123", "involved.save"),
        ("11-99 1A12", "unit.emergency"),
    ],
)
def test_the_usual_ten_codes_are_commands(enter, line, kind):
    assert [each["type"] for each in enter(line)["actions"]] == [kind]
    assert set(Reference().aliases.values()) <= VERBS.keys()


@pytest.mark.parametrize(
    ("setting", "question"),
    [
        (("unit.duty", {"duty": "out", "reason": "flat tire"}), "M1 is out of service (flat tire), and will"),
        (("unit.busy", {"activity": "Meal"}), "M1 is busy (Meal), and will"),
        (("relay.post", {"relay": "Hilltop", "holder": "Sgt Lee (M1)"}), "M1 is staffing relay Hilltop."),
    ],
)
def test_every_way_of_putting_a_unit_on_a_call_asks_the_same_question(desk, enter, setting, question):
    kind, fields = setting
    desk.do(kind, **fields, **({} if "relay" in fields else {"unit": "M1"}))
    lines = ("d #2 M1", "re #2 M1", "st #2 M1", "sa #2 M1", "oi M1 Main St", "ts M1 Main St")
    (asked,) = {plan(line)["question"] for line in lines}
    assert asked.startswith(question)
    for kind, on in (("unit.dispatch", {"card": SECOND}), ("unit.join", {"card": SECOND}), ("card.open", {})):
        assert str(desk.refused(Conflict, kind, unit="M1", confirmed="", **on)).endswith(asked)
        for confirmation in ({"confirmed": asked}, {}):
            with desk.rolled_back():
                desk.do(kind, unit="M1", **on, **confirmation)


def test_a_unit_staffing_a_relay_returns_to_the_relay_after_a_call(desk, enter, board):
    desk.do("relay.post", relay="Hilltop", holder="M1")
    enter("d #2 M1", "cl M1")
    assert board.unit("M1", "label", "place") == ("Relay", "Hilltop")
    desk.do("relay.stand_down", relay="Hilltop")
    assert board.unit("M1", "status") == "available"


@pytest.mark.parametrize("listed", [True, False])
def test_a_call_sign_is_one_unit_however_it_is_spaced_or_punctuated(desk, enter, board, listed):
    name, run_together, hyphenated = ("ENGINE 5", "Engine5", "engine-5") if listed else ("L 7", "l7", "L-7")
    desk.dispatch(FIRST, name)
    assert f"{name} is on {FIRST}" in str(
        desk.refused(Conflict, "unit.dispatch", card=SECOND, unit=run_together)
    )
    desk.stamp(FIRST, hyphenated, "en_route")
    enter(f"ar {run_together}")
    desk.do("unit.duty", unit=hyphenated, crew="Lee")
    desk.do("card.carry", location="Mill Rd", units=f"{run_together}, {hyphenated}")
    assert set(board.units()) == {"1A12", "1A14", "M1", "ENGINE 5", name}
    assert [assignment["status"] for assignment in board.unit(name, "turns")] == ["arrived", "dispatched"]


def test_a_status_check_of_the_wrong_unit_can_be_undone(enter, board):
    enter("b 1A14 @1430")
    for name, due in (("1A12", "15:20"), ("1A14", "15:15")):
        enter(f"ok {name}")
        assert board.unit(name, "due") > at(due)
        enter("u")
        assert board.unit(name, "due") == at(due)


def test_canceling_a_bolo_and_acknowledging_a_handoff_can_be_undone(desk, board, undo_last):
    desk.send(posting := action("lookout.post", text="Gray van"))
    desk.do("lookout.cancel", lookout=posting["id"])
    undo_last()
    assert "Gray van" in board.text(f"lookout-{posting['id']}")
    desk.do("card.hand", card=(card := desk.open()), to="Hilltop")
    desk.do("card.receive", card=card)
    undo_last()
    assert "no answer yet" in board.text(f"call-{card}")


def test_a_roll_call_result_can_be_undone_only_on_the_latest_roll_call(desk, enter, undo_last):
    desk.do("roll.start")
    desk.send(missing := action("roll.mark", unit="M1", result="not_heard", sent="1A14"))
    desk.do("roll.mark", unit="M1", result="heard")
    undo_last()
    assert RollEntry.objects.values_list("result", "sent").get(call_sign="M1") == ("not_heard", "1A14")
    desk.do("roll.start")
    desk.refused(Conflict, "undo", action=missing["id"])


def test_a_unit_is_available_since_its_last_clear_that_was_not_undone(desk, enter, board):
    enter("cl 1A12 @1452", "d #2 1A12", "cl 1A12", "u", "u")
    assert board.unit("1A12", "status", "since") == ("available", at("14:52"))
