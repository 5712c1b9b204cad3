"""The report says how far unfinished work got, agrees with its own tables, and names one entry to sign."""

import re

from dispatchfallback.core.models import JournalEntry, Message
from tests.catchup.reports import printed, rows
from tests.catchup.test_report import one
from tests.catchup.work import enter, finished
from tests.outages.test_volunteers import call_out
from tests.outages.work import declare, lines, mark
from tests.support.desk import action, add_list_rows, at
from tests.support.messages import add_service, send_queued
from tests.support.pages import html_of
from tests.support.receivers import MailServer


def test_someone_who_was_reached_or_tried_is_never_reported_as_not_done(chief):
    failure = declare(chief, "radio", "5")
    notifications = {key: line for key, line in lines(failure).items() if line.item.kind == "notify"}
    key, line = next((key, line) for key, line in notifications.items() if line.item.must_respond)
    mark(chief, failure, key, "reached")
    mark(chief, failure, "notify.chief", "reached")
    mark(chief, failure, "notify.commander", "tried")
    assert "Still owed / Reached, but not confirmed as responding" in one("Notifications", line.text)
    chief.do("failure.restore", failure=failure)
    for who, words in (
        (line.text, "Reached, but not confirmed as responding"),
        ("Watch commander", "Tried, but not reached"),
    ):
        assert f"| {who} | {words} / 15:00:00" in one("Notifications", "Radio level V / ", f"| {who} |")
        assert one("What was missed", f"| {who} |").endswith(f"| {words}.")
    not_done = sum("NOT DONE" in row for row in rows("Notifications"))
    assert one("Summary", "Notifications").startswith(
        "Notifications | 2 reached (including 1 reached, but not confirmed as responding); "
        f"1 tried, but not reached; {not_done} not done"
    )
    assert f"{not_done + 2} notifications (2 partly done)" in one("Summary", "What was missed")


def test_a_message_to_all_agencies_that_went_out_is_not_reported_as_not_done(chief, settings):
    add_list_rows("contacts", {"name": "Ames", "role": "All agencies", "email": "ames@example.org"})
    with MailServer() as mail:
        settings.SMTP_URL = mail.url
        failure = declare(chief, "systems", "building")
        chief.do("notice.send", failure=failure, item="scripts.message", answers='{"needs": "none"}')
        send_queued()
    chief.do("failure.restore", failure=failure)
    words = "Sent as a message, but not checked off"
    assert f"| {words} / A message was sent to 1 contact. |" in one("Steps and broadcasts", "Immediate needs")
    assert words in one("What was missed", "Immediate needs")
    assert f"On the checklists: 1 {words.lower()}" in one("Summary", "Broadcasts |")


def test_the_summary_counts_the_broadcasts_that_the_timeline_shows(chief):
    card = chief.open(priority="1")
    chief.do("card.broadcast", card=card)
    signal = action("signal.start", card=card, unit="P1")
    chief.send(signal)
    chief.do("signal.read", signal=signal["id"], script="start")
    chief.do("signal.lift", signal=signal["id"], reason="Over")
    chief.do("signal.read", signal=signal["id"], script="lift")
    assert sum("| Broadcast: " in row for row in rows("Timeline")) == 3
    assert one("Summary", "Broadcasts |") == "Broadcasts | For signals and calls for any unit: 3 made"


def test_the_first_page_says_how_calls_ended_and_lists_the_most_urgent(chief):
    routine = [finished(chief, minute=minute, priority="3", call_type="NOISE") for minute in range(4)]
    fire = chief.open("9 Secret Ln", priority="1", call_type="STRUCTURE FIRE", caller_name="Dana Example")
    chief.dispatch(fire, "E2")
    waiting = chief.open(priority="2", call_type="ALARM")
    chief.do("card.cancel", card=chief.open(priority="4", call_type="PARKING"))
    enter(chief, "881", fire)
    enter(chief, "882", waiting)
    assert one("Summary", "Calls |") == (
        "Calls | 7 calls: 4 closed, 1 canceled, 2 handed to CAD while still open. "
        "2 calls had no unit recorded."
    )
    first, second, *rest = rows("Most urgent calls")
    assert first == f"{fire} | Mar 2 15:00:00 | STRUCTURE FIRE | 1 | Handed to CAD while still open."
    assert second.endswith("| Handed to CAD while still open. No unit was recorded.")
    assert [row.split(" | ")[0] for row in rest] == routine[:3]
    pages = printed()
    assert all(each in pages[0] for each in ("STRUCTURE FIRE", "the first 5 of 7 calls"))
    assert not re.search("Dana|Secret", " ".join(pages))


