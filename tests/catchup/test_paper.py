import json
import re

import fontpkg
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cards.models import Relay
from cards.radio import relay_log
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from tests.catchup.work import arrest, enter, entries, export, finished
from tests.outages.work import declare, work_through
from tests.support.desk import action, add_list_rows, at
from tests.support.pages import html_of
from tests.support.pdf import barcodes_of, pages_of


def pdf_text(content):
    return " ".join(" ".join(pages_of(content)).split())


@pytest.mark.parametrize("paper", ["letter", "a4"])
def test_the_barcodes_on_the_worksheet_scan_as_its_lines(desk, paper):
    Agency.objects.update(paper=paper)
    finished(desk, location="Nguyễn Σοφία Иван 王", narrative="Long story. " * 200)
    card = desk.open("0 Block of 3RD ST", at="2026-03-01T23:56:26-08:00")
    for unit in ("95", "E02", "B04"):
        desk.dispatch(card, unit, at=at("00:01"))
        for stamp in ("en_route", "arrived"):
            desk.stamp(card, unit, stamp, at=at("00:02"))
    desk.close(card, "Code 2 Transport")
    desk.dispatch(desk.open(), "E1")
    pieces = [piece for entry in entries() for piece in entry["pieces"]]
    scanned = barcodes_of(export("catchup", "pdf"))
    assert "".join(scanned) == "".join(piece["text"] for piece in pieces)
    assert all(piece["text"] in scanned for piece in pieces if piece["is_command"])


@settings(max_examples=12)
@given(
    st.lists(
        st.text("0123456789, ", min_size=4, max_size=70)
        | st.text(st.characters(codec="ascii", min_codepoint=32, max_codepoint=126), min_size=4),
        min_size=6,
        max_size=6,
        unique=True,
    )
)
def test_any_line_scans_as_itself(texts):
    sheets = Sheets(Agency(name="Madeup", timezone="UTC", paper="a4"), "Barcodes")
    for index, text in enumerate(texts):
        sheets.barcode(sheets.left, sheets.top - 110 * index, text)
    assert barcodes_of(sheets.finish()) == texts


def test_the_stack_has_barcodes_and_is_filtered_by_state_or_time(desk):
    early, late, active = finished(desk), finished(desk, minute=30), desk.open()
    assert barcodes_of(export("stack", "pdf")) == [early, late, active]
    for only, expected in (({"state": "open"}, [active]), ({"since": "1315", "until": "1400"}, [late])):
        assert re.findall(r"M26-\d+", pdf_text(export("stack", "pdf", **only))) == expected
    with pytest.raises(Invalid, match="Received from"):
        export("stack", "pdf", since="noonish")


def test_non_latin_text_prints_in_an_extra_font_that_the_agency_chooses(desk, settings):
    desk.open("ถนน 王")
    assert "[U+0E16]" in pdf_text(export("stack", "pdf"))
    settings.EXTRA_FONTS = [str(fontpkg.path("Noto Sans Thai"))]
    assert "ถนน [U+738B]" in pdf_text(export("stack", "pdf"))


def test_the_printed_board_radio_log_and_binder_list_calls_times_and_contacts(chief):
    add_list_rows("contacts", {"name": "Robin Example", "role": "Radio service", "phone": "555-0140"})
    add_list_rows("units", {"call_sign": "E7"})
    closed, active = finished(chief), chief.open("Quarry Rd", at=at("13:30"))
    chief.dispatch(active, "E2", at=at("13:31"))
    declare(chief, "radio", "1")
    board = pdf_text(export("board", "pdf"))
    for text in ("Quarry Rd", "E2: dispatched 13:31:00", "E7 Available", "Radio level I"):
        assert text in board
    assert closed not in board
    times = re.findall(r"(\d\d:\d\d:\d\d) (?:E\d )?M26", pdf_text(export("radio-log", "pdf")))
    assert times == ["13:00:00", "13:00:30", "13:00:50", "13:30:00", "13:31:00", "14:00:00", "14:00:00"]
    binder = pdf_text(export("binder", "pdf"))
    assert all(text in binder for text in ("Radio level VI", "555-0140", "E7", "Announce that CAD is back"))
    assert "{" not in binder


