"""Late actions that contradict the board, and their replay from receipts after a restore."""

import itertools

import pytest

from cards import queries, questions
from cards.models import RejectedAction, Unit
from dispatchfallback.core.actions import Conflict, Invalid
from outages.models import Outage
from tests.support.board import Board
from tests.support.desk import action, add_list_rows, at


@pytest.fixture
def card(desk):
    """An open card to which E1 was dispatched at 14:00."""
    card = desk.open(at=at("13:55"))
    desk.dispatch(card, "E1", at=at("14:00"))
    return card


def closing(card):
    """Return the fields that a desk would send to close the card as it is now."""
    return {"card": card, "disposition": "GOA", "confirmed": questions.before_closing(queries.find(card))}


@pytest.mark.parametrize("closer_is_first", [True, False])
def test_a_unit_on_scene_after_another_desk_closed_its_call_stays_on_the_board(
    board, card, held, closer_is_first
):
    close = [("14:05", "card.close", closing(card))]
    work = [
        ("14:10", "unit.stamp", {"card": card, "unit": "E1", "stamp": "arrived", "was": None}),
        ("14:11", "card.note", {"card": card, "text": "He has a rifle"}),
    ]
    for time, kind, fields in close + work if closer_is_first else work + close:
        assert held(time, kind, **fields) == {"card": card}
    assert (board.calls("active"), board.unit("E1", "status", "due")) == ([card], ("arrived", at("14:20")))
    assert "He has a rifle" in board.alert("conflict", card)


@pytest.mark.parametrize("times", [("14:05", "14:06"), ("14:06", "14:05")])
def test_one_unit_sent_to_two_calls_is_an_alert_until_someone_resolves_it(desk, board, held, times):
    cards = [desk.open(at=at("14:00")) for _ in times]
    for card, time in zip(cards, times, strict=True):
        held(time, "unit.dispatch", card=card, unit="E1")
    assert board.calls("active") == cards
    assert "but the unit is also on #1 (12 Alder St)" in board.alert("conflict", cards[1])
    desk.close(cards[1])
    assert board.alert("conflict", cards[1])
    desk.do("alert.resolve", card=cards[1], kind="conflict")
    assert not board.alert("conflict", cards[1])


def test_choosing_which_call_a_unit_is_on_returns_the_other_to_pending(desk, board, held):
    first, second, third = (desk.open(at=at("14:00")) for _ in range(3))
    held("14:05", "unit.dispatch", card=first, unit="E1")
    held("14:06", "unit.dispatch", card=second, unit="E1")
    desk.refused(Invalid, "alert.resolve", card=second, kind="conflict", keep=third)
    desk.do("alert.resolve", card=second, kind="conflict", keep=second)
    assert (board.calls("active"), board.calls("waiting")) == ([second], [first, third])
    assert "Not yet answered" in board.text(f"call-{first}")
    assert desk.card(second)["flags"] == []
    assert not board.alert("conflict", second)


def test_a_reopened_call_names_the_units_that_closing_it_had_cleared(desk, board, card, held):
    desk.dispatch(card, "E2", at=at("14:01"))
    desk.close(card, at=at("14:05"))
    held("14:10", "unit.stamp", card=card, unit="E1", stamp="arrived", was=None)
    assert "Closing it cleared E1, E2, who may need to be warned" in board.alert("conflict", card)


def test_two_desks_that_agree_raise_no_alert(desk, board, card, held):
    for time in ("14:10", "14:11"):
        held(time, "unit.dispatch", card=card, unit="E2")
        held(time, "unit.stamp", card=card, unit="E1", stamp="arrived", was=None)
    held("14:20", "card.close", **closing(card))
    held("14:21", "card.note", card=card, text="Report to follow", knew_closed=True)
    assert (desk.times(card, "arrived"), desk.card(card)["closed"]) == ([at("14:10"), None], at("14:20"))
    assert not board.alert("conflict", card)


def test_a_late_note_on_a_closed_call_raises_an_alert(desk, board, card, held):
    desk.close(card, at=at("14:05"))
    held("14:10", "card.note", card=card, text="He has a rifle")
    assert "to this closed call: “Note: He has a rifle”" in board.alert("conflict", card)


def test_a_late_clear_is_overruled_by_a_later_status_check(desk, board, card, held):
    desk.do("timer.acknowledge", card=card, unit="E1", at=at("14:30"))
    held("14:20", "unit.stamp", card=card, unit="E1", stamp="cleared", was=None, disposition="GOA")
    assert (board.unit("E1", "status"), desk.card(card)["disposition"]) == ("dispatched", "")
    assert "The unit stays on the call" in board.alert("conflict", card)


