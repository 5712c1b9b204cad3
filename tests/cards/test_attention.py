"""A call's position on the board, its timers and its alerts, which keep it in front of the dispatcher."""

import pytest

from cards import flags, queries
from cards.models import Card, Signal
from cards.reference import DEFAULT_TIMERS, Reference
from dispatchfallback.core.actions import Conflict
from tests.outages.work import declare, work_through
from tests.support.board import Board
from tests.support.cad_return import announce, enter_into_cad, take_announcement_back
from tests.support.desk import action, add_list_rows, at, command


def edit(desk, card, field, value):
    desk.do("card.edit", card=card, field=field, was=desk.card(card)[field], value=value)


@pytest.fixture
def in_cad(chief):
    """A pending call and one with E1 on scene, both entered into CAD before its return is announced."""
    declare(chief, "cad", "down")
    pending, active = chief.open(priority="0"), chief.open(unit="E1", priority="2")
    chief.do("cad.back")
    enter_into_cad(chief, pending, "900")
    enter_into_cad(chief, active, "901")
    return pending, active


def test_a_call_entered_into_cad_stays_on_the_board_until_the_return_is_announced(chief, board, in_cad):
    pending, active = in_cad
    for _ in range(2):
        assert (board.calls("waiting"), board.calls("active"), board.calls_in_cad()) == (
            [pending],
            [active],
            [],
        )
        assert "In CAD 900" in board.text(f"call-{pending}")
        assert (board.dues(pending), board.unit("E1", "due")) == ([at("15:01")], at("15:20"))
        announce(chief)
        assert (board.calls("waiting"), board.calls("active"), board.calls_in_cad()) == ([], [], [*in_cad])
        assert board.unit("E1", "status", "due") == ("in_cad", None)
        take_announcement_back(chief)


@pytest.mark.parametrize("failure", [("cad", "down"), ("systems", "cad")])
def test_when_cad_fails_again_its_calls_return_and_wait_for_a_new_announcement(chief, board, in_cad, failure):
    pending, _ = in_cad
    announce(chief)
    declare(chief, *failure)
    assert (board.calls("waiting"), board.unit("E1", "status")) == ([pending], "arrived")
    chief.do("cad.back")
    enter_into_cad(chief, pending, "900")
    assert board.calls("waiting") == [pending]


def test_an_earlier_announcement_under_another_procedure_does_not_count(chief, board):
    first = declare(chief, "systems", "cad")
    card = chief.open()
    chief.do("cad.back")
    announce(chief)
    work_through(chief, first)
    declare(chief, "cad", "down")
    chief.do("cad.back")
    enter_into_cad(chief, card, "900")
    assert board.calls("waiting") == [card]


def test_a_drill_cannot_hide_calls_before_cads_return_is_announced(chief, in_cad):
    assert "until CAD's return is announced: 2" in str(chief.refused(Conflict, "drill.start"))
    announce(chief)
    chief.do("drill.start")


def test_dispatching_to_a_call_in_cad_returns_it_to_the_board_until_cad_is_updated(
    chief, board, in_cad, undo_last
):
    pending, _ = in_cad
    announce(chief)
    with chief.rolled_back():
        chief.dispatch(pending, "E2")
        undo_last()
        assert pending in Board().calls_in_cad()
    chief.dispatch(pending, "E2")
    assert (board.calls("active"), board.unit("E2", "status", "due")) == (
        [pending],
        ("dispatched", at("15:03")),
    )
    enter_into_cad(chief, pending, "900")
    assert board.calls_in_cad() == [*in_cad]


def test_a_late_note_on_a_call_in_cad_raises_an_alert(chief, board, in_cad, held):
    announce(chief)
    held("14:59", "card.note", card=in_cad[1], text="He has a rifle")
    assert "He has a rifle" in board.alert("conflict", in_cad[1])


