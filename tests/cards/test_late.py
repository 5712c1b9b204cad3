"""Actions that a browser saved while offline, or that a restore lost."""

import itertools

import pytest
from django.test import Client

from cards.models import RejectedAction
from dispatchfallback.core.actions import Conflict
from dispatchfallback.core.models import JournalEntry
from tests.support.desk import action, at, create_user
from tests.support.pages import html_of


def test_an_offline_card_is_saved_once_with_its_own_time_and_found_by_its_label(desk, hand_in, client):
    sent = action("card.open", location="12 Alder St", at=at("14:00"))
    (card,) = {hand_in(sent, label="K1")["card"] for _ in range(2)}
    assert [(each["received"], each["entered"]) for each in desk.cards()] == [(at("14:00"), at("15:00"))]
    assert JournalEntry.objects.last().position == "Desk 4"
    assert card in client.get("/cards/?q=K1").text


@pytest.mark.parametrize(
    ("busy", "other_sent", "is_stacked"),
    [("", "13:00", True), ("reassign", "14:30", True), ("reassign", "13:00", False)],
)
def test_an_offline_dispatch_of_a_unit_on_another_call_is_stacked_and_flagged(
    desk, hand_in, busy, other_sent, is_stacked
):
    other, card = desk.open(at=at("12:00")), desk.open(at=at("12:00"))
    desk.dispatch(other, "E1", at=at(other_sent))
    hand_in(action("unit.dispatch", card=card, unit="E1", busy=busy, at=at("14:00")))
    assert desk.times(card, "dispatched") == [at("14:00")]
    assert desk.times(other, "cleared") == [None if is_stacked else at("14:00")]
    assert desk.card(card)["flags"] == (["stacked"] if is_stacked else [])
    desk.do("time.correct", card=card, unit="E1", stamp="dispatched", was=at("14:00"), value="1400")
    assert desk.card(card)["flags"] == []


def test_a_stacked_flag_and_a_label_come_back_after_a_restore(desk, hand_in, client):
    desk.open()
    with desk.rolled_back():
        desk.dispatch("M26-0001", "E1")
        card = hand_in(action("card.open", location="Quarry Rd"), label="K1")["card"]
        hand_in(action("unit.dispatch", card=card, unit="E1"))
    client.post("/held", {"receipts": hand_in.receipts}, "application/json")
    assert desk.card(card)["flags"] == ["stacked"]
    assert card in client.get("/cards/?q=K1").text


def test_an_unreadable_time_does_not_keep_an_offline_call_off_the_board(desk, hand_in, client):
    card = hand_in(action("card.open", location="Quarry Rd", time="2460", at=at("14:00")))["card"]
    assert (desk.card(card)["received"], desk.card(card)["flags"]) == (at("14:00"), ["ambiguous_time"])
    assert "typed as “2460”" in client.get(f"/cards/{card}/").text


def test_an_offline_acknowledgment_of_an_acknowledged_handoff_needs_no_review(desk, hand_in):
    card = desk.open()
    desk.do("card.hand", card=card, to="EOC dispatcher")
    assert [hand_in(action("card.receive", card=card)) for _ in range(2)] == [{"card": card}] * 2


@pytest.mark.parametrize("order", ["held", "held corrected", "corrected held", "corrected"])
def test_a_restore_loses_nothing_that_went_through_review(desk, hand_in, client, order):
    opening = action("card.open", location="Quarry Rd", at=at("14:00"))
    with desk.rolled_back():
        hand_in(opening, username="dana", label="K1")
        hand_in(action("unit.dispatch", card=opening["id"], unit="E1", at=at("14:01")), username="dana")
        page = client.post("/held/", {"store": RejectedAction.objects.first().pk}, follow=True)
        expected = desk.cards()
    kept = {"held": hand_in.receipts, "corrected": [each["receipt"] for each in page.context["receipts"]]}
    for name in order.split():
        client.post("/held", {"receipts": kept[name]}, "application/json")
    waiting = RejectedAction.objects.filter(outcome="").count()
    assert (desk.cards(), waiting) == ((expected, 0) if "corrected" in order else ([], 2))
    if "corrected" in order:
        assert "dana, Desk 4, saved after review by dispatcher" in html_of(client.get("/cards/M26-0001/"))


