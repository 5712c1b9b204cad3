"""The radio log, the printed card, the relay's log and the card's history say who did what, and when."""

import csv
import io
import random
from dataclasses import replace

import pytest

from cards import history, queries
from cards.models import Relay
from cards.radio import relay_log
from dispatchfallback.core.actions import Actor, Refusal, prepare, record
from tests.catchup import reports
from tests.catchup.work import export
from tests.outages.work import declare
from tests.support.desk import Desk, action, add_list_rows, at, command, create_user
from tests.support.every_action import play_every_action
from tests.support.messages import add_service
from tests.support.pages import html_of
from tests.support.pdf import pages_of


def pdf_text(content):
    return " ".join(" ".join(pages_of(content)).split())


def log_rows():
    return list(csv.DictReader(io.StringIO(export("radio-log", "csv").decode("utf-8-sig"))))


def log_row(event):
    (row,) = (row for row in log_rows() if row["event"].startswith(event))
    return row


def marks_on_screen(card):
    events = history.events_of(queries.find(card))
    return {" · ".join(event.lines): [str(mark) for mark in event.marks] for event in events}


def send_late(desk, kind, how="held", **fields):
    prepared, apply = prepare(action(kind, **fields), Actor(desk.user.username, "Desk 1"), desk.user.roles)
    record(replace(prepared, late=how), apply)


def undo(desk, kind, **fields):
    mistake = action(kind, **fields)
    desk.send(mistake)
    desk.do("undo", action=mistake["id"], position="Desk 9")


@pytest.fixture
def kim(desk):
    return Desk(create_user("dispatcher", "kim"))


@pytest.fixture
def corrected(desk, kim, set_clock):
    """A relay's card with a backdated time, a late one, corrections, an undo and a struck note."""
    card = desk.open(call_type="ALARM", relay="Hilltop", caller_name="Dana")
    set_clock(at("15:10"))
    kim.dispatch(card, "E1", time="1502", position="Radio")
    send_late(desk, "unit.stamp", card=card, unit="E1", stamp="en_route", at=at("15:03"))
    desk.stamp(card, "E1", "arrived")
    desk.do("card.note", card=card, text="Wrong card")
    undo(desk, "unit.dispatch", card=card, unit="E2")
    set_clock(at("15:20"))
    for fields in (
        {"type": "time.correct", "unit": "E1", "stamp": "arrived", "was": at("15:10"), "value": "1508"},
        {"type": "card.edit", "field": "location", "was": "12 Alder St", "value": "14 Alder St"},
        {"type": "card.edit", "field": "caller_name", "was": "Dana", "value": "Dina"},
        {"type": "note.strike", "note": desk.card(card)["notes"][0]["id"]},
    ):
        kim.send(action("", card=card, position="Desk 2") | fields)
    desk.close(card)
    return card


@pytest.mark.parametrize("paper", ["radio-log", "stack", "relay"])
def test_paper_shows_who_entered_each_thing_and_what_was_changed(corrected, agency, paper):
    content = relay_log.pdf_file(agency, Relay.objects.get()) if paper == "relay" else export(paper, "pdf")
    text = pdf_text(content)
    for expected in (
        "dispatcher (Desk 1)",
        "kim (Radio)",
        "BACKDATED: entered at 15:10:00.",
        "SENT LATE: saved on the server at 15:10:00.",
        "CORRECTED: it was 15:10:00 until changed by kim (Desk 2) at 15:20:00.",
        "was “12 Alder St”",
        "was “Dana”",
        "UNDONE by dispatcher (Desk 9) at 15:10:00.",
        "STRUCK by kim (Desk 2) at 15:20:00.",
        "BACKDATED: It was entered a minute or more after",
    ):
        assert expected in text
    assert "LOADED" not in text, "the key explains only the marks that are used"


def test_the_csv_has_the_operator_and_the_original_value_in_columns(corrected):
    arrived = log_row("Arrived")
    assert [arrived[name] for name in ("time", "operator", "position", "entered", "marks")] == [
        *(at("15:08"), "dispatcher", "Desk 1", at("15:10"), "CORRECTED")
    ]
    assert [arrived[name] for name in ("original", "changed_by", "changed_position", "changed")] == [
        *(at("15:10"), "kim", "Desk 2", at("15:20"))
    ]


def test_a_dispatch_has_the_address_that_the_unit_was_given(corrected):
    assert log_row("Dispatched to")["event"] == "Dispatched to 12 Alder St"
    assert log_row("Received:")["event"] == "Received: ALARM · 14 Alder St"


