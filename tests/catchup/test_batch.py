import pytest

from catchup import bundles
from dispatchfallback.core import journal
from outages.queries import open_outage
from tests.support.desk import at


def text_of(agency):
    return bundles.text_file(bundles.current_bundle(agency, open_outage())).decode()


@pytest.fixture
def commands(agency):
    def commands():
        lines = text_of(agency).splitlines()
        found = [line for line in lines if line and not line.startswith("#")]
        assert all(line.startswith(("CU, ", "CH, ", "MR, ")) for line in found)
        return found

    return commands


def test_the_first_unit_dispatched_gets_a_cu_line_and_the_others_get_ch_lines(desk, commands):
    card = desk.open(at=at("14:00:05"))
    desk.dispatch(card, "LATE", at=at("14:03"))
    desk.dispatch(card, "Z1", at=at("14:01"))
    desk.dispatch(card, "A1", at=at("14:01"))
    for stamp, time in (("en_route", "14:02"), ("arrived", "14:06"), ("cleared", "14:10")):
        desk.stamp(card, "Z1", stamp, at=at(time))
    desk.close(card, "Fire", at=at("14:30"))
    head = journal.head()
    assert commands() == [
        "CU, Z1, 260302140005, 140100, 140200, 140600, 141000, Fire",
        "CH, A1, 140100, , , 143000",
        "CH, LATE, 140300, , , 143000",
    ]
    assert journal.head() == head


def test_a_time_on_another_day_carries_its_date(desk, commands):
    card = desk.open(at="2026-03-01T23:56:26-08:00")
    desk.dispatch(card, "95", at="2026-03-02T07:56:43Z")
    desk.close(card, at=at("00:50:04"))
    assert commands() == ["CU, 95, 260301235626, 235643, , , 260302005004, REPORT"]


def test_an_open_card_gets_an_mr_line_and_a_card_with_no_unit_gets_an_empty_slot(desk, commands):
    active, unsent = desk.open(at=at("14:00")), desk.open(at=at("13:00"))
    desk.dispatch(active, "E1", at=at("14:01"))
    desk.dispatch(active, "E2", at=at("14:02"))
    desk.close(unsent, "CANCELED", at=at("13:05"))
    assert commands() == [
        "CU, , 260302130000, , , , 130500, CANCELED",
        "MR, 260302140000, 140100, , , ",
        "CH, E2, 140200, , , ",
    ]


@pytest.mark.parametrize("mark", ["\n", "\r", "\x0b", "\x85", "\u2028", "\x1b", "\t"])
def test_no_text_can_add_a_slot_or_a_line(desk, commands, mark):
    text = f"A,B{mark}CU, X"
    card = desk.open(text, narrative=text, call_type=text)
    desk.do("card.note", card=card, text=text)
    desk.dispatch(card, text)
    desk.close(card, text)
    assert commands() == ["CU, A B CU X, 260302150000, 150000, , , 150000, A B CU X"]


def test_calls_in_the_repeated_hour_of_daylight_saving_are_exported_in_true_order(desk, agency, commands):
    desk.close(desk.open(at="2025-11-02T01:30:00-08:00"), "SECOND", at="2025-11-02T01:40:00-08:00")
    desk.close(desk.open(at="2025-11-02T01:30:00-07:00"), "FIRST", at="2025-11-02T01:10:00-08:00")
    assert commands() == [
        "CU, , 251102013000, , , , 011000, FIRST",
        "CU, , 251102013000, , , , 014000, SECOND",
    ]
    assert [card["flags"] for card in desk.cards()] == [[], []]
    assert "In true order: 01:30:00 PDT, 01:10:00 PST" in text_of(agency)


def test_an_officer_initiated_call_has_no_dispatch_time_and_that_officer_is_primary(desk, commands):
    card = desk.open(unit="1A12", at=at("14:00"))
    desk.dispatch(card, "1A14", at=at("14:00"))
    desk.close(card, at=at("14:30"))
    assert commands() == [
        "CU, 1A12, 260302140000, , , 140000, 143000, REPORT",
        "CH, 1A14, 140000, , , 143000",
    ]
    assert desk.card(card)["flags"] == []
    desk.do("unit.primary", card=card, unit="1A14")
    assert [line[:8] for line in commands()] == ["CU, 1A14", "CH, 1A12"]


def test_a_call_that_cad_already_has_is_amended_and_no_time_is_guessed(desk, agency, commands):
    card = desk.do("card.carry", cad_number="881", units="E1", status="arrived", time="1340")["card"]
    desk.close(card)
    assert commands() == ["MR, 260302134000, , , , 150000"]
    assert desk.card(card)["flags"] == []
    assert desk.card(desk.do("card.carry", cad_number="882")["card"])["flags"] == ["missing_time"]
    assert "CAD has the true time" in text_of(agency)
