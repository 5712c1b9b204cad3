"""What the after-action report says. test_report_figures.py covers its chart and response times."""

import shutil
import uuid

import pytest
from django.urls import reverse

from catchup.actions import entries as entry_actions
from catchup.models import Statement
from catchup.review import cad_entry, sections
from dispatchfallback.core.actions import COMMAND_LINE, Action, Conflict, Outcome, record
from dispatchfallback.core.live.feeds import REDRAW
from outages.models import Outage
from tests.catchup.reports import built, play_radio_failure, printed, rows
from tests.catchup.work import enter, finished
from tests.outages.work import declare, mark, work_through
from tests.stored import VERSIONS
from tests.support.desk import Desk, action, add_list_rows, at, create_user
from tests.support.messages import enqueue, send_queued
from tests.support.pages import html_of
from tests.support.pdf import pages_of
from tests.support.receivers import MailServer
from tests.support.site import Site


def one(title, *words):
    (row,) = [row for row in rows(title) if all(word in row for word in words)]
    return row


def test_the_timeline_has_every_kind_of_event_in_order_of_time(chief, set_clock, client):
    card = play_radio_failure(chief, set_clock)
    expected = [
        ("10:00", "Outage", "Outage 1 began"),
        ("10:00", "Level", "Declared: Radio level I"),
        ("10:04", "Notification", "Reached: Watch commander (Radio level I)"),
        ("10:05", "Relay", "Relay unit at Hilltop: Sgt Sample"),
        (
            "10:08",
            "Roll call",
            "was not finished. Heard: 1 of 5 units. Not heard: P2 (P1 was sent to find them).",
        ),
        ("10:09", "Position", "Phone operator: Sam Sample"),
        ("10:21", "No unit free", "Code 10"),
        ("10:26", "Signal", f"Signal 900 on channel 1 for P3 ({card})"),
        ("10:35", "Signal", "override: The unit's radio is dead"),
        ("10:40", "Level", "Raised to Radio level V"),
        ("10:50", "Notification", "Reached: Chief (Radio level V) | chief (Desk 1) / Entered at 11:15:00."),
        ("11:16", "Staff callback", "Lee Example"),
        ("11:55", "Volunteer", "Relayed traffic from the hospital"),
        ("12:35", "Log entry", "The generator is running."),
        ("13:00", "Level", "Restored"),
        ("13:05", "Relay", "Relay Hilltop stood down"),
        ("13:30", "Outage", "Outage 1 ended"),
    ]
    timeline = rows("Timeline")
    places = [
        timeline.index(one("Timeline", f"Mar 2 {time}:00 | {kind} | ", text)) for time, kind, text in expected
    ]
    assert places == sorted(places)
    client.force_login(chief.user)
    for text in (html_of(client.get("/review/1/")), " ".join(printed())):
        assert all(each in text for each in ("Code 10", "Signal 900", "override", "Not heard: P2", "Team 1"))


def test_each_row_has_its_own_level_and_what_was_missed_is_listed(chief, set_clock):
    play_radio_failure(chief, set_clock)
    assert [row for row in rows("Notifications") if "| Watch commander |" in row][:2] == [
        "Radio level I / from Mar 2 10:00:00 | Watch commander | Reached / 10:04:00, chief (Desk 1) | 1 "
        "| 10:04:00 | 4m",
        "Radio level V / from Mar 2 10:40:00 | Watch commander | NOT DONE / It was done under Radio level I, "
        "but was owed again at this level. |  |  | ",
    ]
    assert one("Notifications", "| Chief | Reached").endswith("Entered at 11:15:00. |  | 10:50:00 | 10m")
    assert one("What was missed", "Radio level V / ", "| Watch commander |").endswith("again at this level.")
    assert not [row for row in rows("What was missed") if "level I / " in row and "Watch commander" in row]
    assert one("What was missed", "| Roll call |").endswith("Not called: P3, P4, P5.")
    assert one("What was missed", "| Signal |").endswith("Its cancellation was not marked as broadcast.")
    assert "Mar 2 11:16:00 Coming: In 20 minutes (chief) / Mar 2 11:40:00 Arrived" in one("Staff callback")
    assert one("Volunteers") == "Val Example | Team 1 |  | Mar 2 11:45:00 to 12:30:00 (45m)"
    assert one("Volunteer activity", "hospital").startswith("Mar 2 11:55:00 | Team 1 (Val Example)")