@pytest.mark.parametrize(
    ("kind", "fields", "alert_text"),
    [
        ("card.edit", {"field": "priority", "was": "", "value": "0"}, "Priority: 0"),
        ("involved.save", {"kind": "person", "role": "Suspect", "description": "armed"}, "Suspect: armed"),
        ("card.note", {"text": "Shots heard"}, "Shots heard"),
    ],
)
def test_a_late_close_is_overruled_by_a_later_note_or_change(
    desk, board, card, held, kind, fields, alert_text
):
    desk.do(kind, card=card, at=at("14:30"), **fields)
    held("14:20", "card.close", **closing(card))
    assert (board.calls("active"), alert_text in board.alert("conflict", card)) == ([card], True)


def test_a_late_close_does_not_clear_a_unit_that_its_desk_did_not_know_of(desk, board, held):
    card = desk.open(at=at("14:00"))
    desk.dispatch(card, "ENGINE 5", at=at("14:01"))
    stale = closing(card)
    desk.dispatch(card, "5", at=at("14:02"))
    held("14:20", "card.close", **stale)
    assert "but 5 is dispatched" in board.alert("conflict", card)


def test_a_late_close_of_more_units_than_its_question_names_is_applied(desk, card, held):
    for count in range(15):
        desk.dispatch(card, f"U{count}", at=at("14:01"))
    held("14:20", "card.close", **closing(card))
    assert desk.card(card)["closed"] == at("14:20")


def test_a_late_disposition_does_not_replace_the_one_that_closed_the_call(desk, board, card, held):
    desk.close(card, "ARREST", at=at("14:30"))
    held("14:20", "unit.stamp", card=card, unit="E1", stamp="cleared", was=None, disposition="GOA")
    assert (desk.card(card)["disposition"], "GOA" in board.alert("conflict", card)) == ("ARREST", True)


def test_a_late_status_goes_to_the_assignment_that_the_unit_had_at_that_time(desk, board, card, held):
    first = queries.find(card).ordered_assignments[0].pk
    desk.stamp(card, "E1", "cleared", at=at("14:02"))
    desk.dispatch(card, "E1", at=at("14:03"))
    desk.stamp(card, "E1", "cleared", at=at("14:04"))
    held("14:10", "unit.stamp", card=card, unit="E1", assignment=first, stamp="arrived", was=None)
    assert (desk.times(card, "arrived"), board.unit("E1", "status")) == ([None, at("14:10")], "arrived")


def test_a_status_from_a_slightly_stale_screen_returns_the_unit_to_the_call(desk, board, card, undo_last):
    desk.close(card)
    desk.stamp(card, "E1", "arrived", was=None)
    assert (board.unit("E1", "status"), bool(board.alert("conflict", card))) == ("arrived", True)
    undo_last()
    assert (board.calls("active"), board.alert("conflict", card)) == ([], "")


def test_filling_in_a_missing_time_later_does_not_return_the_unit_to_the_call(desk, board, card):
    desk.close(card, at=at("14:30"))
    desk.stamp(card, "E1", "arrived", was=None, time="1410")
    assert (board.unit("E1", "status"), board.alert("conflict", card)) == ("available", "")


@pytest.mark.parametrize(("kind", "fields"), [("unit.busy", {}), ("unit.duty", {"duty": "off"})])
def test_a_late_status_does_not_replace_a_call_that_the_unit_has_taken_since(
    desk, board, card, held, kind, fields
):
    desk.close(card, at=at("14:30"))
    held("13:50", kind, unit="E1", **fields)
    assert board.unit("E1", "status") == "available"
    held("14:40", kind, unit="E1", **fields)
    assert board.unit("E1", "status") == fields.get("duty", "busy")


def test_a_late_crew_change_is_kept_even_if_its_duty_change_is_outdated(desk, board, held):
    desk.do("unit.duty", unit="E1", duty="out", at=at("14:30"))
    held("14:00", "unit.duty", unit="E1", duty="on", crew="Lee")
    assert board.unit("E1", "status", "details") == ("out", {"crew": "Lee"})


def test_a_late_unit_location_does_not_replace_a_later_one(desk, board, card, held):
    for unit, on in (("E1", {"card": card}), ("E2", {})):
        desk.do("unit.move", unit=unit, place="Rear alley", at=at("14:30"))
        held("14:20", "unit.move", unit=unit, place="Front door", **on)
        assert board.unit(unit, "place") == "Rear alley"