def test_a_handwritten_card_keeps_all_its_times_and_accounts_for_its_blank(desk, client):
    client.force_login(desk.user)
    desk.do("blank.print", count=4)
    assert barcodes_of(client.get("/paper/blanks/1.pdf").content) == [f"MP-000{n}" for n in (1, 2, 3, 4)]
    typed = action("card.paper", blank="3", date="3/1", received="2355", disposition="RPT") | {
        "unit_1": "e1",
        "dispatched_1": "2357",
        "arrived_1": "0004",
        "cleared_1": "nonsense",
    }
    refused = client.post("/paper/", typed).text
    assert 'name="cleared_1" value="nonsense" aria-invalid' in refused
    assert desk.cards() == []
    for _ in range(2):
        client.post("/paper/", typed | {"cleared_1": "0030"})
    (card,) = desk.cards()
    assert (card["received"], card["closed"]) == ("2026-03-01T23:55:00-08:00", at("00:30"))
    assert (card["units"][0]["arrived"], card["entered"]) == (at("00:04"), at("15:00"))
    desk.refused(Conflict, "card.paper", blank="MP-0003", date="3/1", received="2355")
    desk.do("blank.account", first="1", reason="Spoiled")
    missing = re.findall(r"<li> ?(MP-\d+)( <b)?", html_of(client.get("/paper/")))
    assert missing == [("MP-0002", " <b"), ("MP-0004", "")]


@pytest.mark.parametrize("units", ["{", "7", '["E1"]', '[{"unti": "E1"}]', json.dumps([{}] * 101)])
def test_unreadable_unit_rows_are_refused(desk, units):
    assert list(desk.refused(Invalid, "card.paper", date="3/1", received="2355", units=units).errors) == [
        "units"
    ]


def test_the_printed_card_has_its_people_transport_places_and_marks(desk):
    arrest(desk)
    enter(desk, "881", desk.open(incomplete="yes"))
    stack = pdf_text(export("stack", "pdf", state="closed"))
    for text in (
        "Vehicle plate 4ABC123, blue Civic Person Arrested: Pat Example Tow Madeup Towing",
        "Transporting At destination Cleared",
        "Change of place P1 at 13:07:00, rear alley",
        "Transport P1 to County Jail, starting mileage 48213, ending mileage 48219",
        "Self-assigned P2 put itself on the call",
    ):
        assert text in stack
    assert "hospital" not in stack + pdf_text(export("catchup", "pdf"))
    assert "Arrested: Pat Example" in pdf_text(export("catchup", "pdf"))
    assert "STILL OPEN, IN CAD, ON HOLD" in pdf_text(export("stack", "pdf", state="open"))


def test_the_printed_board_keeps_a_call_that_cad_has_until_the_announcement(chief):
    failure = declare(chief, "cad", "down")
    pending, active = chief.open(), chief.open()
    chief.dispatch(active, "P1")
    chief.do("cad.back")
    enter(chief, "881", pending)
    enter(chief, "882", active)
    board = pdf_text(export("board", "pdf"))
    assert re.search(
        rf"Pending \(1\).*{pending}.*IN CAD as 881.*Active \(1\).*{active}.*IN CAD as 882", board
    )
    assert "Handed to CAD" not in board
    work_through(chief, failure)
    board = pdf_text(export("board", "pdf"))
    assert re.search(rf"Pending \(0\).*Active \(0\).*Handed to CAD \(2\).*{pending}.*{active}", board)
    assert f"P1 On a call in CAD {active}" in board


def test_the_printed_board_puts_a_call_with_no_priority_among_the_urgent(desk):
    routine, no_priority, urgent = (
        desk.open(priority="3"),
        desk.open(incomplete="yes"),
        desk.open(priority="0"),
    )
    board = pdf_text(export("board", "pdf"))
    assert re.findall(r"M26-\d+", board) == [urgent, no_priority, routine]
    assert re.search(rf"{no_priority} NO PRIORITY.*ON HOLD.*{routine}", board)