@pytest.mark.parametrize("priority", ["", "high"])
def test_a_call_with_no_priority_sorts_with_urgent_calls_and_asks_for_a_priority(desk, board, priority):
    noise, arrest = desk.open(priority="3", time="-9"), desk.open(priority="0", time="-1")
    shots = desk.open(call_type="shots fired", priority=priority)
    assert board.calls("waiting") == [arrest, shots, noise]
    assert (board.dues(shots), "Priority?" in board.text(f"call-{shots}")) == ([at("15:02")], True)
    edit(desk, shots, "priority", "3")
    assert (board.calls("waiting")[-1], "Priority?" in board.text(f"call-{shots}")) == (shots, False)


@pytest.fixture
def call_types(desk):
    add_list_rows(
        "call-types", *({"code": c, "priority": p} for c, p in (("ROB", "1"), ("459", "2"), ("NOISE", "3")))
    )


def test_changing_the_call_type_lowers_a_default_priority_but_not_one_set_by_hand(desk, call_types):
    typed, edited, by_type = desk.open(priority="1"), desk.open(call_type="459"), desk.open(call_type="459")
    edit(desk, edited, "priority", "1")
    for card in (typed, edited, by_type):
        edit(desk, card, "call_type", "ROB")
        edit(desk, card, "call_type", "NOISE")
    assert [card["priority"] for card in desk.cards()] == ["1", "1", "3"]


def test_a_more_urgent_type_offers_to_raise_a_priority_set_by_hand(desk, board, call_types, undo_last):
    card = desk.open(priority="2")
    edit(desk, card, "call_type", "ROB")
    assert (desk.card(card)["priority"], "Raise to 1" in board.alert("raise", card)) == ("2", True)
    edit(desk, card, "priority", "1")
    assert not board.alert("raise", card)
    undo_last()
    assert board.alert("raise", card)
    desk.do("alert.resolve", card=card, kind="raise")
    assert (desk.card(card)["priority"], board.alert("raise", card)) == ("2", "")


def test_undoing_a_change_of_priority_restores_whether_it_was_set_by_hand(desk, call_types, undo_last):
    by_hand, by_type = desk.open(call_type="ROB", priority="1"), desk.open(call_type="NOISE")
    for card, wrong_priority, then in ((by_hand, "", "NOISE"), (by_type, "2", "ROB")):
        edit(desk, card, "priority", wrong_priority)
        undo_last()
        edit(desk, card, "call_type", then)
    assert [card["priority"] for card in desk.cards()] == ["1", "1"]


@pytest.mark.parametrize(
    ("status", "due"),
    [
        ("dispatched", "15:03"),
        ("en_route", "15:15"),
        ("arrived", "15:30"),
        ("transporting", "15:30"),
        ("at_hospital", "15:45"),
    ],
)
def test_every_status_has_a_timer_that_a_status_check_restarts(desk, board, set_clock, status, due):
    card = desk.open(priority="3")
    desk.dispatch(card, "M1")
    if status != "dispatched":
        desk.stamp(card, "M1", status)
    assert (board.unit("M1", "due"), board.dues(card)) == (at(due), [at(due)])
    set_clock(at("16:00"))
    desk.do("unit.check", unit="M1")
    assert board.unit("M1", "due") == at(due.replace("15:", "16:"))


def test_a_unit_on_scene_is_due_at_the_earliest_of_the_status_priority_and_stop_timers(desk, board):
    desk.open(unit="E1", priority="1")
    desk.open(unit="E2", priority="3", stop="yes")
    assert [board.unit(name, "due") for name in ("E1", "E2")] == [at("15:10"), at("15:05")]


def test_the_agency_sets_each_status_timer_by_its_name_on_screen(desk, board, tmp_path):
    card = desk.open()
    desk.dispatch(card, "E1")
    desk.do("unit.duty", unit="E2", duty="out")
    assert (Reference().status_minutes, board.unit("E2", "due")) == (DEFAULT_TIMERS, None)
    (tmp_path / "timers.csv").write_text("status,minutes\nDispatched,7\nOut of service,120\nOn scene,\n")
    command("load", "timers", tmp_path / "timers.csv")
    assert [board.unit(name, "due") for name in ("E1", "E2")] == [at("15:07"), at("17:00")]
    assert Reference().status_minutes["arrived"] is None