def test_an_emergency_is_the_only_late_unit_action_that_starts_a_new_outage(chief, held):
    chief.do("unit.duty", unit="E1")
    chief.do("outage.end")
    for kind in ("unit.check", "unit.busy", "unit.available"):
        held("15:00", kind, unit="E1", outage=1)
    assert Outage.objects.count() == 1
    held("15:00", "unit.emergency", unit="E1", outage=1)
    assert Board().unit("E1", "emergency") == at("15:00")


def test_undo_does_not_close_a_card_that_a_unit_has_since_been_sent_to(desk, card):
    desk.close(card)
    desk.send(reopening := action("card.reopen", card=card))
    desk.dispatch(card, "E2")
    desk.refused(Conflict, "undo", action=reopening["id"])


def test_undo_does_not_remove_a_unit_that_has_since_been_heard_from_on_the_call(desk, held):
    card = desk.open(at=at("14:00"))
    desk.send(sending := action("unit.dispatch", card=card, unit="E1", at=at("14:01")))
    held("14:10", "timer.acknowledge", card=card, unit="E1")
    desk.refused(Conflict, "undo", action=sending["id"])


def test_undo_does_not_move_a_units_later_time_to_another_unit(desk, card):
    desk.send(renaming := action("unit.rename", card=card, unit="E1", value="E2"))
    desk.stamp(card, "E2", "arrived")
    assert "E2 has been heard from" in str(desk.refused(Conflict, "undo", action=renaming["id"]))


def test_undo_does_not_return_a_unit_to_an_earlier_assignment_or_a_closed_card(desk, card):
    desk.send(clearing := action("unit.stamp", card=card, unit="E1", stamp="cleared"))
    desk.dispatch(card, "E1")
    desk.stamp(card, "E1", "cleared")
    assert "again" in str(desk.refused(Conflict, "undo", action=clearing["id"]))
    desk.dispatch(card, "E2")
    desk.send(removing := action("unit.remove", card=card, unit="E2"))
    desk.close(card)
    assert "has been closed" in str(desk.refused(Conflict, "undo", action=removing["id"]))


@pytest.fixture
def live(client, hand_in):
    """Send an action as a connected browser does, and keep its receipt."""

    def send(time, kind, /, **fields):
        sent = action(kind, at=at(time), **fields)
        answer = client.post("/actions", sent, "application/json").json()
        assert "errors" not in answer
        hand_in.receipts += [answer["receipt"]] if "receipt" in answer else []
        return answer | {"id": sent["id"]}

    return send


def replay_receipts(client, *batches):
    """Send each batch of receipts as after a restore, and check that nothing is left for review."""
    for receipts in batches:
        client.post("/held", {"receipts": receipts}, "application/json")
    assert [each.cause for each in RejectedAction.unreviewed()] == []


def test_a_whole_shift_is_rebuilt_from_receipts_after_a_restore(desk, client, hand_in, live):
    def state():
        return desk.cards(), list(
            Unit.objects.order_by("call_sign").values_list("call_sign", "state", "duty")
        )

    add_list_rows("units", {"call_sign": "E1"})
    with desk.rolled_back():
        live("14:00", "unit.busy", unit="E3", activity="Court", minutes=90)
        live("14:00", "unit.busy", unit="E1")
        live("14:01", "undo", action=live("14:01", "unit.check", unit="E1")["id"])
        live("14:01", "unit.available", unit="E1")
        card = live("14:02", "card.open", location="Main St", unit="E1", stop="yes", plate="4abc123")["card"]
        live(
            "14:03", "unit.join", card=card, unit="E2", confirmed="E2 is not on the board, and will be added."
        )
        live("14:04", "unit.move", unit="E2", place="Rear alley")
        live("14:05", "unit.emergency", unit="E1")
        live("14:06", "unit.emergency", unit="E1", over="yes")
        live("14:07", "unit.emergency", unit="E4", place="Pier 9")
        entry = live("14:08", "involved.save", card=card, kind="person", name="Lee")["id"]
        live("14:09", "involved.save", card=card, kind="person", name="Lee Madeup", entry=entry)
        tow = live("14:10", "involved.save", card=card, kind="tow", company="Ace")["id"]
        live("14:11", "involved.remove", card=card, entry=tow)
        live("14:12", "unit.stamp", card=card, unit="E1", stamp="transporting", destination="Jail", was=None)
        live("14:13", "unit.transport", card=card, unit="E1", start_mileage="48,213")
        edit = live("14:14", "card.edit", card=card, field="location", was="Main St", value="Elm St")
        live("14:15", "alert.resolve", card=card, kind="changed", seen=edit["id"])
        other = live("14:16", "card.open", location="Pier Rd", incomplete="yes")["card"]
        live("14:17", "card.complete", card=other)
        live("14:18", "card.cancel", card=other, reason="Called back", confirmed="")
        live("14:19", "shift.hand_over", to="Pat")
        expected = state()
    replay_receipts(client, hand_in.receipts, hand_in.receipts)
    assert state() == expected
    assert not Board().alert("changed", card)
    assert "to Pat" in Board().text("handovers")