def test_a_step_that_carries_over_has_its_time_only_under_the_level_that_it_was_done_at(chief, set_clock):
    failure = declare(chief, "radio", "1")
    mark(chief, failure, "steps.relief")
    set_clock(at("15:30"))
    declare(chief, "radio", "4")
    first, later = [each for each in built().checklist if each.row.item.key == "steps.relief"]
    assert first.cells[2:] == ("Done", "15:00:00, chief (Desk 1)")
    assert later.cells[2:] == ("Done at an earlier level\nIt was done under Radio level I.", "")


def test_a_step_that_never_came_due_in_41_seconds_is_not_missed(chief, set_clock):
    failure = declare(chief, "systems", "mdc")
    set_clock(at("15:00:41"))
    chief.do("failure.restore", failure=failure)
    chief.do("outage.end")
    assert "| Not due / " in one("Steps and broadcasts", "two hours")
    assert not [row for row in rows("What was missed") if "two hours" in row]
    assert one("Levels over time").endswith("| 41s")
    assert built().paragraph == (
        "Outage 1 was open from Mar 2, 2026 15:00:00 to 15:00:41 (41s). "
        "MDCs lost: from 15:00:00 to 15:00:41 (41s). No calls were logged here."
    )


def test_when_everything_was_done_nothing_is_missed(chief):
    failure = declare(chief, "systems", "admin_phones")
    work_through(chief, failure)
    chief.do("failure.restore", failure=failure)
    work_through(chief, failure)
    chief.do("outage.end")
    assert (rows("What was missed"), one("Summary", "What was missed")) == ([], "What was missed | Nothing.")


def test_an_open_outage_says_so_on_every_page_and_has_missed_nothing_yet(chief):
    add_list_rows("units", {"call_sign": "P1"})
    declare(chief, "radio", "1")
    chief.do("roll.start")
    assert rows("What was missed") == []
    assert "is not finished yet" in one("Still owed", "| Roll call |")
    pages = printed()
    assert "outage 1 is still open" in pages[0]
    assert all("NOT FINAL" in page for page in pages)


def test_a_drill_says_so_on_every_page_and_its_levels_end_with_it(chief, set_clock):
    chief.do("drill.start")
    declare(chief, "radio", "1", outage=1)
    set_clock(at("15:10"))
    chief.open()
    set_clock(at("23:00"))
    assert all("DRILL" in page for page in printed())
    assert "Not restored when the drill ended" in one("Levels over time")
    assert rows("Timeline")[-1].startswith("Mar 2 15:10:00 | Outage | Drill 1 ended, because real work began")
    assert built().chart.times[-1].label == "15:10"


def test_a_message_that_was_sent_is_never_shown_as_reaching_anyone(chief, settings):
    add_list_rows(
        "contacts",
        {"name": "Ames", "role": "Watch commander", "email": "ames@example.org"},
        {"name": "Boyd", "role": "Watch commander", "email": "boyd@example.org"},
        {"name": "Cole", "role": "Watch commander"},
    )
    with MailServer() as mail:
        settings.SMTP_URL, mail.modes["boyd@example.org"] = mail.url, "refuse"
        failure = declare(chief, "radio", "1")
        chief.do("notice.send", failure=failure, item="notify.commander")
        assert "A message is waiting to be sent." in one("Notifications", "Watch commander")
        send_queued()
    declare(chief, "radio", "2")
    assert one("Notifications", "level I / ", "Watch commander").endswith(
        "Sent a message, but not recorded as reached / A message was sent to 1 of 3 contacts. |  |  | "
    )
    assert "message" not in one("Notifications", "level II / ", "Watch commander")
    assert "Watch commander (Radio level I) | Ames / ames@example.org | Sent 15:00:00" in one(
        "Messages", "Ames"
    )
    assert "Not sent. The mail server answered" in one("Messages", "Boyd")
    assert "Not sent. There was no address" in one("Messages", "Cole")
    assert "Radio level I" in one("What the messages said")
    assert "| Message |" in one("Timeline", "was sent to Ames")
    assert one("Summary", "Notifications").startswith(
        "Notifications | 1 sent a message, but not recorded as reached; "
    )
    assert (
        one("Summary", "Messages |")
        == "Messages | 1 sent, 1 not sent, 1 with no address to send to. Sent does not mean read."
    )


def test_pages_are_counted_and_those_that_failed_are_grouped(chief):
    chief.open()
    enqueue("nowhere:1", "nowhere:2", kind="page", name="E1", outage=1)
    send_queued()
    total, failed = rows("Pages to units and stations")
    assert total == "All | 2 pages | 2 not sent"
    assert failed.startswith("E1 | 2 pages | Not sent. ")
    assert rows("Messages") == []