def test_a_signer_sees_one_entry_number_and_its_hash(chief, client):
    chief.do("log.write", text="Began")
    chief.do("outage.end")
    latest = JournalEntry.objects.get(seq=chief.do("review.cause", text="Unknown")["seq"])
    chief.do("review.recommend", text="Buy pencils", owner="Sam")
    chief.do("review.sign")
    text = " ".join(printed())
    assert f"Latest change {latest.seq} {latest.hash}" in text
    client.force_login(chief.user)
    page = html_of(client.get("/review/1/"))
    for signatures in (text.rpartition("Signatures")[2], page.partition('id="signatures"')[2]):
        assert re.findall(r"[Ee]ntry (\d+)", signatures) == [str(latest.seq)] * 2
        assert latest.hash in signatures


def test_a_group_names_who_was_and_was_not_reached(chief, set_clock):
    def reach(member, **fields):
        chief.do("notice.reach", failure=failure, item="notify.commander", member=member, **fields)

    add_list_rows("contacts", *({"name": name, "role": "Watch commander"} for name in ("Ann", "Bob", "Cy")))
    failure = declare(chief, "radio", "1")
    reach("Ann")
    reach("Bob")
    reach("Bob", state="open")
    set_clock(at("15:10"))
    declare(chief, "radio", "2")
    for name in ("Ann", "Bob", "Cy"):
        reach(name)
    add_list_rows("contacts", {"name": "Dee", "role": "Watch commander"})
    names = "Reached: Ann (15:00:00). / Not recorded as reached: Bob; Cy."
    assert f"| Reached some members, but not all / {names} |" in one(
        "Notifications", "level I / ", "| Watch commander |"
    )
    assert one("What was missed", "| Watch commander |").endswith(names)
    assert "chief (Desk 1) / Reached: Ann (15:10:00); Bob (15:10:00); Cy (15:10:00). |" in one(
        "Notifications", "level II / ", "| Watch commander |"
    )
    assert "| 1 reached; 1 reached some members, but not all" in one("Summary", "Notifications")
    assert one("Timeline", "15:00:00 | Notification | Reached: Ann")


def test_a_call_with_no_priority_is_the_last_of_the_most_urgent(chief):
    stop, robbery, noise = (chief.open(priority=priority) for priority in ("", "1", "4"))
    assert [row.split(" | ")[0] for row in rows("Most urgent calls")] == [robbery, noise, stop]


def test_the_first_page_names_units_that_were_not_heard(chief, set_clock):
    add_list_rows("units", *({"call_sign": name} for name in ("P1", "P2", "P3")))
    chief.do("roll.start")
    chief.do("roll.mark", unit="P1", result="not_heard")
    chief.do("roll.mark", unit="P2", result="not_heard")
    for unit, result in (("P3", "not_heard"), ("P2", "heard")):
        mistake = action("roll.mark", unit=unit, result=result)
        chief.send(mistake)
        chief.do("undo", action=mistake["id"])
    set_clock(at("15:04"))
    chief.do("roll.mark", unit="P1", result="heard")
    assert one("Summary", "Units not heard") == (
        "Units not heard | P2 was not heard Mar 2 15:00:00, and is not recorded as found. / "
        "P1 was not heard Mar 2 15:00:00, and was heard 15:04:00 (4m later)."
    )
    assert "P2 was not heard" in printed()[0]


def test_a_volunteer_who_never_replied_is_listed(chief):
    add_service("email", "smtp://127.0.0.1:2525?from=desk@example.org")
    add_list_rows(
        "volunteers", *({"name": name, "addresses": f"{name}@example.org"} for name in ("Al", "Bo"))
    )
    chief.do("notice.send", failure=call_out(chief), item="notify.members", answers='{"radio_room": "12"}')
    Message.objects.update(state="sent")
    chief.do("volunteer.call", name="Al", state="coming")
    replied, silent = rows("Volunteers")
    assert replied.startswith("Al |")
    assert silent == "Bo |  | A message was sent. No reply was recorded. | Did not check in"


def test_the_note_on_time_to_reach_allows_for_a_backdated_declaration(chief):
    mark(chief, declare(chief, "radio", "1", time="1450"), "notify.commander", "reached")
    row = one("Notifications", "| Watch commander |")
    assert row.startswith("Radio level I / from Mar 2 14:50:00 |")
    assert row.endswith("| 15:00:00 | 10m")
    assert "“Time to reach” starts at the time shown under Level." in " ".join(printed())