@pytest.mark.parametrize("order_label", ["Place in Waiting", "Order in Pending"])
def test_priorities_load_by_current_column_labels_and_by_those_of_version_0_1(agency, tmp_path, order_label):
    header = f"Priority,{order_label},Minutes waiting,Minutes between welfare checks"
    (tmp_path / "priorities.csv").write_text(f"{header}\nE,7,8,9\n")
    command("load", "priorities", tmp_path / "priorities.csv")
    priority = Reference().priorities["E"]
    assert (priority.rank, priority.waiting_minutes, priority.welfare_minutes) == (7, 8, 9)


def test_a_time_in_the_future_does_not_silence_a_timer(desk, board):
    pending, active = desk.open(priority="1", at=at("19:00")), desk.open()
    desk.dispatch(active, "E1", at=at("19:00"))
    assert (board.dues(pending), board.unit("E1", "due")) == ([at("15:02")], at("15:03"))


def test_a_call_whose_only_unit_is_taken_off_before_it_arrives_is_not_yet_answered(desk, board):
    card, other = desk.open(priority="2", time="1450"), desk.open()
    desk.dispatch(card, "E1")
    desk.dispatch(other, "E1", busy="reassign")
    assert ("Not yet answered" in board.text(f"call-{card}"), board.dues(card)) == (True, [at("14:55")])
    desk.do("unit.join", card=card, unit="E2", status="arrived")
    desk.stamp(card, "E2", "cleared")
    assert ("Units cleared" in board.text(f"call-{card}"), board.dues(card)) == (True, [at("15:05")])


def test_a_call_on_hold_is_a_card_marked_incomplete_on_every_board(desk, board):
    card = desk.do("card.open", narrative="Baby not breathing", incomplete="yes")["card"]
    assert all("Incomplete" in each.text(f"call-{card}") for each in (board, Board("wall", works=False)))
    assert board.dues(card) == [at("15:02")]
    desk.do("card.complete", card=card)
    assert "Incomplete" not in board.text(f"call-{card}")


def test_the_narrative_stays_on_the_row_beside_a_note(desk, board):
    card = desk.open(narrative="Man with a knife")
    desk.do("card.note", card=card, text="Second caller")
    assert "Man with a knife Note: Second caller" in board.text(f"call-{card}")


def test_changing_a_dispatched_calls_address_raises_an_alert_until_it_is_acknowledged(desk, board):
    card = desk.open("12 Alder St")
    edit(desk, card, "location", "14 Alder St")
    assert not board.alert("changed", card)
    desk.dispatch(card, "E1")
    edit(desk, card, "location", "41 Alder St")
    seen = Card.objects.get().alerts["changed"]["id"]
    edit(desk, card, "location", "43 Alder St")
    assert "tell E1 Location is now 43 Alder St (was 14 Alder St)." in board.alert("changed", card)
    assert "has changed since you looked" in str(
        desk.refused(Conflict, "alert.resolve", card=card, kind="changed", seen=seen)
    )
    desk.do("alert.resolve", card=card, kind="changed", seen=Card.objects.get().alerts["changed"]["id"])
    assert not board.alert("changed", card)


def test_undoing_a_change_raises_an_alert_only_if_the_unit_was_told_of_the_change(desk, board):
    card = desk.open("12 Alder St", unit="E1")
    for is_told in (False, True):
        editing = action("card.edit", card=card, field="location", was="12 Alder St", value="9 Elm Ct")
        desk.send(editing)
        if is_told:
            desk.do("alert.resolve", card=card, kind="changed")
        desk.do("undo", action=editing["id"])
        assert ("is now 12 Alder St (was 9 Elm Ct)" in board.alert("changed", card)) == is_told


def test_a_relay_is_told_of_changes_notes_and_a_cancellation_but_not_of_its_own_notes(desk):
    phone, card = Board("relay"), desk.open(relay="Hilltop")
    desk.do("card.note", card=card, text="My own note", relay="hilltop")
    assert not phone.alert("changed", card)
    edit(desk, card, "location", "9 Elm Ct")
    desk.do("card.note", card=card, text="Use the side door")
    assert "9 Elm Ct (was 12 Alder St). Note: Use the side door" in phone.alert("changed", card)
    desk.do("card.cancel", card=card)
    assert "This call is canceled" in phone.alert("changed", card)
    desk.do("alert.resolve", card=card, kind="changed")
    assert not phone.alert("changed", card)