def test_the_printed_board_has_emergencies_first_and_busy_units_and_alerts(desk):
    card = desk.open(plate="7XYZ")
    desk.do("unit.join", card=card, unit="P1", at=at("15:00"))
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St")
    desk.do("unit.emergency", unit="P1", place="rear alley")
    desk.do("unit.busy", unit="P2", activity="Meal", place="Diner", time="1440")
    desk.do("relay.post", relay="Hilltop")
    canceled = desk.open("Quarry Rd", relay="Hilltop")
    desk.do("card.cancel", card=canceled)
    board = pdf_text(export("board", "pdf"))
    assert board.index("EMERGENCY: P1 needs help at rear alley, since 15:00:00") < board.index("Pending")
    for text in (
        "P1: EMERGENCY, self-assigned,",
        "Vehicle: plate 7XYZ",
        "ALERT: Location is now 14 Alder St",
        f"{canceled} (closed) ALERT: This call is canceled",
        "Units (0 available of 2)",
        "P2 Busy: Meal Diner since 14:40:00",
    ):
        assert text in board


def test_the_radio_log_has_what_units_did_on_and_between_calls(desk):
    card = arrest(desk)
    desk.do("unit.busy", unit="P1", activity="Meal", place="Diner", time="1410")
    desk.do("unit.move", unit="P1", place="Station", time="1420")
    desk.do("unit.available", unit="P1", time="1430")
    mistake = action("unit.busy", unit="P2", activity="Court")
    desk.send(mistake)
    desk.do("undo", action=mistake["id"])
    log = pdf_text(export("radio-log", "pdf"))
    expected = [
        f"13:00:00 {card} Vehicle: plate 4ABC123, blue Civic",
        f"13:02:00 P2 {card} En route (self-assigned)",
        f"13:07:00 P1 {card} Now at rear alley",
        f"13:08:00 {card} Arrested: Pat Example",
        f"13:20:00 P1 {card} Transporting to County Jail, starting mileage 48213",
        f"13:35:00 P1 {card} At destination: County Jail, ending mileage 48219",
        "14:10:00 P1 Busy: Meal at Diner",
        "14:20:00 P1 Now at Station",
        "14:30:00 P1 Back in service",
    ]
    assert sorted(expected, key=log.index) == expected
    assert "P2 [UNDONE] Busy: Court" in log


def test_the_relay_log_has_people_transports_and_self_assigned_units(desk, agency):
    desk.do("relay.post", relay="Hilltop")
    card = desk.open(relay="Hilltop", plate="7XYZ", incomplete="yes")
    desk.do("unit.join", card=card, unit="P1")
    desk.stamp(card, "P1", "at_hospital", destination="County Jail", mileage="12")
    desk.do("unit.move", unit="P1", place="sally port")
    log = pdf_text(relay_log.pdf_file(agency, Relay.objects.get()))
    assert "INCOMPLETE" in log
    assert (
        "Vehicle: plate 7XYZ P1: self-assigned, en route 15:00:00, at destination 15:00:00, "
        "transport to County Jail, ending mileage 12, last reported at sally port"
    ) in log


def test_the_worksheet_rewords_the_steps_that_the_exports_keep(desk):
    desk.dispatch(desk.open(), "E1")
    desk.close(desk.do("card.carry", cad_number="881", time="1340")["card"])
    worksheet, text_file = pdf_text(export("catchup", "pdf")), export("catchup", "txt").decode()
    for exported, plain in (
        ("Make no new one: open incident 881.", "do not create a new incident. Open incident 881."),
        ("Amend its times with each line, then", "Enter each line to correct the times, then"),
        ("It has closed. If CAD has it open,", "This call is closed. If it is still open in CAD,"),
        ("Enter it as a normal call, and put E1", "Enter this as a normal call, and put E1"),
        ("CAD runs it from here", "Work it in CAD"),
    ):
        assert exported in text_file
        assert exported not in worksheet
        assert plain in worksheet


def test_the_printed_board_keeps_a_details_label_with_its_value(desk):
    for length in range(1, 40):
        desk.open(caller_name="n" * length, caller_phone="555-0100", district="North Hills")
    lines = [
        " ".join(line.split()) for page in pages_of(export("board", "pdf")) for line in page.splitlines()
    ]
    assert sum("District: North Hills" in line for line in lines) == 39
