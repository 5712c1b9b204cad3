from datetime import datetime, timedelta

import pytest
from django.db.migrations.recorder import MigrationRecorder

from cards import queries
from cards.actions import cad_return
from cards.reference import Reference
from catchup.cad.calls import call_of
from catchup.review import figures, past_boards, report
from dispatchfallback.core.actions import Conflict, Forbidden
from dispatchfallback.core.models import JournalEntry
from outages.models import Outage
from tests.catchup.work import enter, export, finished, involve
from tests.outages.work import declare, mark, work_through
from tests.support.desk import add_list_rows, at
from tests.support.pdf import pages_of


def rows(title):
    (section,) = [each for each in report.build_report(Outage.objects.get()).sections if each.title == title]
    return [" | ".join(row) for row in section.rows]


def test_the_percentile_is_a_time_that_some_call_took():
    assert figures.spread([*range(1, 11), None]) == (10, 1, 5.5, 9)
    assert figures.spread([None]) == (0, 1, None, None)


@pytest.mark.parametrize(
    ("seconds", "text"),
    [
        (None, ""),
        (0, "0s"),
        (45, "45s"),
        (240, "4m"),
        (250, "4m 10s"),
        (247.5, "4m 7.5s"),
        (3723, "1h 2m 3s"),
    ],
)
def test_a_response_time_is_written_with_units(seconds, text):
    assert figures.response_time_text(seconds) == text


@pytest.mark.parametrize(
    ("minutes", "text"), [(0, "under a minute"), (15, "15m"), (134, "2h 14m"), (1620, "1d 3h")]
)
def test_a_duration_is_written_with_units(minutes, text):
    assert figures.duration_text(timedelta(minutes=minutes)) == text


def test_the_report_describes_the_outage_and_must_be_signed_again_if_the_record_changes(
    desk, chief, set_clock, client
):
    failure = declare(chief, "cad", "down", at=at("12:00"))
    mark(chief, failure, "notify.records", "tried", at=at("12:02"))
    mark(chief, failure, "notify.records", "reached", at=at("12:07"))
    mark(chief, failure, "steps.cards", "skipped", note="Done before")
    chief.do("post.fill", name="Phone operator", holder="Sam Sample")
    card, skipped = finished(chief), finished(chief, minute=1)
    chief.do("cad.back")
    set_clock(at("15:20"))
    enter(chief, "881")
    chief.do("entry.excuse", card=skipped, reason="Not a call")
    work_through(chief, failure)
    chief.refused(Conflict, "review.sign")
    closing = JournalEntry.objects.get(seq=chief.do("outage.end")["seq"]).hash
    assert rows("Levels over time") == ["CAD down | Mar 2, 2026 12:00:00 | Mar 2, 2026 15:00:00 | 3h"]
    assert any(row.endswith("| 1 | 12:07:00 | 7m") for row in rows("Notifications"))
    assert any("NOT DONE" in row for row in rows("Notifications"))
    assert any("Done before" in row for row in rows("Steps and broadcasts"))
    assert "Sam Sample" in rows("Staffing")[0]
    assert "Catch-up took | 20m, until Mar 2, 2026 15:20:00" in rows("Catch-up")
    assert rows("Catch-up exceptions") == [f"Skipped | Not a call | {skipped}"]

    chief.do("review.recommend", text="Buy pencils", owner="Sam")
    desk.refused(Forbidden, "review.sign")
    chief.do("review.sign")
    set_clock("2026-03-05T15:21:00-08:00")
    client.force_login(chief.user)
    for text in (client.get("/review/1/").text, "".join(pages_of(export("after-action", "pdf")))):
        assert all(each in text for each in (closing, "Signed off by chief", "OVERDUE", "2 calls"))
    chief.do("card.note", card=card, text="Owner called back")
    assert "must be signed off again" in client.get("/review/1/").text


def test_the_past_board_shows_the_units_and_text_of_that_time(desk):
    card, waiting = finished(desk), desk.open("Quarry Rd", at=at("13:10"))
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St", at=at("13:30"))

    def then(time):
        board = past_boards.board_at(Outage.objects.get(), datetime.fromisoformat(at(time)))
        active = [(call.card.location, call.units[0][:2]) for call in board.active]
        return [call.card.number for call in board.waiting], active, board.free

    assert then("13:00:10") == ([card], [], [])
    assert then("13:00:40") == ([], [("12 Alder St", ("E1", "Dispatched"))], [])
    assert then("13:45") == ([waiting], [("14 Alder St", ("E1", "On scene"))], [])
    assert then("14:00") == ([waiting], [], ["E1"])


def board_at(time):
    return past_boards.board_at(Outage.objects.get(), datetime.fromisoformat(at(time)))


def test_a_self_assigned_unit_is_on_the_past_board_only_from_its_first_time(desk):
    card = desk.open(at=at("13:00"))
    desk.do("unit.join", card=card, unit="P2", at=at("13:02"))
    desk.stamp(card, "P2", "cleared", at=at("13:10"))
    assert (len(board_at("13:01").waiting), board_at("13:01").active) == (1, [])
    assert board_at("13:03").active[0].units == [("P2", "En route", datetime.fromisoformat(at("13:02")))]
    assert board_at("13:11").free == ["P2"]