def test_the_history_marks_the_entries_that_were_late_changed_or_undone(corrected, desk, client):
    marks = marks_on_screen(corrected)
    assert marks["E1 en route"] == ["SENT LATE: saved on the server at 15:10:00."]
    assert marks["E1 arrived"] == ["CORRECTED by kim (Desk 2) at 15:20:00."]
    assert marks["E2 dispatched"] == ["UNDONE by dispatcher (Desk 9) at 15:10:00."]
    client.force_login(desk.user)
    page = html_of(client.get(f"/cards/{corrected}/"))
    for text in ('<s class="text">E2 dispatched</s>', "kim, Radio", "BACKDATED: entered at 15:10:00."):
        assert text in page


def test_correcting_a_call_sign_or_undoing_a_removal_keeps_who_entered_the_times(desk, kim):
    card = desk.open()
    desk.dispatch(card, "TYPO")
    kim.do("unit.rename", card=card, unit="TYPO", value="E1")
    undo(kim, "unit.remove", card=card, unit="E1")
    row = log_row("Dispatched")
    assert (row["unit"], row["operator"], row["marks"]) == ("E1", "dispatcher", "CORRECTED")
    assert "the call sign was “TYPO” until changed by kim" in row["remarks"]
    assert "it was put back by kim (Desk 9)" in row["remarks"]
    assert "E1 call sign" in pdf_text(export("stack", "pdf"))


def test_a_removed_unit_a_reopening_and_an_undone_card_stay_in_the_log(desk, kim):
    card = desk.open()
    desk.dispatch(card, "E1")
    kim.do("unit.remove", card=card, unit="E1")
    desk.close(card)
    kim.do("card.reopen", card=card)
    undo(desk, "card.open", location="Mistake Rd")
    assert [(row["event"], row["marks"], row["changed_by"]) for row in log_rows() if row["card"]] == [
        ("Received: 12 Alder St", "", ""),
        ("Dispatched", "REMOVED", "kim"),
        ("Closed", "REOPENED", "kim"),
        ("Received: Mistake Rd", "UNDONE", "dispatcher"),
        ("Closed: ENTERED IN ERROR", "", ""),
    ]


def test_whoever_loads_or_types_in_a_card_is_not_named_as_having_worked_it(desk, kim, tmp_path):
    path = tmp_path / "calls.csv"
    path.write_text(f"received,location,unit,dispatched,notes\n{at('09:00')},Pier Rd,E1,{at('09:01')},Dog\n")
    command("load", "cards", path)
    units = '[{"unit": "E2", "dispatched": "1001"}]'
    paper = kim.do("card.paper", date="3/2", received="1000", units=units)["card"]
    desk.stamp(paper, "E2", "arrived")
    assert [
        (row["event"].split()[0], row["operator"], row["marks"]) for row in log_rows() if row["card"]
    ] == [
        ("Received:", "", "LOADED"),
        ("Note:", "", "LOADED"),
        ("Dispatched", "", "LOADED"),
        ("Received:", "", "PAPER CARD"),
        ("Dispatched", "", "PAPER CARD"),
        ("Arrived", "dispatcher", ""),
    ]
    for name in ("radio-log", "stack"):
        text = pdf_text(export(name, "pdf"))
        assert (text.count("kim"), text.count("command line")) == (1, 1)
        assert "PAPER CARD: typed in by kim (Desk 1) at 15:00:00." in text
    assert [event.who for event in history.events_of(queries.find(paper))] == ["dispatcher, Desk 1", ""]


def test_every_line_of_a_busy_outage_has_its_journal_entry(chief):
    list(play_every_action(chief))
    rows = log_rows()
    assert len(rows) > 60
    assert [row for row in rows if not row["journal_entry"]] == []
    assert "Total cards" in pdf_text(export("stack", "pdf"))


def test_after_random_work_each_standing_time_is_listed_once_with_who_first_entered_it(desk, set_clock):
    rng, card, sent, first_entered = random.Random(5), desk.open(), [], {}
    for minute in range(240):
        set_clock(at(f"{16 + minute // 60}:{minute % 60:02}"))
        units = desk.card(card)["units"]
        unit = rng.choice(units) if units else {"unit": "E0", "dispatched": None}
        on_unit = {"card": card, "unit": unit["unit"], "position": f"Step {minute}"}
        step = rng.choice(
            [
                action("unit.dispatch", **on_unit | {"unit": f"E{minute}"}),
                action("unit.stamp", **on_unit, stamp=rng.choice(["en_route", "arrived"])),
                action("time.correct", **on_unit, stamp="dispatched", was=unit["dispatched"], value="-1"),
                action("unit.rename", **on_unit, value=f"R{minute}"),
                action("unit.remove", **on_unit),
                action("undo", action=sent[-1]["id"] if sent else ""),
            ]
        )
        try:
            desk.send(step)
        except Refusal:
            continue
        sent.append(step)
        if step["type"] in ("unit.dispatch", "unit.stamp"):
            first_entered[step["position"]] = step.get("stamp", "dispatched")
    rows = [row for row in log_rows() if row["unit"]]
    stamps = {"Dispatched": "dispatched", "En": "en_route", "Arrived": "arrived"}
    standing = [row for row in rows if "UNDONE" not in row["marks"] and "REMOVED" not in row["marks"]]
    assert sorted((row["unit"], row["time"]) for row in standing) == sorted(
        (unit["unit"], unit[stamp])
        for unit in desk.card(card)["units"]
        for stamp in stamps.values()
        if unit[stamp]
    )
    assert len(rows) > len(standing) > 10
    assert all(first_entered[row["position"]] == stamps[row["event"].split()[0]] for row in rows)


