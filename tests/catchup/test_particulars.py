"""How people, vehicles, tows, transports, changes of place and self-assigned units are entered into CAD."""

import csv
import io

import pytest

from cards import formats
from cards.fields import FIELDS, ORIGINAL_FIELDS
from catchup import workbench
from catchup.models import Entry
from dispatchfallback.core.live.feeds import Audience
from tests.catchup.work import arrest, commands, enter, entries, export, finished, involve, state
from tests.support.desk import action, at


def narrative(entry):
    (text,) = [piece["text"] for piece in entry["pieces"] if piece["label"] == "Narrative"]
    return text.split(" / ")[1:]


def correction(desk):
    (entry,) = entries(desk.do("batch.freeze")["batch"])
    assert entry["kind"] == "correction"
    return [tuple(each[key] for key in ("what", "was", "now")) for each in entry["differences"]], narrative(
        entry
    )


def test_the_narrative_and_details_have_everything_and_a_jail_is_not_a_hospital(desk):
    arrest(desk)
    (entry,) = entries()
    expected = [
        "Transporting: P1 at 13:20:00",
        "At destination: P1 at 13:35:00",
        "Change of place: P1 at 13:07:00, rear alley",
        "Transport: P1 to County Jail, starting mileage 48213, ending mileage 48219",
        "Self-assigned: P2",
        "Vehicle: plate 4ABC123, blue Civic",
        "Arrested: Pat Example",
        "Tow: Madeup Towing",
    ]
    assert narrative(entry) == expected
    assert [f"{label}: {text}" for label, text in entry["details"]][-len(expected) :] == expected
    for name in ("txt", "csv", "json"):
        assert b"hospital" not in export("catchup", name).lower()


def test_a_transport_says_at_hospital_until_it_has_a_destination_or_mileage(desk):
    card = finished(desk)
    desk.stamp(card, "E1", "transporting", at=at("13:20"))
    desk.stamp(card, "E1", "at_hospital", at=at("13:35"))
    assert narrative(entries()[0]) == ["Transporting: E1 at 13:20:00", "At hospital: E1 at 13:35:00"]
    enter(desk, "881")
    desk.do("unit.transport", card=card, unit="E1", destination="County Jail")
    assert correction(desk) == (
        [("E1 destination", "", "County Jail")],
        [
            "At destination: E1 at 13:35:00",
            "Transport: E1 to County Jail",
            "Withdrawn: At hospital: E1 at 13:35:00",
        ],
    )
    desk.do("unit.transport", card=card, unit="E1", destination="")
    assert correction(desk) == (
        [("E1 destination", "County Jail", "")],
        ["Withdrawn: Transport: E1 to County Jail"],
    )


def test_a_changed_person_a_removed_tow_and_new_mileage_come_back_as_a_correction(desk):
    card = arrest(desk)
    enter(desk, "881")
    assert state(card) == "entered"
    _, person, tow = desk.card(card)["involved"]
    involve(desk, card, entry=person["id"], kind="person", role="Witness", name="Pat Example")
    desk.do("involved.remove", card=card, entry=tow["id"])
    desk.do("unit.transport", card=card, unit="P1", end_mileage="48220")
    assert correction(desk) == (
        [
            ("P1 ending mileage", "48219", "48220"),
            ("Person", "Arrested: Pat Example", "Witness: Pat Example"),
            ("Tow", "Madeup Towing", ""),
        ],
        [
            "Transport: P1 to County Jail, starting mileage 48213, ending mileage 48220",
            "Witness: Pat Example",
            "Withdrawn: Transport: P1 to County Jail, starting mileage 48213, ending mileage 48219",
            "Withdrawn: Arrested: Pat Example",
            "Withdrawn: Tow: Madeup Towing",
        ],
    )


def test_retyping_a_person_is_not_a_correction_but_adding_an_identical_one_is(desk):
    card, suspect = finished(desk), {"kind": "person", "role": "Suspect", "description": "dark hoodie"}
    involve(desk, card, **suspect)
    enter(desk, "881")
    desk.do("involved.remove", card=card, entry=desk.card(card)["involved"][0]["id"])
    involve(desk, card, **suspect)
    assert state(card) == "entered"
    involve(desk, card, **suspect)
    assert correction(desk) == ([("Person", "", "Suspect: dark hoodie")], ["Suspect: dark hoodie"])


def test_a_change_of_place_is_a_correction_at_once_unless_it_is_undone(desk):
    card = desk.open(at=at("13:00"))
    desk.dispatch(card, "P1", at=at("13:01"))
    enter(desk, "881")
    mistake = action("unit.move", unit="P1", place="the roof", time="1306")
    desk.send(mistake)
    assert state(card) == "changed"
    desk.do("undo", action=mistake["id"])
    assert state(card) == "entered"
    desk.do("unit.move", unit="P1", place="rear alley", time="1307")
    assert correction(desk) == (
        [("P1 place at 2 Mar 2026 13:07:00", "", "rear alley")],
        ["Change of place: P1 at 13:07:00, rear alley"],
    )


def test_a_change_of_place_follows_a_corrected_call_sign(desk):
    card = arrest(desk)
    desk.do("unit.rename", card=card, unit="P1", value="P7")
    places = [text for text in narrative(entries()[0]) if "place" in text]
    assert places == ["Change of place: P7 at 13:07:00, rear alley"]


