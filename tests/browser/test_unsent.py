"""The network, the server or the sign-in goes away, and work goes on."""

import shutil
import sys
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.screen import Screen
from tests.support.desk import PASSWORD
from tests.support.pdf import pages_of
from tests.support.site import ROOT, eventually

pytestmark = pytest.mark.slow

HELD = "Not yet sent"
UNKNOWN = "is not on the board"
# Storage answers only once the test calls openStorage().
SLOW_STORAGE = """{
    const open = indexedDB.open.bind(indexedDB);
    const allowed = new Promise((resolve) => { window.openStorage = resolve; });
    indexedDB.open = (...given) => Object.defineProperty(open(...given), "onsuccess", {
        set(handler) { this.addEventListener("success", () => allowed.then(handler)); },
    });
}"""


def now():
    return datetime.now(UTC)


@pytest.mark.storage
def test_three_calls_logged_with_a_wrong_clock_and_no_server_arrive_once_with_true_times(
    site, server, new_page
):
    known = server.open("Known St")
    server.dispatch(known, "E9")
    screen = Screen(new_page(server.port))
    screen.page.clock.install(time=now() + timedelta(minutes=10))
    screen.sign_in("dispatcher")
    server.kill()
    screen.is_stale()
    start = now()
    first = screen.log_unsent_call(location="<b>First</b> St", call_type="ALARM")
    screen.dispatch("e1", unknown=1)
    screen.click("E1 on scene", screen.card)
    expect(screen.unit("E1")).to_contain_text("On scene")
    expect(screen.unsent).to_contain_text(f"{first} · ALARM · <b>First</b> St")
    for line, question in (
        ("n Second St; THEFT; p3", ""),
        ("d E2 E3", UNKNOWN),
        ("er E2", ""),
        ("nt E3 two cars", ""),
        ("oi E4 Third St @-5", UNKNOWN),
        ("cl E4 RPT", ""),
        (f"x {first} FA", "This clears E1 (on scene)"),
    ):
        screen.command(line, says=HELD, is_asked=question)
    screen.click("E9", screen.row(known))
    screen.click("En route", screen.unit_menu)
    screen.command("rn #1", says="That command needs the server")
    screen.has_unsent(12)
    paper = " ".join(pages_of(screen.page.pdf()))
    assert all(text in paper for text in ("Second St", "E4 cleared", "two cars"))
    assert not any(text in paper for text in ("Pending", "On hold", "Save call"))
    end = now()

    back = site.serve(port=server.port)
    screen.is_live().has_sent_all()
    cards = {card["location"]: card for card in site.cards()}
    assert len(back.journal("card.open")) == len(cards) == 4
    one, two, three = (cards[name] for name in ("<b>First</b> St", "Second St", "Third St"))
    assert (one["disposition"], two["notes"][0]["text"], three["disposition"]) == (
        "FA",
        "E3: two cars",
        "RPT",
    )
    times = [one["received"], one["units"][0]["dispatched"], one["units"][0]["arrived"], two["received"]]
    times += [
        two["units"][0]["en_route"],
        three["closed"],
        one["closed"],
        cards["Known St"]["units"][0]["en_route"],
    ]
    slack = timedelta(seconds=2)
    assert times == sorted(times)
    assert all(start - slack <= datetime.fromisoformat(time) <= end + slack for time in times)
    assert start - slack <= datetime.fromisoformat(three["received"]) + timedelta(minutes=5) <= end + slack
    expect(screen.alerts).to_contain_text(f"{first} is now #2")
    screen.keys("[F2]", "[Escape]")
    screen.command(f"nt {first} found by its label")
    assert back.card(one["number"])["notes"][0]["text"] == "found by its label"


