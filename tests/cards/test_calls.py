import pytest

from cards.vocabulary import CALL_FIELDS
from dispatchfallback.core.actions import Conflict, Invalid
from outages.models import Outage
from tests.support.desk import at


@pytest.mark.parametrize("field", CALL_FIELDS)
def test_any_one_field_opens_a_card(desk, field):
    assert desk.card(desk.do("card.open", **{field: " x "})["card"])[field] == "x"


def test_the_first_card_starts_an_undeclared_outage_and_the_next_joins_it(desk):
    desk.open(), desk.open()
    outage = Outage.objects.get()
    assert (outage.is_open, outage.declared, outage.cards.count()) == (True, None, 2)


def test_a_card_has_the_published_shape(desk):
    card = desk.open(call_type="ALARM", priority=2, at=at("14:05:09"))
    desk.dispatch(card, " 1a12 ", at=at("14:05:40"))
    unit = dict.fromkeys(("en_route", "arrived", "transporting", "at_hospital", "cleared"))
    assert (
        desk.card(card).items()
        >= {
            "number": "M26-0001",
            "external_id": None,
            "call_type": "ALARM",
            "priority": "2",
            "location": "12 Alder St",
            "caller_name": "",
            "caller_phone": "",
            "narrative": "",
            "received": at("14:05:09"),
            "closed": None,
            "disposition": "",
            "report_number": None,
            "notes": [],
            "flags": [],
            "units": [{"unit": "1A12", "dispatched": at("14:05:40"), **unit}],
        }.items()
    )


def test_fault_13_a_late_paper_card_sorts_by_received_time_and_keeps_its_entry_time(desk, client):
    live, paper = desk.open("Live St"), desk.open("Paper St", time="0915")
    assert [(card["number"], card["received"], card["entered"]) for card in desk.cards()] == [
        (paper, at("09:15"), at("15:00")),
        (live, at("15:00"), at("15:00")),
    ]
    client.force_login(desk.user)
    for path in ("/", "/exports/catchup.txt"):
        text = client.get(path).text
        assert text.index("Paper St") < text.index("Live St")
    assert "entered 15:00:00" in client.get(f"/cards/{paper}/").text


def test_closing_clears_only_the_units_still_on_it(desk):
    card = desk.open(at=at("14:00"))
    desk.dispatch(card, "E1", at=at("14:01"))
    desk.dispatch(card, "E2", at=at("14:02"))
    desk.stamp(card, "E1", "cleared", at=at("14:10"))
    desk.close(card, at=at("14:20"))
    assert desk.times(card, "cleared") == [at("14:10"), at("14:20")]
    assert desk.card(card)["closed"] == at("14:20")
    assert "closed already" in str(desk.refused(Conflict, "card.close", card=card))


def test_a_close_is_a_conflict_if_a_unit_was_sent_since(desk):
    card = desk.open(at=at("14:00"))
    desk.dispatch(card, "E1", at=at("14:30"))
    assert "E1 was sent" in str(desk.refused(Conflict, "card.close", card=card, at=at("14:20")))
    assert desk.card(card)["closed"] is None


def test_a_reopened_card_takes_units_again_and_leaves_the_old_ones_cleared(desk):
    card = desk.open()
    desk.dispatch(card, "E1")
    desk.close(card)
    assert "Reopen" in str(desk.refused(Conflict, "unit.dispatch", card=card, unit="E2"))
    desk.do("card.reopen", card=card)
    desk.refused(Conflict, "card.reopen", card=card)
    desk.dispatch(card, "E2")
    assert desk.times(card, "cleared") == [at("15:00"), None]


def test_an_action_must_name_a_card_of_its_own_outage(desk):
    card = desk.open()
    assert "no card M26-0099" in str(desk.refused(Invalid, "card.note", card="M26-0099", text="x"))
    assert "belongs to outage 1" in str(desk.refused(Invalid, "card.note", card=card, text="x", outage=2))