@pytest.mark.parametrize("on_another_card", [False, True])
def test_a_self_assigned_unit_has_no_dispatch_time_and_follows_one_dispatched_before_it(
    desk, on_another_card
):
    card = desk.open(at=at("13:00"))
    joined = desk.open(at=at("13:00:30"), plate="7XYZ") if on_another_card else card
    desk.do("unit.join", card=joined, unit="P2", status="arrived", at=at("13:02"))
    desk.dispatch(card, "P1", at=at("13:01"))
    for each in {card, joined}:
        desk.close(each, at=at("14:00"))
    if on_another_card:
        desk.do("card.attach", card=joined, other=card)
    entry = entries()[0]
    assert commands(entry) == [
        "CU, P1, 260302130000, 130100, , , 140000, REPORT",
        "CH, P2, , , 130200, 140000",
    ]
    assert "P2 put itself on the call, so its dispatched time is empty. Do not make one up." in entry["steps"]
    assert ("Vehicle: plate 7XYZ" in narrative(entry)) == on_another_card


def test_a_unit_that_puts_itself_back_on_a_call_keeps_its_first_assignment_unchanged(desk):
    card = desk.open(at=at("13:00"))
    desk.dispatch(card, "P1", at=at("13:01"))
    desk.stamp(card, "P1", "cleared", at=at("13:10"))
    enter(desk, "881")
    desk.do("unit.join", card=card, unit="P1", at=at("13:20"))
    assert correction(desk)[0] == [
        ("P1 (turn 2) en route", "", "2 Mar 2026 13:20:00"),
        ("P1 (turn 2) self-assigned", "", "Yes"),
    ]


@pytest.mark.parametrize("settled", ["entered", "excused"])
def test_a_status_check_an_alert_or_the_on_hold_mark_makes_no_correction(desk, settled):
    card = desk.open(incomplete="yes")
    desk.dispatch(card, "P1")
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St")
    if settled == "entered":
        enter(desk, "881")
    else:
        desk.do("entry.excuse", card=card, reason="Already in CAD")
    for name, fields in (
        ("unit.check", {"unit": "P1"}),
        ("alert.resolve", {"card": card, "kind": "changed"}),
        ("card.complete", {"card": card}),
    ):
        desk.send(action(name) | fields)
        assert state(card) == settled


def test_a_call_stored_by_version_0_1_does_not_become_a_correction(desk):
    card = desk.open(at=at("13:00"))
    desk.dispatch(card, "E1", at=at("13:01"))
    desk.stamp(card, "E1", "at_hospital", at=at("13:35"))
    enter(desk, "881")
    sent = Entry.objects.get().sent
    del sent["involved"]
    sent["turns"] = [{"unit": each["unit"], "times": each["times"]} for each in sent["turns"]]
    Entry.objects.update(sent=sent)
    desk.do("unit.check", unit="E1")
    assert state(card) == "entered"
    involve(desk, card, kind="vehicle", plate="7XYZ")
    assert correction(desk) == ([("Vehicle", "", "plate 7XYZ")], ["Vehicle: plate 7XYZ"])


def test_the_workbench_says_that_an_open_call_stays_on_the_board(desk):
    card = desk.open()
    desk.do("entry.take", desk="one")
    (html,) = [
        part.html for part in workbench.queue(Audience(works=True), None) if part.id == f"entry-{card}"
    ]
    assert "It stays on this board until CAD" in html
    assert "CAD runs it from here" not in html
    assert "Work it in CAD" not in html


def test_a_unit_has_the_optional_json_keys_only_when_they_have_a_value(desk):
    card = desk.card(arrest(desk))
    released = {"unit", "dispatched", "en_route", "arrived", "transporting", "at_hospital", "cleared"}
    assert [{key: unit[key] for key in unit.keys() - released} for unit in card["units"]] == [
        {"destination": "County Jail", "start_mileage": "48213", "end_mileage": "48219"},
        {"self_assigned": True},
    ]
    assert (card["incomplete"], card["off_board"]) == (False, False)
    assert [entry["kind"] for entry in card["involved"]] == ["vehicle", "person", "tow"]


def test_csv_columns_added_since_version_0_1_come_last_and_cannot_run_as_formulas(desk):
    card = desk.open(incomplete="yes")
    desk.do("unit.join", card=card, unit="P1")
    desk.stamp(card, "P1", "transporting", destination="=1+1", mileage="0")
    desk.do("unit.move", unit="P1", place="@home")
    involve(desk, card, kind="person", role="-A1", name="Pat")
    header, row = csv.reader(io.StringIO(export("cards", "csv").decode()))
    count = len(formats.ORIGINAL_CSV_COLUMNS)
    assert header[count - 1] == "origin"
    assert list(zip(header, row, strict=True))[count:] == [
        ("involved", "'-A1: Pat"),
        ("incomplete", "yes"),
        ("off_board", ""),
        ("unit_place", "'@home"),
        ("transport_destination", "'=1+1"),
        ("start_mileage", "0"),
        ("end_mileage", ""),
        ("self_assigned", "yes"),
        *((name, "") for name in FIELDS if name not in ORIGINAL_FIELDS),
    ]
