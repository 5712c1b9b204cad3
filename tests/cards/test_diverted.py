"""Marking a saved call as a diverted 911 call at radio level V."""

from dataclasses import replace

import pytest

from dispatchfallback.core.actions import Actor, Conflict, prepare, record
from tests.cards.test_radio import on_board
from tests.outages.work import declare
from tests.support.desk import action, at


@pytest.fixture
def card(chief):
    declare(chief, "radio", "5")
    chief.do("relay.post", relay="Hilltop")
    return chief.open(time="1400")


def mark(desk, card):
    marking = action("card.divert", card=card, diverted="yes")
    desk.send(marking)
    return marking["id"]


def holders(desk, card):
    return [each["to"] for each in desk.card(card)["handoffs"]]


@pytest.mark.parametrize("before", [[], ["Runner"]])
def test_the_call_goes_to_the_only_relay_and_undo_takes_it_back(chief, card, before):
    for position in before:
        chief.do("card.hand", card=card, to=position)
    marking = mark(chief, card)
    assert holders(chief, card) == [*before, "Hilltop"]
    assert "Needs a relay" not in on_board(f"call-{card}")
    chief.do("undo", action=marking)
    assert holders(chief, card) == [*before, "Hilltop", *(before or ["Dispatch"])]
    assert not chief.card(card)["diverted"]


def test_undo_does_not_take_a_call_that_the_relay_has_acknowledged(chief, card):
    marking = mark(chief, card)
    chief.do("card.receive", card=card)
    assert "Relay Hilltop has acknowledged" in str(chief.refused(Conflict, "undo", action=marking))
    assert chief.card(card)["diverted"]


def test_with_several_relays_the_dispatcher_is_told_to_choose(chief, card):
    chief.do("relay.post", relay="Quay")
    mark(chief, card)
    assert holders(chief, card) == []
    assert "Needs a relay" in on_board(f"call-{card}")


def test_a_closed_call_and_one_that_the_relay_has_are_only_marked(chief, card):
    handed = chief.open(relay="Hilltop")
    chief.close(card)
    mark(chief, card), mark(chief, handed)
    assert (holders(chief, card), holders(chief, handed)) == ([], ["Hilltop"])


@pytest.mark.parametrize(
    ("late", "time", "earlier", "expected"),
    [
        ("held", "14:10", {}, "Runner"),
        ("held", "14:30", {}, "Hilltop"),
        ("replayed", "14:30", {}, "Runner"),
        ("replayed", "14:30", {"routed": True}, "Hilltop"),
    ],
)
def test_a_late_mark_respects_newer_handoffs_and_its_receipt(chief, card, late, time, earlier, expected):
    chief.do("card.hand", card=card, to="Runner", time="1420")
    payload = action("card.divert", card=card, diverted="yes", at=at(time))
    marking, apply = prepare(payload, Actor(chief.user.username, ""), chief.user.held_roles)
    record(replace(marking, late=late, earlier=earlier), apply)
    assert holders(chief, card)[-1] == expected