def test_the_past_board_shows_the_places_people_and_on_hold_mark_of_that_time(desk):
    card = desk.open(at=at("13:00"), incomplete="yes")
    desk.dispatch(card, "P1", at=at("13:01"))
    desk.do("unit.move", unit="P1", place="rear alley", at=at("13:07"))
    involve(desk, card, kind="person", name="Pat Example", at=at("13:08"))
    desk.do("card.complete", card=card, at=at("13:09"))
    desk.stamp(card, "P1", "transporting", destination="County Jail", at=at("13:20"))
    desk.do("involved.remove", card=card, entry=desk.card(card)["involved"][0]["id"], at=at("13:30"))
    calls = [board_at(time).active[0] for time in ("13:05", "13:10", "13:31")]
    assert [(call.card.incomplete, call.detail_lines) for call in calls] == [
        (True, []),
        (False, ["P1 at rear alley", "Person: Pat Example"]),
        (False, ["P1 to County Jail"]),
    ]


def test_a_busy_unit_or_one_with_an_emergency_was_not_available(chief, client):
    add_list_rows("units", {"call_sign": "P1"})
    card = chief.open(at=at("13:00"))
    chief.do("unit.busy", unit="P1", activity="Meal", place="Diner", at=at("13:10"))
    chief.dispatch(card, "P1", at=at("13:20"))
    chief.do("unit.emergency", unit="P1", at=at("13:25"))
    chief.do("unit.emergency", unit="P1", over="yes", at=at("13:27"))
    chief.close(card, at=at("13:30"))
    boards = [board_at(time) for time in ("13:05", "13:15", "13:26", "13:35")]
    assert [(each.free, each.busy, each.emergencies) for each in boards] == [
        (["P1"], [], []),
        ([], [("P1", "Meal", "Diner")], []),
        ([], [], ["P1"]),
        (["P1"], [], []),
    ]
    client.force_login(chief.user)
    assert "Meal at Diner" in client.get("/review/1/board/", {"at": at("13:15")}).text


def lists_at(time):
    board = board_at(time)
    return len(board.waiting), len(board.off_board)


def test_a_call_entered_into_cad_stays_on_the_past_board_until_the_announcement(chief, set_clock):
    failure = declare(chief, "cad", "down")
    card = chief.open()
    chief.do("cad.back")
    set_clock(at("15:10"))
    enter(chief, "881")
    set_clock(at("15:20"))
    work_through(chief, failure)
    set_clock(at("15:30"))
    chief.close(card)
    set_clock(at("15:40"))
    chief.do("card.reopen", card=card)
    times = ("15:05", "15:15", "15:25", "15:45")
    assert [lists_at(time) for time in times] == [(1, 0), (1, 0), (0, 1), (1, 0)]
    assert [board_at(time).waiting[0].card.in_cad for time in times[:2]] == [False, True]


def test_under_version_0_1_a_call_left_the_board_as_soon_as_cad_had_it(desk, set_clock, monkeypatch):
    journal_change = cad_return._set_flag
    monkeypatch.setattr(cad_return, "_set_flag", lambda *given, **_: journal_change(*given))
    desk.open()
    set_clock(at("15:10"))
    enter(desk, "881")
    MigrationRecorder.Migration.objects.update_or_create(
        app="cards", name="0006_timers_and_ten_codes", defaults={"applied": at("15:20")}
    )
    assert [lists_at(time) for time in ("15:05", "15:15", "15:25")] == [(1, 0), (0, 1), (1, 0)]


def test_the_past_board_puts_a_call_with_no_priority_among_the_urgent(desk):
    routine, no_priority = desk.open(priority="3"), desk.open()
    assert [call.card.number for call in board_at("15:00").waiting] == [no_priority, routine]


@pytest.mark.parametrize("primary", ["P1", "P2"])
@pytest.mark.parametrize(("joined", "expected"), [("13:01", (None, None)), ("13:04", (120, 180))])
def test_a_dispatch_is_timed_only_if_no_unit_had_put_itself_on_the_call(desk, primary, joined, expected):
    card = desk.open(at=at("13:00"))
    desk.dispatch(card, "P1", at=at("13:02"))
    desk.do("unit.join", card=card, unit="P2", at=at(joined))
    desk.stamp(card, "P2", "arrived", at=at("13:05"))
    desk.do("unit.primary", card=card, unit=primary)
    call = call_of(queries.find(card), Reference())
    assert (figures.to_dispatch(call), figures.to_arrival(call)) == expected


def test_a_call_with_only_a_self_assigned_unit_is_not_timed(desk):
    desk.do("unit.join", card=desk.open(at=at("13:00")), unit="P2", status="arrived")
    assert rows("Received to dispatch")[-1] == rows("Dispatch to arrival")[-1] == "All | 0 |  |  | 1"