def test_the_log_has_a_line_for_each_result_of_a_roll_call(desk):
    add_list_rows("units", {"call_sign": "P1"}, {"call_sign": "P2"}, {"call_sign": "P3"})
    desk.do("roll.start")
    for unit, result in (("P1", "heard"), ("P2", "not_heard"), ("P2", "heard")):
        desk.do("roll.mark", unit=unit, result=result)
    undo(desk, "roll.mark", unit="P3", result="heard")
    assert [(row["unit"], row["event"], row["marks"]) for row in log_rows() if "eard" in row["event"]] == [
        ("P1", "Heard in the roll call", ""),
        ("P3", "Heard in the roll call", "UNDONE"),
        ("P2", "Roll call: P2 not heard", ""),
        ("P2", "Roll call: P2 heard", ""),
    ]
    desk.do("roll.mark", unit="P3", result="not_heard", sent="P1")
    assert [(row["unit"], row["event"]) for row in log_rows()[-2:]] == [
        ("P3", "Roll call: P3 not heard"),
        ("P1", "Roll call: P1 sent to find P3"),
    ]


def test_the_log_leaves_out_messages_and_says_so(chief):
    add_service("email", "smtp://127.0.0.1:2525?from=desk@example.org")
    add_list_rows("contacts", {"name": "Ames", "role": "Watch commander", "addresses": "ames@example.org"})
    chief.do("notice.send", failure=declare(chief, "radio", "1"))
    assert any("queued for Ames" in row for row in reports.rows("Timeline"))
    text = pdf_text(export("radio-log", "pdf"))
    assert "Ames" not in text
    assert "Radio level I" in text
    assert "messages are left out" in text


def test_the_printed_card_does_not_seem_to_have_been_entered_into_cad(desk):
    desk.open()
    assert "Card created Mar 2" in pdf_text(export("stack", "pdf"))


def test_the_log_says_which_calls_were_diverted(desk):
    diverted, corrected = desk.open(diverted="yes"), desk.open(diverted="yes")
    desk.do("card.divert", card=corrected, diverted="no")
    later = desk.open()
    desk.do("card.divert", card=later, diverted="yes")
    assert [(row["card"], row["event"]) for row in log_rows() if "diverted" in row["event"]] == [
        (diverted, "Received: 12 Alder St (a diverted 911 call)"),
        (corrected, "Received: 12 Alder St (a diverted 911 call)"),
        (corrected, "Marked as not diverted"),
        (later, "Marked as a diverted 911 call"),
    ]


@pytest.mark.parametrize("kind", ["unit.dispatch", "unit.join", "card.open"])
def test_a_reassigned_unit_is_not_shown_as_having_cleared(desk, kind):
    first = desk.open()
    desk.dispatch(first, "E1")
    target = {"location": "Quarry Rd"} if kind == "card.open" else {"card": desk.open("Quarry Rd")}
    second = desk.do(kind, unit="E1", busy="reassign", **target)["card"]
    desk.close(second)
    assert (log_row("Reassigned")["card"], log_row("Reassigned")["event"]) == (
        first,
        f"Reassigned to {second}",
    )
    assert log_row("Cleared")["card"] == second
    assert f"E1 reassigned to {second}" in pdf_text(export("stack", "pdf"))


def test_a_correction_that_took_a_second_to_save_has_one_time(desk, set_clock):
    card = desk.open()
    set_clock(at("15:04:37"))
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder", at=at("15:04:36"))
    correction, opening = history.events_of(queries.find(card))
    assert correction.entry.recorded > correction.entry.at
    assert [str(mark) for mark in opening.marks] == ["CORRECTED by dispatcher (Desk 1) at 15:04:36."]
    assert log_row("Received")["changed"] == at("15:04:36")
