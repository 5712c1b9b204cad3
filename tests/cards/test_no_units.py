"""Code 10: the broadcast, the units' answers, and how it ends."""

import pytest

from cards import history, queries
from cards.models import Card
from dispatchfallback.core.actions import Conflict, Invalid
from outages.models import Outage
from outages.queries import log_of
from tests.support.desk import action, at
from tests.support.pages import html_of


@pytest.fixture
def noise(desk):
    return desk.open("9 Heron Ct", call_type="NOISE", priority="4", unit="1A12")


@pytest.fixture
def card(desk, noise):
    card = desk.open("Bank St", call_type="ROBBERY", priority="1")
    desk.do("card.broadcast", card=card)
    return card


def logged():
    return [sentence for _, sentence in log_of(Outage.objects.get())]


def answers_on(card):
    return [(each["unit"], each["location"]) for each in Card.objects.get(number=card).answers]


def test_answers_are_in_the_alert_the_card_its_history_and_the_log(desk, card, board, client):
    assert "Code 10 for 2 No answers" in board.alert("no_units", card)
    desk.do("card.answer", card=card, unit="1a12", location="Mill Rd")
    desk.do("card.answer", card=card, unit="1A14")
    desk.do("card.answer", card=card, unit="1A12", location="5th and Main")
    assert "Send 1A12 · 5th and Main · leaves #1 NOISE Send 1A14" in board.alert("no_units", card)
    client.force_login(desk.user)
    assert "<b>1A12</b> 5th and Main" in html_of(
        client.get(f"/cards/{card}/", headers={"HX-Request": "true"})
    )
    sentences = [
        "Broadcast: All units: Code 10. ROBBERY at Bank St. Any unit that can respond, give your location.",
        "1A12 answered Code 10 from Mill Rd",
        "1A14 answered Code 10 with no location",
        "1A12 answered Code 10 from 5th and Main",
    ]
    assert logged() == [f"{sentence} ({card})" for sentence in sentences]
    events = reversed(history.events_of(queries.find(card)))
    assert [line for event in events for line in event.lines][-4:] == sentences


@pytest.mark.parametrize(
    ("kind", "fields", "reason"),
    [
        ("unit.dispatch", {"unit": "1A14"}, "1A14 was dispatched"),
        ("unit.join", {"unit": "1A14"}, "1A14 took the call"),
        ("card.cancel", {}, "the call was closed"),
        ("card.attach", {"other": "M26-0001"}, "the call was closed"),
        ("card.end_broadcast", {"reason": "County is sending one"}, "County is sending one"),
    ],
)
def test_the_code_ends_once_and_an_undo_puts_it_back(desk, card, board, undo_last, kind, fields, reason):
    desk.do("card.note", card=card, text="Still waiting")
    desk.do(kind, card=card, **fields)
    assert (board.alert("no_units", card), logged()[1:]) == ("", [f"Code 10 ended: {reason} ({card})"])
    undo_last()
    assert "Code 10 for 2" in board.alert("no_units", card)
    assert logged()[2:] == [f"Code 10 is in effect again ({card})"]


def test_one_press_takes_a_unit_off_only_the_call_that_it_answered_from(desk, card, noise, board):
    desk.do("card.answer", card=card, unit="1A12", location="Mill Rd")
    assert f'data-leaves="{noise}"' in board.html(f"alert-no_units-{card}")
    with desk.rolled_back():
        desk.dispatch(desk.open(priority="1"), "1A12", busy="reassign")
        assert "busy" in desk.refused(Conflict, "unit.dispatch", card=card, unit="1A12", leaves=noise).errors
    desk.dispatch(card, "1A12", leaves=noise)
    assert (desk.times(noise, "cleared"), desk.times(card, "dispatched")) == ([at("15:00")], [at("15:00")])
    assert answers_on(card) == [("1A12", "Mill Rd")]


def test_the_code_is_suggested_again_if_its_unit_is_taken_away(desk, card, noise, board):
    assert "No unit free" not in board.text(f"call-{card}")
    desk.dispatch(card, "1A14")
    desk.dispatch(noise, "1A14", busy="reassign")
    assert ("No unit free" in board.text(f"call-{card}"), board.alert("no_units", card)) == (True, "")


def test_the_alert_follows_a_change_of_address(desk, card, board):
    board.follow()
    desk.do("card.edit", card=card, field="location", was="Bank St", value="Quay St")
    assert "ROBBERY Quay St" in board.alert("no_units", card)


def test_undoing_an_answer_leaves_the_others(desk, card):
    desk.do("card.answer", card=card, unit="1A12", location="Mill Rd")
    desk.send(mistake := action("card.answer", card=card, unit="1A12", location="Wrong St"))
    desk.do("card.answer", card=card, unit="1A14", location="Pier Rd")
    desk.do("undo", action=mistake["id"])
    assert answers_on(card) == [("1A12", "Mill Rd"), ("1A14", "Pier Rd")]
    assert logged()[-1] == f"Undone: 1A12 answered Code 10 from Wrong St ({card})"


def test_an_answer_needs_a_unit_and_a_call_that_was_broadcast(desk, card, noise):
    desk.refused(Invalid, "card.answer", card=card, location="Mill Rd")
    assert "has not been broadcast" in str(desk.refused(Conflict, "card.answer", card=noise, unit="1A14"))
    desk.close(card)
    assert "is closed" in str(desk.refused(Conflict, "card.answer", card=card, unit="1A14"))
    desk.refused(Conflict, "card.end_broadcast", card=card)


def test_a_broadcast_that_arrives_after_its_dispatch_is_logged_but_not_in_effect(desk, held, board):
    card = desk.open(at=at("14:00"))
    desk.dispatch(card, "1A14", at=at("14:02"))
    held("14:01", "card.broadcast", card=card)
    assert (len(logged()), board.alert("no_units", card)) == (1, "")