def test_a_corrected_start_is_in_its_true_place_and_shows_the_correction(chief):
    failure = declare(chief, "radio", "1")
    chief.do("failure.backdate", failure=failure, time="1410")
    assert one("Timeline", "Declared").startswith(
        "Mar 2 14:10:00 | Level | Declared: Radio level I | chief (Desk 1) / Entered at 15:00:00."
    )
    assert "(was Mar 2, 2026 15:00:00)" in one("Timeline", "| Correction |")


def test_a_typed_log_entry_cannot_pass_for_a_change_of_level(chief):
    chief.do("log.write", text="Declared: Radio level I")
    declare(chief, "radio", "1")
    assert [event.kind for event in built().events if "Declared" in event.text] == ["Log entry", "Level"]


def test_a_restored_backup_is_in_the_timeline(chief):
    chief.open()
    record(Action(type="restore", actor=COMMAND_LINE), lambda _: Outcome(subjects={REDRAW}))
    assert "Restored from a backup" in one("Timeline", "| Backup |")


def test_a_signal_that_was_never_broadcast_is_missed(chief):
    card = chief.open()
    signal = action("signal.start", card=card, unit="P1")
    chief.send(signal)
    assert "Its start was not" in one("Still owed")
    chief.do("signal.lift", signal=signal["id"], reason="Over")
    chief.do("signal.read", signal=signal["id"], script="lift")
    assert "Its start was not" in one("What was missed")


@pytest.mark.parametrize("is_from_0_1", [False, True])
def test_a_card_with_a_skipped_correction_is_reported_as_entered(chief, monkeypatch, is_from_0_1):
    entered, skipped = finished(chief), finished(chief, minute=1)
    enter(chief, "881")
    chief.do("card.note", card=entered, text="Owner called back")
    if is_from_0_1:

        def write_as_released(work, _):
            del work.outcome.answer["corrections"]
            write_to_log(work, "2 cards skipped")

        write_to_log = entry_actions.Work.write_to_log
        monkeypatch.setattr(entry_actions.Work, "write_to_log", write_as_released)
    chief.do("entry.excuse_all", reason="No time")
    assert built().paragraph.endswith(
        "Cards entered into CAD: 1; skipped: 1; still to enter: 0. Cards with a correction skipped: 1."
    )
    assert rows("Catch-up exceptions") == [
        f"Skipped | No time | {skipped}",
        f"Entered, with a correction skipped | No time | {entered}",
    ]
    assert "not entered into CAD: 1 · Corrections skipped for cards that CAD already has: 1" in one(
        "Timeline", "| Catch-up |"
    )


def test_a_flag_that_a_card_went_into_cad_with_is_an_exception(chief):
    card = chief.open()
    chief.dispatch(card, "E1")
    chief.close(card)
    flag = "No unit has an arrived time."
    chief.do("entry.accept", card=card, flag=flag, reason="Not recorded")
    enter(chief, "881")
    finished(chief)
    enter(chief, "882")
    assert rows("Catch-up exceptions") == [f"{flag} | Not recorded | {card}"]


def test_a_long_list_of_cards_is_given_as_runs_of_numbers():
    numbers = [f"M26-{count:04}" for count in (*range(9980, 10_003), 5, 7, 8)] + ["M27-0009"]
    assert cad_entry.numbers_text(numbers) == "M26-0005, M26-0007, M26-0008, M26-9980 to M26-10002, M27-0009"


def test_the_first_page_has_the_summary_the_cause_and_the_account(chief, set_clock):
    play_radio_failure(chief, set_clock)
    assert "The cause has not been written yet." in printed()[0]
    assert "No supervisor has written an account yet." in printed()[0]
    chief.user.name = "Pat Example"
    chief.user.save()
    chief.do("review.cause", text="A backhoe cut the fiber.")
    chief.do("review.account", text="We did badly.")
    set_clock(at("14:00"))
    Desk(create_user("supervisor")).do("review.account", text="We did well.", replaces=1)
    first, second, *rest = printed()
    assert "Radio level I, then Radio level V: from 10:00:00 to 13:00:00 (3h)." in first
    assert "Written by Pat Example (chief), Mar 2, 2026 13:30:00. A backhoe cut the fiber." in first
    assert "Version 2 by supervisor, Mar 2, 2026 14:00:00. We did well." in first
    assert "Timeline" in second
    assert "Timeline" not in first
    assert "We did badly." in " ".join(rest)
    assert rest[-1].count("Name Signature Date") == 3