@pytest.mark.parametrize(("closer_is_first", "is_reversed"), list(itertools.product([True, False], repeat=2)))
@pytest.mark.parametrize(
    ("kind", "fields"), [("unit.stamp", {"stamp": "arrived", "was": None}), ("timer.acknowledge", {})]
)
def test_a_conflict_has_the_same_result_after_a_restore(
    desk, client, hand_in, card, held, closer_is_first, is_reversed, kind, fields
):
    steps = [("14:05", "card.close", closing(card)), ("14:10", kind, {"card": card, "unit": "E1", **fields})]
    with desk.rolled_back():
        for time, step_kind, step_fields in steps if closer_is_first else reversed(steps):
            held(time, step_kind, **step_fields)
        expected = Board().unit("E1", "status")
    replay_receipts(client, *([each] for each in hand_in.receipts[:: -1 if is_reversed else 1]))
    board = Board()
    assert (board.calls("active"), board.unit("E1", "status")) == ([card], expected)
    assert board.alert("conflict", card)


def test_a_replayed_emergency_never_takes_the_number_of_a_call_not_yet_replayed(desk, client, hand_in, live):
    with desk.rolled_back():
        card = live("14:00", "card.open", location="Main St", unit="E1")["card"]
        live("14:05", "unit.emergency", unit="E1")
    replay_receipts(client, hand_in.receipts[1:], hand_in.receipts[:1])
    assert [(each["number"], each["location"]) for each in desk.cards()] == [(card, "Main St")]
    assert Board().unit("E1", "emergency") == at("14:05")


def test_two_addresses_for_one_call_raise_a_conflict_that_offers_both(
    desk, client, hand_in, board, card, held
):
    with desk.rolled_back():
        for time, value in (("14:05", "1131 Elm St"), ("14:06", "1115 Elm St"), ("14:07", "1131 elm st")):
            edit = {"card": card, "field": "location", "was": "12 Alder St", "value": value}
            assert held(time, "card.edit", **edit) == {"card": card}
    replay_receipts(client, hand_in.receipts)
    alert_text = board.alert("conflict", card)
    assert "changed the location to “1115 Elm St”, but another desk changed it to “1131 Elm St”" in alert_text
    assert (alert_text.count("while offline, Desk 4 changed"), desk.card(card)["location"]) == (
        1,
        "1131 Elm St",
    )
    desk.refused(Invalid, "alert.resolve", card=card, kind="conflict", use="priority")
    desk.do("alert.resolve", card=card, kind="conflict", use="location")
    assert (desk.card(card)["location"], board.alert("conflict", card)) == ("1115 Elm St", "")
    assert "Location is now 1115 Elm St" in board.alert("changed", card)


def test_a_conflict_alert_stays_until_every_disputed_field_is_resolved(desk, board, card, held):
    for field in ("caller_name", "caller_phone"):
        desk.do("card.edit", card=card, field=field, was="", value="1")
        held("14:05", "card.edit", card=card, field=field, was="", value="2")
    for field, has_alert in (("caller_name", True), ("caller_phone", False)):
        desk.do("alert.resolve", card=card, kind="conflict", use=field)
        assert (desk.card(card)[field], bool(board.alert("conflict", card))) == ("2", has_alert)


def test_narrative_text_from_two_offline_desks_is_all_kept(desk, held):
    card = desk.open(narrative="Man down.", at=at("14:00"))
    for more in ("Breathing.", "Has a knife."):
        held("14:05", "card.edit", card=card, field="narrative", was="Man down.", value=f"Man down. {more}")
    stored = desk.card(card)
    assert (stored["narrative"], stored["notes"][0]["text"]) == ("Man down. Breathing.", "Has a knife.")


def test_an_overruled_close_names_the_units_that_may_have_left(desk, board, card, held):
    stale = closing(card)
    desk.do("card.note", card=card, text="Fight again", at=at("14:30"))
    held("14:20", "card.close", **stale)
    assert "Still shown on the call: E1. Ask whether they have left" in board.alert("conflict", card)


def test_a_canceled_call_that_a_late_action_reopens_loses_its_canceled_disposition(desk, board, card, held):
    desk.do("card.cancel", card=card, at=at("14:05"))
    held("14:10", "unit.stamp", card=card, unit="E1", stamp="arrived", was=None)
    assert ("closed as CANCELED" in board.alert("conflict", card), desk.card(card)["disposition"]) == (
        True,
        "",
    )