def test_a_call_entered_as_the_cable_is_pulled_is_held_even_if_the_clock_is_then_set(server, cable, new_page):
    screen = Screen(new_page(cable.port)).sign_in("dispatcher")
    cable.pulled = True
    screen.log_unsent_call(location="First St")
    screen.page.evaluate("() => { const real = Date.now; Date.now = () => real() + 3600_000; }")
    screen.log_unsent_call(location="Second St")
    screen.command("d E1", says=HELD, is_asked=UNKNOWN)
    screen.command("d TYPO", says=HELD, is_asked=UNKNOWN)
    screen.click("Take back", screen.menu("unsent"))
    screen.has_unsent(3)
    server.dispatch(server.open("Elsewhere"), "E1")
    cable.pulled = False
    screen.has_sent_all()
    second = server.card(server.journal("card.open")[-1]["card"])
    assert (second["flags"], [unit["unit"] for unit in second["units"]]) == (["stacked"], ["E1"])
    expect(screen.alerts.locator("[data-alert=conflict]").first).to_contain_text("E1")
    assert abs(datetime.fromisoformat(second["received"]) - now()) < timedelta(minutes=2)


def test_a_relay_works_on_with_no_signal_and_what_no_longer_fits_is_reviewed(sign_in, server, cable):
    card, other = server.open(), server.open()
    for each in (card, other):
        server.do("card.hand", card=each, to="Hilltop")
    phone = sign_in("relay", through=cable, viewport={"width": 360, "height": 740})
    phone.click("Hilltop")
    cable.pulled = True
    phone.is_stale()
    phone.click("Close…", phone.page.locator(f"#relayed-{other}"))
    phone.answer("Close the card", disposition="GOA")
    phone.click("Assign…")
    phone.answer("Assign", UNKNOWN, unit="E1")
    phone.click("Log a call from the field…")
    phone.answer("Save call", UNKNOWN, location="Quarry Rd", unit="E2")
    phone.click("E2 clear")
    phone.has_unsent(4)
    assert phone.page.evaluate("document.documentElement.scrollWidth") <= 360
    for each in (card, other):
        server.close(each, "RPT")
    cable.pulled = False
    phone.has_sent_all()
    assert server.times(server.journal("card.open")[-1]["card"], "cleared") != [None]
    # A unit that was sent to the one call brings it back. The other cannot be closed twice.
    expect(phone.all_alerts().locator(".alert", has_text="Conflict on 1")).to_contain_text("E1")
    assert (server.card(card)["closed"], server.card(card)["units"][0]["unit"]) == (None, "E1")
    server.do("card.reopen", card=other)
    phone.all_alerts().get_by_role("link", name="Review").click()
    phone.click("Save it")
    expect(phone.page.locator("main")).to_contain_text("There are no late entries to review")
    assert server.card(other)["disposition"] == "GOA"


def test_a_call_and_a_draft_outlast_the_sign_in(sign_in, server):
    screen = sign_in()
    screen.new_call.get_by_label("Location").fill("12 Alder St")
    screen.page.context.clear_cookies(name="dispatchfallback")
    screen.keys("[Enter]")
    expect(screen.unsent).to_contain_text("12 Alder St")
    screen.call_form().get_by_label("Location").fill("Half typed")
    screen.click("Sign in again…")
    screen.keys(PASSWORD, "[Enter]")
    screen.has_sent_all().is_live()
    assert [(each["user"], each["position"]) for each in server.journal("card.open")] == [
        ("dispatcher", "Desk 2")
    ]
    expect(screen.new_call.get_by_label("Location")).to_have_value("Half typed")


@pytest.mark.parametrize("returns", [True, False])
def test_unsent_work_outlasts_its_tab_and_is_never_credited_to_the_next_person(sign_in, server, returns):
    screen = sign_in()
    other = Screen(screen.page.context.new_page()).sign_in("supervisor", path="/sign-in/")
    screen.is_signed_out()
    screen.log_unsent_call(location="12 Alder St")
    screen.page.close()
    expect(other.unsent).to_contain_text("dispatcher's")
    other.log_call(location="Their Own St")
    if returns:
        other.sign_in("dispatcher", path="/sign-in/")
    else:
        other.click("Send them for review", other.menu("unsent"))
    other.has_sent_all()
    stored = [(each["type"], each["user"]) for each in server.journal() if "Alder" in str(each)]
    assert stored == [("card.open" if returns else "misfit.keep", "dispatcher")]