def test_a_rejected_action_waits_for_review_and_can_be_corrected_or_dismissed(desk, chief, hand_in, client):
    opening = action("card.open", location="Quarry Rd", priority="high" * 20, at=at("14:00"))
    closed = desk.open()
    desk.close(closed)
    steps = [
        opening,
        action("card.note", card=opening["id"], text="Two cars"),
        action("card.close", card=closed, disposition="GOA"),
    ]
    assert [hand_in(each) for each in steps * 2] == [{"review": True}] * 6
    assert "Late entries to review: 3, including 1 call not on the board" in html_of(client.get("/"))
    assert "to review: 3" in str(chief.refused(Conflict, "outage.end"))
    assert opening["id"] not in client.get("/held/").text
    assert "Priority: This has 80 characters" in client.get("/held/").text
    call, _, closing = RejectedAction.objects.values_list("pk", flat=True)
    assert 'value="later' in client.post("/held/", {"store": call, "priority": "later" * 20}).text
    for posted in ({"store": call, "priority": "1"}, {"settle": closing, "why": "Told by radio"}):
        assert client.post("/held/", posted).status_code == 302
    card = desk.card(opening["id"])
    assert (card["received"], card["priority"], card["notes"][0]["text"]) == (at("14:00"), "1", "Two cars")
    assert "Late entries to review:" not in html_of(client.get("/"))
    client.force_login(chief.user)
    assert all(
        text in client.get("/review/1/").text
        for text in ("Told by radio", "The call for this entry had not been")
    )


@pytest.mark.parametrize(
    "more", [{"username": "night shift"}, {"lineage": "another"}, {"epoch": "older", "is_real": False}]
)
def test_an_action_from_another_user_or_database_always_goes_to_review(desk, hand_in, more):
    assert hand_in(action("card.open", location="Quarry Rd"), **more) == {"review": True}
    assert (desk.cards(), RejectedAction.objects.get().username) == ([], more.get("username", "dispatcher"))


def test_offline_actions_follow_their_card_into_the_next_outage_or_stay_in_their_drill(chief, hand_in):
    chief.do("log.write", text="An outage")
    chief.do("outage.end")
    drill = chief.do("drill.start")["outage"]
    chief.do("drill.end")
    assert hand_in(action("card.open", location="Drill St", outage=drill), is_real=False) == {
        "card": "DRILL-0001"
    }
    opening = action("card.open", location="Quarry Rd", outage=1)
    hand_in(opening)
    hand_in(action("unit.dispatch", card=opening["id"], unit="E1", outage=1))
    assert (chief.card(opening["id"])["outage"], len(chief.card(opening["id"])["units"])) == (3, 1)


@pytest.mark.parametrize(
    "sent", [{}, {"id": 7, "type": "card.open", "location": "a\0b"}, {"type": ["x"], "at": {}}]
)
def test_a_malformed_action_goes_to_review_instead_of_blocking_the_queue(hand_in, client, sent):
    assert hand_in(sent) == {"review": True}
    assert client.get("/held/").status_code == 200


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_three_desks_receipts_rebuild_a_card_in_whatever_order_they_return(desk, client, order):
    desks, receipts = [Client() for _ in range(3)], [[], [], []]
    for index, browser in enumerate(desks):
        browser.force_login(create_user("dispatcher", f"desk{index}"))
    client.force_login(desk.user)

    def do(index, kind, time, **fields):
        answer = desks[index].post("/actions", action(kind, at=at(time), **fields), "application/json").json()
        receipts[index].append(answer["receipt"])
        return answer["card"]

    with desk.rolled_back():
        desk.open()
        card = do(0, "card.open", "14:00", location="Quarry Rd", outage=1)
        do(1, "unit.dispatch", "14:01", card=card, unit="E1", outage=1)
        do(2, "unit.stamp", "14:05", card=card, unit="E1", stamp="arrived", was="")
        do(1, "card.note", "14:06", card=card, text="Two cars")
        do(2, "report.issue", "14:07", card=card)
        do(2, "unit.stamp", "14:20", card=card, unit="E1", stamp="cleared", was="")
        do(0, "card.close", "14:30", card=card, disposition="RPT")
        expected = desk.card(card)
    for index in (*order, *order):
        client.post(
            "/held", {"receipts": [*receipts[index], receipts[index][0] + "forged"]}, "application/json"
        )
    assert desk.cards() == [expected]
    assert not RejectedAction.objects.filter(outcome="").exists()
    assert desk.open() == "M26-0003"
