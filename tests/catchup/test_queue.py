import csv
import hashlib
import io
import json
import re
from collections import defaultdict

import pytest

from cards.feeds import FEEDS
from catchup import queries, workbench
from catchup.models import Entry
from dispatchfallback.core import journal
from dispatchfallback.core.actions import Conflict, Invalid
from dispatchfallback.core.live.feeds import Audience
from dispatchfallback.core.models import Mention
from outages.models import Failure
from outages.queries import log_of, open_outage
from tests.catchup.work import commands, enter, entries, export, finished, state
from tests.outages.work import declare, lines, mark, work_through
from tests.support.desk import at
from tests.support.pages import html_of


def board():
    return {part.id: part for part in FEEDS["board"].parts(Audience(works=True)) if part.region}


def test_the_announcement_waits_for_the_steps_and_names_new_crews_and_the_last_report_number(chief):
    failure = declare(chief, "cad", "down")
    chief.do("report.next", number="26-00100")
    chief.do("report.issue", card=finished(chief))
    chief.do("unit.duty", unit="E9", duty="on", crew="Lee")
    chief.refused(Conflict, "entry.take", desk="one")
    chief.do("cad.back")
    assert "Do not announce" in "".join(part.html for part in board().values())
    script = "restoration_scripts.back"
    chief.refused(Conflict, "checklist.mark", failure=failure, item=script, state="read")
    for step in ("monitor", "amend", "log_on", "move_number"):
        mark(chief, failure, f"restoration.{step}")
    chief.do("report.issue", card=chief.open())
    chief.refused(Conflict, "checklist.mark", failure=failure, item=script, state="read")
    mark(chief, failure, "restoration.move_number")
    assert "E9 (Lee). Last report number issued by hand: 26-00101." in lines(failure)[script].text
    mark(chief, failure, script, "read")
    assert "Do not announce" not in "".join(part.html for part in board().values())


def test_cards_are_given_out_once_each_in_received_order(desk):
    second, first = finished(desk, minute=5), finished(desk, minute=1)
    assert [desk.do("entry.take", desk=name)["card"] for name in "aba"] == [first, second, first]
    desk.refused(Conflict, "entry.take", desk="c")
    desk.refused(Conflict, "entry.take", desk="c", card=first)
    desk.do("entry.take", desk="c", card=first, take_over="yes")
    assert "taken it over" in str(desk.refused(Conflict, "entry.done", desk="a", card=first, cad_number="1"))
    desk.do("entry.release", desk="b", card=second)
    assert desk.do("entry.take", desk="a")["card"] == second


def test_a_flag_must_be_accepted_and_a_repeated_cad_number_confirmed_before_a_card_is_entered(desk):
    finished(desk)
    enter(desk, "881")
    card = desk.open()
    desk.close(card, "")
    desk.do("entry.take", desk="one")
    done = {"desk": "one", "card": card, "cad_number": "881"}
    assert "no disposition" in str(desk.refused(Conflict, "entry.done", **done))
    desk.refused(Invalid, "entry.accept", card=card, flag="Closed with no disposition.")
    desk.do("entry.accept", card=card, flag="Closed with no disposition.", reason="Lost")
    assert list(desk.refused(Conflict, "entry.done", **done).errors) == ["repeat"]
    desk.do("entry.done", repeat="yes", **done)
    assert (state(card), desk.card(card)["cad_number"]) == ("entered", "881")


def test_an_active_card_leaves_the_board_at_the_announcement_and_returns_if_cad_fails_again(chief):
    closed, active = finished(chief), chief.open()
    chief.dispatch(active, "E2")
    chief.do("cad.back")
    assert [enter(chief, "1"), enter(chief, "2")] == [closed, active]
    assert board()[f"call-{active}"].region == "active"
    work_through(chief, Failure.objects.get().pk)
    assert f"call-{active}" not in board()
    declare(chief, "cad", "down")
    assert board()[f"call-{active}"].region == "active"
    chief.stamp(active, "E2", "arrived")
    chief.do("cad.back")
    (entry,) = entries(chief.do("batch.freeze")["batch"])
    assert (state(closed), entry["kind"], entry["cad_number"]) == ("entered", "correction", "2")
    assert commands(entry) == ["MR, 260302150000, 150000, , 150000, "]


def test_a_change_made_while_a_card_is_being_entered_comes_back_as_only_the_difference(desk):
    card = finished(desk, narrative="Rear door")
    desk.do("entry.take", desk="one")
    desk.do("time.correct", card=card, unit="E1", stamp="arrived", was=at("13:00:50"), value="1307")
    desk.do("entry.done", desk="one", card=card, cad_number="881")
    assert state(card) == "changed"
    (entry,) = entries(desk.do("batch.freeze")["batch"])
    assert entry["differences"] == [
        {"what": "E1 arrived", "was": "2 Mar 2026 13:00:50", "now": "2 Mar 2026 13:07:00"}
    ]
    assert [piece["text"] for piece in entry["pieces"]] == ["MR, 260302130000, 130030, , 130700, 140000"]