def start_signal(desk, unit, location):
    starting = action("signal.start", card=(card := desk.open(location, unit=unit)))
    desk.send(starting)
    return card, starting["id"]


def script_to_broadcast(signal):
    row = Signal.objects.get(added_by=signal)
    return row.current_script if row.unread else ""


def test_a_new_address_updates_a_signal_script_or_offers_a_correction_once_it_is_broadcast(desk):
    card, signal = start_signal(desk, "E1", "Bank St")
    stale = script_to_broadcast(signal)
    edit(desk, card, "location", "Quay St")
    assert script_to_broadcast(signal) == stale.replace("Bank", "Quay")
    desk.refused(Conflict, "signal.read", signal=signal, script="start", words=stale)
    desk.do("signal.read", signal=signal, script="start", words=script_to_broadcast(signal))
    edit(desk, card, "location", "Mill Rd")
    assert script_to_broadcast(signal) == f"Correction. {stale.replace('Bank St', 'Mill Rd')}"
    desk.do("signal.read", signal=signal, script="skip")
    assert not script_to_broadcast(signal)
    desk.do("signal.lift", signal=signal, unit="E1")
    assert "at Mill Rd" in script_to_broadcast(signal)


def test_a_script_that_is_not_yet_broadcast_is_updated_when_the_other_signal_changes(desk):
    _, first = start_signal(desk, "E1", "Bank St")
    _, second = start_signal(desk, "E2", "Quay St")
    assert all("Both channels are closed" in script_to_broadcast(each) for each in (first, second))
    desk.do("signal.lift", signal=first, unit="E1")
    assert "All other traffic, move to channel 1" in script_to_broadcast(second)


def test_cards_of_one_outage_never_share_a_short_number(desk, set_clock):
    set_clock("2026-12-31T23:50:00-08:00")
    numbers = [desk.open(), desk.open()]
    set_clock("2027-01-01T00:01:00-08:00")
    numbers += [desk.open(), desk.open(time="2355"), desk.open()]
    assert numbers == ["M26-0001", "M26-0002", "M27-0003", "M26-0004", "M27-0005"]


def test_flags_of_one_kind_share_a_line_and_a_status_update_stays_small_with_many_units(desk, board):
    add_list_rows("units", {"call_sign": "E1"})
    card, sizes = desk.open(), []
    for count in range(1, 301):
        desk.dispatch(card, f"U{count:03}")
        if count in (10, 300):
            board.follow()
            desk.stamp(card, f"U{count:03}", "arrived")
            board.follow()
            sizes.append(len(board.last_frame))
    assert sizes[1] < min(sizes[0] + 50, 6000)
    assert flags.by_kind(flags.flags_of(queries.find(card), Reference())) == [
        "U001 is not in the agency's units. And 299 more like it."
    ]
    assert "+297" in board.text(f"call-{card}")
    edit(desk, card, "location", "9 Elm Ct")
    assert len(board.html(f"alert-changed-{card}")) < 1500


def test_an_address_alert_names_the_hazard_and_only_the_units_that_had_the_old_address(desk, board):
    add_list_rows("hazards", {"address": "9 Elm St", "text": "Guard dog"})
    card = desk.open(unit="E1")
    edit(desk, card, "location", "9 Elm St")
    desk.dispatch(card, "E2")
    alert = board.alert("changed", card)
    assert ("tell E1" in alert, "E2" in alert, "Hazard there: Guard dog." in alert) == (True, False, True)


@pytest.mark.parametrize(("closer", "is_told"), [({}, True), ({"relay": "Hilltop"}, False)])
def test_a_relay_is_told_when_dispatch_closes_its_call_with_a_unit_on_the_way(desk, board, closer, is_told):
    card = desk.open()
    desk.do("card.hand", card=card, to="Hilltop")
    desk.dispatch(card, "E1", relay="Hilltop")
    desk.close(card, **closer)
    assert ("This call is closed: at 12 Alder St. Tell E1." in board.alert("changed", card)) == is_told
