import json
import re

import fontpkg
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from tests.catchup.work import entries, export, finished
from tests.outages.work import declare
from tests.support.desk import action, at, fill
from tests.support.pdf import barcodes_of, pages_of


def words(content):
    return " ".join(" ".join(pages_of(content)).split())


@pytest.mark.parametrize("paper", ["letter", "a4"])
def test_the_worksheets_barcodes_equal_its_lines(desk, paper):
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
        assert re.findall(r"M26-\d+", words(export("stack", "pdf", **only))) == expected
    with pytest.raises(Invalid, match="Received from"):
        export("stack", "pdf", since="noonish")


def test_another_script_prints_in_a_font_of_the_agencys_choice(desk, settings):
    desk.open("ถนน 王")
    assert "[U+0E16]" in words(export("stack", "pdf"))
    settings.EXTRA_FONTS = [str(fontpkg.path("Noto Sans Thai"))]
    assert "ถนน [U+738B]" in words(export("stack", "pdf"))


def test_the_board_the_log_and_the_binder_hold_what_is_needed(chief):
    fill("contacts", {"name": "Robin Example", "role": "Radio service", "phone": "555-0140"})
    fill("units", {"call_sign": "E7"})
    closed, active = finished(chief), chief.open("Quarry Rd", at=at("13:30"))
    chief.dispatch(active, "E2", at=at("13:31"))
    declare(chief, "radio", "1")
    board = words(export("board", "pdf"))
    for text in ("Quarry Rd", "E2: dispatched 13:31:00", "E7 Available", "Radio level I"):
        assert text in board
    assert closed not in board
    times = re.findall(r"(\d\d:\d\d:\d\d) (?:E\d )?M26", words(export("radio-log", "pdf")))
    assert times == ["13:00:00", "13:00:30", "13:00:50", "13:30:00", "13:31:00", "14:00:00", "14:00:00"]
    binder = words(export("binder", "pdf"))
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
    missing = re.findall(r"<li>(MP-\d+)( <b)?", client.get("/paper/").text)
    assert missing == [("MP-0002", " <b"), ("MP-0004", "")]


@pytest.mark.parametrize("units", ["{", "7", '["E1"]', '[{"unti": "E1"}]', json.dumps([{}] * 101)])
def test_unreadable_unit_rows_are_refused(desk, units):
    assert list(desk.refused(Invalid, "card.paper", date="3/1", received="2355", units=units).errors) == [
        "units"
    ]