@pytest.mark.parametrize("entered_first", [False, True])
def test_cards_for_one_call_are_entered_once(desk, entered_first):
    main, other = finished(desk, minute=2), finished(desk, "E2", minute=1, caller_name="Dana Example")
    if entered_first:
        enter(desk, "881", other)
    desk.do("card.attach", card=other, other=main)
    (entry,) = entries(desk.do("batch.freeze")["batch"])
    assert entry["cards"] == [main, other]
    if entered_first:
        assert (entry["kind"], entry["cad_number"]) == ("correction", "881")
    else:
        assert [line[:20] for line in commands(entry)] == ["CU, E2, 260302130100", "CH, E1, 130230, , 13"]
        assert "Dana Example" in entry["pieces"][-1]["text"]


def test_a_carried_over_card_names_its_incident_and_its_report_number(desk):
    card = desk.do("card.carry", cad_number="881", units="E1", status="arrived", time="1340")["card"]
    desk.do("report.issue", card=card)
    steps = " ".join(entries()[0]["steps"])
    assert "open incident 881" in steps
    assert "report number TEMP-0001" in steps
    assert enter(desk, "") == card


def test_an_outage_ends_only_when_every_card_is_entered_or_skipped(chief):
    cards = [finished(chief, minute=minute) for minute in range(3)]
    chief.do("cad.back")
    work_through(chief, Failure.objects.get().pk)
    enter(chief, "1")
    chief.do("batch.freeze", count=1)
    assert "not yet in CAD: 1" in str(chief.refused(Conflict, "outage.end"))
    chief.do("entry.excuse", card=cards[2], reason="Not a call")
    assert "Batch 1" in str(chief.refused(Conflict, "outage.end"))
    chief.do("batch.confirm", batch=1)
    chief.do("outage.end")
    chief.do("card.note", card=cards[0], text="Owner called back")
    assert chief.do("entry.take", desk="one")["card"] == cards[0]


def test_when_only_the_radio_failed_the_suggested_reason_to_skip_is_what_the_console_knows(chief, client):
    declare(chief, "radio", "1")
    card = finished(chief)
    client.force_login(chief.user)
    assert "click Skip all there" in str(chief.refused(Conflict, "outage.end"))
    assert 'data-reason="CAD was not declared down"' in client.get("/catch-up/").text
    chief.do("entry.excuse_all", reason="Already in CAD")
    assert state(card) == "excused"
    chief.do("entry.take_back", card=card)
    assert state(card) == "waiting"


def test_a_batch_never_changes_and_the_next_holds_only_what_is_new_or_changed(desk, set_clock):
    changed, _ = finished(desk), finished(desk, minute=1)
    checksum = desk.do("batch.freeze")["checksum"]
    before = {name: export("catchup", name, 1) for name in ("txt", "csv", "json", "pdf")}
    written = json.dumps(entries(1), sort_keys=True, separators=(",", ":"))
    assert hashlib.sha256(written.encode()).hexdigest() == checksum
    desk.refused(Conflict, "batch.freeze")
    set_clock(at("16:00"))
    desk.do("card.edit", card=changed, field="location", was="12 Alder St", value="14 Alder St")
    new = desk.open()
    desk.do("batch.freeze")
    assert [(each["card"], each["kind"]) for each in entries(2)] == [(changed, "correction"), (new, "active")]
    assert {name: export("catchup", name, 1) for name in before} == before
    desk.refused(Conflict, "batch.withdraw", batch=1)
    desk.do("batch.withdraw", batch=2)
    assert (state(changed), state(new)) == ("changed", "waiting")


@pytest.mark.parametrize("text", ["=1+1", "+1+A1", "-A1", "@SUM(A1)"])
def test_no_text_becomes_a_formula(desk, text):
    desk.do("card.edit", card=finished(desk, location=text), field="report_number", was="", value=text)
    cells = [cell for row in csv.reader(io.StringIO(export("catchup", "csv").decode())) for cell in row]
    assert f"'{text}" in cells
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)


def test_each_button_on_the_workbench_opens_exactly_one_dialog(chief, client):
    for minute in range(3):
        finished(chief, minute=minute)
    enter(chief, "881")
    chief.do("entry.take", desk="one")
    client.force_login(chief.user)
    page = client.get("/catch-up/").text
    prompts = set(re.findall(r'data-prompt="([\w-]+)"', page))
    assert {"skip-card", "skip-all", "take-over", "take-back", "correct-time"} <= prompts
    assert {name: page.count(f'id="prompt-{name}"') for name in prompts} == dict.fromkeys(prompts, 1)


