import pytest

from cards import search
from cards.fields import CALL_FIELDS
from cards.models import Card
from dispatchfallback.core.actions import Conflict, Invalid
from outages.models import Outage
from tests.support.desk import add_list_rows, at
from tests.support.pages import html_of


@pytest.mark.parametrize("field", CALL_FIELDS)
def test_any_one_field_opens_a_card(desk, field):
    assert desk.card(desk.do("card.open", **{field: " x "})["card"])[field] == "x"


def test_the_first_card_starts_an_undeclared_outage_and_the_second_card_joins_it(desk):
    desk.open(), desk.open()
    outage = Outage.objects.get()
    assert (outage.is_open, outage.declared, outage.cards.count()) == (True, None, 2)


def test_a_card_has_the_documented_json_fields(desk):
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


def test_a_late_paper_card_sorts_by_received_time_and_keeps_its_entry_time(desk, client):
    live, paper = desk.open("Live St"), desk.open("Paper St", time="0915")
    assert [(card["number"], card["received"], card["entered"]) for card in desk.cards()] == [
        (paper, at("09:15"), at("15:00")),
        (live, at("15:00"), at("15:00")),
    ]
    client.force_login(desk.user)
    for path in ("/", "/exports/catchup.txt"):
        text = client.get(path).text
        assert text.index("Paper St") < text.index("Live St")
    assert "BACKDATED: entered at 15:00:00" in html_of(client.get(f"/cards/{paper}/"))


def test_closing_clears_only_the_units_still_on_it(desk):
    card = desk.open(at=at("14:00"))
    desk.dispatch(card, "E1", at=at("14:01"))
    desk.dispatch(card, "E2", at=at("14:02"))
    desk.stamp(card, "E1", "cleared", at=at("14:10"))
    desk.close(card, at=at("14:20"))
    assert desk.times(card, "cleared") == [at("14:10"), at("14:20")]
    assert desk.card(card)["closed"] == at("14:20")
    assert "already closed" in str(desk.refused(Conflict, "card.close", card=card))


def test_a_close_is_refused_if_a_unit_was_dispatched_after_its_time(desk):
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


def test_priority_and_district_come_from_the_lists_unless_a_person_chose_them(desk):
    add_list_rows(
        "call-types",
        {"code": "459", "description": "Burglary", "priority": "2"},
        {"code": "211", "priority": "1"},
    )
    add_list_rows(
        "streets", {"name": "ALDER ST", "district": "North"}, {"name": "MAIN ST", "district": "North / South"}
    )
    from_lists, chosen = (
        desk.open(call_type="burglary"),
        desk.open("1 Main St", call_type="459", priority="4"),
    )
    assert [(c["call_type"], c["priority"], c["district"]) for c in desk.cards()] == [
        ("459", "2", "North"),
        ("459", "4", ""),
    ]
    for card in (from_lists, chosen):
        desk.do("card.edit", card=card, field="call_type", was="459", value="211")
    assert [card["priority"] for card in desk.cards()] == ["1", "4"]


def test_unknown_codes_are_flagged_only_where_there_is_a_list(desk):
    card = desk.open(call_type="odd")
    desk.dispatch(card, "e9")
    assert desk.card(card)["flags"] == []
    add_list_rows("call-types", {"code": "459"})
    add_list_rows("units", {"call_sign": "E1"})
    assert desk.card(card)["flags"] == ["unknown_call_type", "unknown_unit"]
    add_list_rows("call-types", {"code": "ODD"})
    add_list_rows("units", {"call_sign": "E9"})
    assert desk.card(card)["flags"] == []


def test_two_desks_cannot_both_copy_one_call_from_cad(desk):
    desk.do("card.carry", cad_number="p881")
    assert "as M26-0001" in str(desk.refused(Conflict, "card.carry", cad_number="P881"))


def test_an_attached_call_leaves_the_board_until_it_is_unlinked(desk):
    main, second = desk.open(), desk.open()
    desk.do("card.attach", card=second, other="#1", outage=1)
    assert [desk.card(second)[key] for key in ("attached_to", "closed", "flags")] == [main, at("15:00"), []]
    desk.refused(Conflict, "card.attach", card=main, other=second)
    desk.refused(Invalid, "card.attach", card=main, other=main)
    desk.do("card.unlink", card=main, other=second)
    assert [desk.card(second)[key] for key in ("attached_to", "closed")] == [None, None]
    desk.refused(Conflict, "card.unlink", card=main, other=second)


def test_attaching_leaves_a_call_open_if_the_main_card_is_closed_or_it_has_a_unit(desk):
    done, waiting, main, active = (desk.open() for _ in range(4))
    desk.close(done)
    desk.dispatch(active, "E1")
    desk.do("card.attach", card=waiting, other=done)
    desk.do("card.attach", card=active, other=main)
    desk.do("card.link", card=main, other=waiting)
    assert [bool(card["closed"]) for card in desk.cards()] == [True, False, False, False]
    assert desk.card(waiting)["linked"] == [main]


@pytest.mark.parametrize(
    "query",
    ["alder 12", "ALDER STREET", "nguyen", "5550142", "(555) 0142", "e7", "keyholder", "#1", "m26-0001"],
)
def test_search_finds_a_card_by_anything_on_it(desk, query):
    card = desk.open(caller_name="Nguyễn", caller_phone="555-0142")
    desk.open("9 Heron Ct")
    desk.dispatch(card, "E7")
    desk.do("card.note", card=card, text="Keyholder is coming")
    assert [each.number for each in search.matching(Card.objects.all(), query)] == [card]


def test_a_more_urgent_duplicate_raises_the_priority_of_the_main_card(desk):
    main = desk.open(call_type="NOISE", priority="4")
    desk.do(
        "card.attach",
        card=desk.open(call_type="ROBBERY", priority="01 - Emergency", narrative="Gun"),
        other=main,
    )
    assert desk.card(main)["priority"] == "01 - Emergency"
    assert desk.card(main)["notes"][0]["text"] == "Also reported (#2): ROBBERY · Gun"