def test_ten_tabs_are_all_live_and_send_unsent_work_once(sign_in, site, server):
    first = sign_in()
    tabs = [first, *(Screen(first.page.context.new_page()) for _ in range(9))]
    for tab in tabs[1:]:
        tab.page.goto("/")
        tab.is_live()
    server.kill()
    labels = {tab.log_unsent_call(location="12 Alder St") for tab in tabs[:3]}
    tabs[-1].has_unsent(3)
    back = site.serve(port=server.port)
    for tab in tabs:
        expect(tab.is_live().stored_calls).to_have_count(3)
    assert len(labels) == len(back.journal("card.open")) == 3


def test_an_upgrade_reloads_the_page_and_keeps_unsent_work_and_typed_text(sign_in, site, server, tmp_path):
    screen = sign_in()
    server.kill()
    screen.log_unsent_call(location="12 Alder St")
    screen.keys("[Alt+n]", "Half typed")
    later = tmp_path / "later"
    for name in ("dispatchfallback", "outages", "cards", "catchup", "static", "templates"):
        shutil.copytree(ROOT / name, later / name)
    shutil.copy(ROOT / "manage.py", later)
    with (later / "static/core/outbox.js").open("a") as script:
        script.write("document.body.dataset.upgraded = 'yes';")
    back = site.serve(port=server.port, program=[sys.executable, later / "manage.py"])
    expect(screen.page.locator("body")).to_have_attribute("data-upgraded", "yes")
    expect(screen.is_live().stored_calls).to_contain_text("12 Alder St")
    expect(screen.new_call.get_by_label("Location")).to_have_value("Half typed")
    assert len(back.journal("card.open")) == 1


def test_on_localhost_the_page_reloads_with_the_server_down_until_its_user_signs_out(site, server, new_page):
    known = server.open("Known St")
    screen = Screen(new_page(server.port, base_url=f"http://127.0.0.1:{server.port}")).sign_in("dispatcher")
    expect(screen.page.locator("body[data-kept]")).to_be_attached()
    server.kill()
    screen.is_stale()
    screen.page.reload()
    screen.is_stale()
    expect(screen.row(known)).to_contain_text("Known St")
    screen.command("d #1 E1", says=HELD, is_asked=UNKNOWN)
    back = site.serve(port=server.port)
    expect(screen.is_live().row(known, "active").and_(screen.stored_calls)).to_contain_text("E1")
    assert abs(datetime.fromisoformat(back.times(known, "dispatched")[0]) - now()) < timedelta(minutes=1)
    screen.click("Sign out", screen.menu("who"))
    screen.page.wait_for_url("**/sign-in/")
    eventually(lambda: screen.page.evaluate("caches.keys()") == [], "the kept page to go")
    assert "Known St" not in screen.page.evaluate("JSON.stringify(localStorage)")


def test_work_entered_before_storage_has_opened_is_held_behind_earlier_work(site, server, new_page):
    screen = Screen(new_page(server.port, base_url=f"http://127.0.0.1:{server.port}")).sign_in("dispatcher")
    expect(screen.page.locator("body[data-kept]")).to_be_attached()
    server.kill()
    screen.is_stale()
    screen.command("oi E1 First St", says=HELD, is_asked=UNKNOWN)
    screen.page.add_init_script(SLOW_STORAGE)
    # However slowly this test runs, the page must not give up waiting for its storage.
    screen.page.clock.pause_at(now() + timedelta(seconds=30))
    screen.page.reload()
    screen.is_stale()
    screen.call_form().get_by_label("Location").fill("Second St")
    screen.click("Save call")
    screen.keys("[F2]", "cl E1 RPT", "[Enter]")
    screen.page.evaluate("openStorage()")
    screen.has_unsent(3)
    screen.page.clock.resume()
    site.serve(port=server.port)
    screen.is_live().has_sent_all()
    first, second = site.cards()
    assert (first["location"], second["location"]) == ("First St", "Second St")
    assert first["units"][0]["cleared"]


def test_a_call_is_logged_in_a_browser_whose_storage_never_opens(sign_in, server):
    screen = sign_in()
    screen.page.add_init_script(SLOW_STORAGE)
    screen.page.reload()
    card = screen.is_live().log_call(location="12 Alder St")
    assert server.card(card)["location"] == "12 Alder St"