def counted():
    return {state: count for state, count in queries.counts(Entry.objects.all()).items() if count}


@pytest.mark.parametrize("at_once", [True, False])
def test_a_card_whose_correction_is_skipped_still_counts_as_entered(chief, client, at_once):
    entered, never_entered = finished(chief), finished(chief, minute=1)
    enter(chief, "881")
    chief.do("card.note", card=entered, text="Owner called back")
    if at_once:
        assert chief.do("entry.excuse_all", reason="No time")["corrections"] == 1
        assert list(log_of(open_outage()))[-1][1] == (
            "Cards skipped, not entered into CAD: 1 · Corrections skipped for cards that CAD already has: 1"
            " · No time"
        )
    else:
        for card in (entered, never_entered):
            chief.do("entry.excuse", card=card, reason="No time")
    assert counted() == {"entered": 1, "excused": 1}
    client.force_login(chief.user)
    assert "881, correction skipped" in html_of(client.get("/catch-up/"))
    history = html_of(client.get(f"/cards/{entered}/"))
    assert "Correction skipped" in history
    assert "not entered into CAD" not in history
    assert "with a correction skipped" in str(chief.refused(Conflict, "entry.take", desk="one", card=entered))
    chief.do("entry.take_back", card=entered)
    assert counted() == {"changed": 1, "excused": 1}


def test_skipping_a_correction_does_not_confirm_the_batch_that_the_card_is_in(chief):
    card = finished(chief)
    chief.do("batch.freeze")
    chief.do("card.note", card=card, text="Owner called back")
    chief.do("entry.excuse_all", reason="No time")
    assert counted() == {"batched": 1}
    chief.do("batch.confirm", batch=1)
    assert counted() == {"entered": 1}


@pytest.mark.parametrize("how", ["card.close", "card.cancel", "unit.stamp"])
def test_closing_a_skipped_card_leaves_it_skipped_if_cad_was_never_down(chief, how):
    failure = declare(chief, "radio", "1")
    card = chief.open()
    chief.dispatch(card, "E1")
    chief.do("entry.excuse_all", reason="Already in CAD")
    fields = {"card.cancel": {"reason": "No need"}, "unit.stamp": {"unit": "E1", "stamp": "cleared"}}
    chief.do(
        how, card=card, **fields.get(how, {}), **({} if how == "card.cancel" else {"disposition": "GOA"})
    )
    assert (bool(chief.card(card)["closed"]), state(card)) == (True, "excused")
    chief.do("failure.restore", failure=failure)
    chief.do("outage.end")


@pytest.mark.parametrize("was_cad_down", [False, True])
def test_a_skipped_card_that_returns_to_the_queue_says_why(chief, client, was_cad_down):
    failure = declare(chief, *(("cad", "down") if was_cad_down else ("radio", "1")))
    card = chief.open()
    chief.do("failure.restore", failure=failure)
    chief.do("entry.excuse_all", reason="Not needed")
    if not was_cad_down:
        chief.do("card.note", card=card, text="Owner called back")
    chief.close(card)
    client.force_login(chief.user)
    assert "Back because it changed after it was skipped." in html_of(client.get("/catch-up/"))
    assert "includes 1 that changed after being skipped" in str(chief.refused(Conflict, "outage.end"))


def test_the_panel_of_an_open_call_is_redrawn_when_cad_is_announced_as_back(chief):
    def panel(names=None):
        return "".join(part.html for part in workbench.queue(Audience(works=True), names))

    declare(chief, "radio", "1")
    chief.open()
    chief.do("entry.take", desk="one")
    assert "stays on this board until it is closed here" in panel()
    failure = declare(chief, "cad", "down")
    chief.do("cad.back")
    assert "until CAD is announced as back" in panel()
    for step in ("monitor", "amend", "log_on", "move_number"):
        mark(chief, failure, f"restoration.{step}")
    mark(chief, failure, "restoration_scripts.back", "read")
    names = defaultdict(set)
    for mention in Mention.objects.filter(entry=journal.head()):
        names[mention.kind].add(mention.name)
    assert "CAD has been announced as back" in panel(names)
    assert "until CAD is announced" not in panel()


def test_the_page_names_a_pending_call_and_asks_for_what_the_lines_leave_out(chief, client):
    card = chief.open(call_type="ALARM", priority="2")
    client.force_login(chief.user)
    assert "Still pending" in client.get("/catch-up/").text
    chief.dispatch(card, "E1")
    chief.do("entry.take", desk="one")
    page = client.get("/catch-up/").text
    assert "Still active" in page
    assert "Enter the call type (ALARM) and the priority (2) yourself. The lines leave them out." in page
