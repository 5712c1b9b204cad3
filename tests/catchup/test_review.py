from datetime import datetime

from catchup.review import figures, moment, report
from dispatchfallback.core.actions import Conflict, Forbidden
from dispatchfallback.core.models import JournalEntry
from outages.models import Outage
from tests.catchup.work import enter, export, finished
from tests.outages.work import declare, mark, work_through
from tests.support.desk import at
from tests.support.pdf import pages_of


def rows(title):
    (section,) = [each for each in report.of(Outage.objects.get()).sections if each.title == title]
    return [" | ".join(row) for row in section.rows]


def test_the_percentile_is_a_time_that_some_call_took():
    assert figures.spread([*range(1, 11), None]) == (10, 1, 5.5, 9)
    assert figures.spread([None]) == (0, 1, None, None)


def test_the_report_tells_the_outage_and_needs_signing_again_if_the_record_changes(
    desk, chief, set_clock, client
):
    failure = declare(chief, "cad", "down", at=at("12:00"))
    mark(chief, failure, "notify.records", "tried", at=at("12:02"))
    mark(chief, failure, "notify.records", "reached", at=at("12:07"))
    mark(chief, failure, "steps.cards", "skipped", note="Done before")
    chief.do("post.fill", name="Phone operator", holder="Sam Sample")
    card, excused = finished(chief), finished(chief, minute=1)
    chief.do("cad.back")
    set_clock(at("15:20"))
    enter(chief, "881")
    chief.do("entry.excuse", card=excused, reason="Not a call")
    work_through(chief, failure)
    chief.refused(Conflict, "review.sign")
    closing = JournalEntry.objects.get(seq=chief.do("outage.end")["seq"]).hash
    assert rows("Levels over time") == ["CAD down | 2 Mar 2026 12:00:00 | 2 Mar 2026 15:00:00 | 3 h"]
    assert any(row.endswith("| 1 | 12:07:00 | 7 min") for row in rows("Notifications"))
    assert any("NOT DONE" in row for row in rows("Notifications"))
    assert any("Done before" in row for row in rows("Steps and broadcasts"))
    assert "Sam Sample" in rows("Staffing")[0]
    assert "Catch-up took | 20 min, until 2 Mar 2026 15:20:00" in rows("Catch-up")
    assert rows("Catch-up exceptions") == [f"Excused | Not a call | {excused}"]

    chief.do("review.recommend", text="Buy pencils", owner="Sam")
    desk.refused(Forbidden, "review.sign")
    chief.do("review.sign")
    set_clock("2026-03-05T15:21:00-08:00")
    client.force_login(chief.user)
    for text in (client.get("/review/1/").text, "".join(pages_of(export("after-action", "pdf")))):
        assert all(each in text for each in (closing, "Signed off by chief", "OVERDUE", "2 calls"))
    chief.do("card.note", card=card, text="Owner rang back")
    assert "needs signing again" in client.get("/review/1/").text


def test_the_board_at_a_past_moment_has_that_moments_units_and_words(desk):
    card, waiting = finished(desk), desk.open("Quarry Rd", at=at("13:10"))
    desk.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St", at=at("13:30"))

    def then(time):
        board = moment.board_at(Outage.objects.get(), datetime.fromisoformat(at(time)))
        active = [(call.card.location, call.units[0][:2]) for call in board.active]
        return [call.card.number for call in board.waiting], active, board.free

    assert then("13:00:10") == ([card], [], [])
    assert then("13:00:40") == ([], [("12 Alder St", ("E1", "Dispatched"))], [])
    assert then("13:45") == ([waiting], [("14 Alder St", ("E1", "Arrived"))], [])
    assert then("14:00") == ([waiting], [], ["E1"])