def test_a_full_disk_leaves_the_work_in_the_browser(sqlite_site, new_page):
    server = sqlite_site.serve()
    screen = Screen(new_page(server.port)).sign_in("dispatcher")
    with server.full_disk():
        screen.log_unsent_call(location="12 Alder St")
        expect(screen.unsent).to_contain_text("cannot use its database")
    screen.has_sent_all()
    assert len(server.journal("card.open")) == 1


@pytest.mark.storage
def test_after_an_older_backup_is_restored_later_cards_return_and_no_number_is_used_twice(
    sign_in, site, server, empty_site
):
    server.do("report.next", number="26-00100")
    screen = sign_in()
    early = screen.log_call(location="Early St")
    site.run("backup", "older.zip")
    for line in ("n Later St", "re E1", "ar E1", "rn"):
        screen.command(line, is_asked=UNKNOWN if line == "re E1" else "")
    (later,) = [card for card in site.cards() if card["number"] != early]
    server.kill()
    screen.log_unsent_call(location="Held St")
    empty_site.run("restore", "older.zip")
    empty_site.tokens = site.tokens
    restored = empty_site.serve(port=server.port)
    meanwhile = restored.open("Meanwhile St")
    screen.click("Sign in again…")
    screen.keys(PASSWORD, "[Enter]")
    expect(screen.stored_calls).to_have_count(4)
    assert restored.card(later["number"]) | {"entered": None} == later | {"entered": None}
    assert len({card["number"].rpartition("-")[2] for card in empty_site.cards()}) == 4
    commander = sign_in("commander", through=restored)
    commander.click("Confirm next number…", commander.all_alerts())
    expect(commander.page.get_by_role("dialog")).to_contain_text("The last known number is 26-00100")
    commander.answer("Confirm", number="26-00101")
    assert restored.do("report.issue", card=meanwhile)["report_number"] == "26-00101"
    empty_site.run("verify")


def test_a_cut_off_board_shows_what_its_desk_has_done_and_stays_when_sign_out_is_pressed(sign_in, server):
    done, other = server.open("Known St"), server.open("Other St")
    server.do("unit.duty", unit="E1", duty="on")
    screen = sign_in("dispatcher")
    server.kill()
    screen.is_stale()
    screen.command("d #2 E1", says=HELD)
    screen.command("x #1 FA", says=HELD)
    expect(screen.unit("E1")).to_contain_text("Dispatched on 2, unsent")
    expect(screen.page.locator(".unit.free")).to_have_count(0)
    expect(screen.row(other, "active").locator(".mark.unsent")).to_be_visible()
    expect(screen.row(done)).to_have_count(0)
    expect(screen.unsent).to_contain_text("Closed · FA")
    screen.click("Sign out", screen.menu("who"))
    expect(screen.page.locator("#notices")).to_contain_text("still signed in")


@pytest.mark.storage
def test_a_call_stored_from_review_answers_to_its_label_and_leaves_a_receipt(site, sign_in, server):
    screen = sign_in("dispatcher")
    server.kill()
    screen.is_stale()
    screen.command(f"n Quarry Rd; {'X' * 300}", says=HELD)
    label = screen.page.locator("#preview .result").inner_text()
    back = site.serve(port=server.port)
    screen.is_live().has_sent_all()
    expect(screen.page.locator("#preview")).to_be_empty()
    screen.command(f"nt {label} Two cars", says="under Late entries to review")
    screen.all_alerts().get_by_role("link", name="Review").click()
    screen.page.get_by_label("Call type").fill("FIRE")
    screen.click("Save it")
    expect(screen.page.get_by_role("status")).to_contain_text("Saved on")
    mended = screen.page.locator("#receipts").text_content()
    kept = "import('%s').then(m => m.inStore('receipts', 'readonly', store => store.getAll()))"
    storage = screen.page.locator("script[src*='unsent/review']").get_attribute("src")
    script = kept % storage.replace("cards/unsent/review", "core/storage")
    eventually(lambda: any(each["text"] in mended for each in screen.page.evaluate(script)), "the receipt")
    screen.page.goto("/")
    screen.is_live().command(f"nt {label} Two cars")
    assert len(back.journal("card.note")) == 1