def test_the_summary_keeps_to_one_page_and_the_longest_account_is_printed_whole(chief):
    for _ in range(7):
        for level in ("1", "2", "3", "4", "5", "6"):
            failure = declare(chief, "radio", level)
        chief.do("failure.restore", failure=failure)
    finished(chief)
    words = [f"w{number:04}" for number in range(3333)]
    chief.do("review.account", text=" ".join(words))
    pages = printed()
    assert "3 other changes of level" in pages[0]
    assert "2 more failures" in pages[0]
    assert "The cause has not been written yet." in pages[0]
    assert set(words) <= set(" ".join(pages).split())


def test_changing_the_cause_needs_a_new_sign_off_but_a_recommendation_does_not(chief):
    chief.do("log.write", text="Began")
    seen = chief.do("outage.end")["seq"]
    chief.do("review.cause", text="Unknown")
    chief.refused(Conflict, "review.sign", seen=seen)
    chief.do("review.sign")
    chief.do("review.recommend", text="Buy pencils", owner="Sam")
    assert "again" not in built().sign_off_status
    chief.do("review.cause", text="A backhoe", replaces=1)
    assert "must be signed off again" in built().sign_off_status


def test_the_page_gives_back_text_that_it_could_not_save(chief, client):
    def save(text, replaces):
        fields = {"id": uuid.uuid4(), "type": "review.cause", "outage": 1, "text": text, "replaces": replaces}
        return html_of(client.post("/review/1/", fields, follow=True))

    chief.open()
    client.force_login(create_user("commander"))
    chief.do("review.cause", text="Theirs")
    page = save("Mine", 0)
    assert all(each in page for each in (">Theirs</p>", ">Mine</textarea>", 'name="replaces" value="1"'))
    assert 'value="review.account"' not in page
    page = save("x" * 2001, 1)
    assert "the limit is 2000" in page
    assert f">{'x' * 2001}</textarea>" in page
    assert ">Mine</p>" in save("Mine", 1)
    assert Statement.objects.count() == 2


def test_the_released_functions_still_give_sections(chief, set_clock):
    play_radio_failure(chief, set_clock)
    outage = Outage.objects.get()
    failures = list(outage.failures.all())
    assert [len(each.rows) for each in sections.checklists(failures)] == [
        len(rows("Notifications")),
        len(rows("Steps and broadcasts")),
    ]
    assert sections.logs(outage, failures)[1].rows[0][1] == "The generator is running."
    assert [each.title for each in sections.catch_up(outage, [])] == ["Catch-up", "Catch-up exceptions"]
    assert sections.upsets(outage) == []


@pytest.mark.parametrize("version", VERSIONS, ids=lambda path: path.name)
def test_the_report_of_a_stored_outage_opens(version, tmp_path):
    shutil.unpack_archive(version / "data-folder.zip", tmp_path / "data")
    with Site(tmp_path / "data") as site:
        pdf = site.run("export", "after-action", "--format", "pdf").stdout
    text = " ".join(" ".join(pages_of(pdf)).split())
    assert all(each in text for each in ("Timeline", "Declared:", "What was missed", "Signatures"))


def test_one_call_with_a_mistyped_date_is_left_off_the_chart_and_the_chart_says_so(chief):
    for minute in range(3):
        finished(chief, minute=minute)
    chief.open(at="2025-03-02T13:00:00-08:00")
    chart = built().chart
    assert (sum(bar.calls for bar in chart.bars), chart.count_label) == (3, "Calls received per 5s")
    assert "leaves out 1 call" in " ".join(printed())
    assert one("Summary", "Calls") == "Calls | 4 calls: 3 closed, 1 still open. 1 call had no unit recorded."


def test_a_code_10_is_in_the_timeline_with_its_answers_and_its_end(chief):
    card = chief.open(priority="1")
    chief.do("card.broadcast", card=card)
    chief.do("card.answer", card=card, unit="P1", location="5th and Main")
    chief.dispatch(card, "P1")
    broadcast, answer, end = [event.text for event in built().events if event.kind == "No unit free"]
    assert "Code 10" in broadcast
    assert "P1 answered Code 10 from 5th and Main" in answer
    assert "P1 was dispatched" in end


@pytest.mark.parametrize("route", ["cards", "exports"])
def test_records_and_print_link_to_the_report_for_those_who_may_open_it(chief, desk, client, route):
    chief.open()
    for user, may_open in ((chief.user, True), (desk.user, False)):
        client.force_login(user)
        assert ('href="/review/1/"' in client.get(reverse(route)).text) == may_open
