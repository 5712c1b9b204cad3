"""The board looks and works the same when the server cannot be reached."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.screen import Screen

# Everything that a row shows, except its number, which only the server can assign, and its Unsent mark.
WHAT_IS_SHOWN = """() => [...document.querySelectorAll(".call, .unit")].map((row) => {
    const copy = row.cloneNode(true);
    const others = ".number, .unsent, .spoken, time, [data-prompt], .flag";
    for (const each of copy.querySelectorAll(others)) each.remove();
    const dues = [...copy.querySelectorAll("[data-due]")].map((each) => Date.parse(each.dataset.due));
    const minutes = dues.map((due) => Math.round((due - window.began) / 60_000));
    const text = copy.textContent.replace(/\\s/g, "");
    return [row.parentElement.dataset.region, row.className.replace(" chosen", ""), text, minutes];
})"""


@pytest.fixture
def lists(site):
    site.load("units", "unit\n1A12\n1A14\n1A16\n1A18\nM1")
    site.load("call-types", "code,priority\nROBBERY,1\nNOISE,4\nALARM,3\nTRAFFIC STOP,3")
    site.load("hazards", "address,hazard\n12 Alder St,Resident has threatened officers")


def unsent(screen, *lines):
    for line in lines:
        screen.command(line, says="Not yet sent")


def test_unsent_work_is_drawn_just_as_the_server_draws_it_once_it_is_sent(lists, sign_in, cable, server):
    server.open("1 Old St", call_type="ALARM", narrative="Rear door", time="-2")
    screen = sign_in(through=cable)
    screen.page.evaluate("window.began = Date.now()")
    cable.pulled = True
    screen.is_stale()
    unsent(screen, "n 2 Elm St; noise", "n 3 Oak St; shots fired", "n 4 Ash St; robbery; Just now")
    unsent(screen, "d M1", "ar M1", "tr M1 Mercy; 48213", "nt One patient", "ts 1A12 Main / 3rd 4ABC123")
    unsent(screen, "meal 1A14 Diner 20m", "oos 1A16 flat tire", "d #1 1A18", "cl 1A18", "pri #1 2")
    expect(screen.page.locator(".waiting .where b")).to_have_text(["3 Oak St", "1 Old St", "2 Elm St"])
    expect(screen.page.locator(".call .unsent")).to_have_count(5)
    expect(screen.page.locator(".call .elapsed")).to_have_text([re.compile(r"\d+[sm]")] * 5)
    drawn_here = screen.page.evaluate(WHAT_IS_SHOWN)
    cable.pulled = False
    screen.is_live().has_sent_all()
    expect(screen.page.locator(".call .unsent, .chip.is-unsent")).to_have_count(0)
    drawn_there = screen.page.evaluate(WHAT_IS_SHOWN)
    assert [row[:3] for row in drawn_here] == [row[:3] for row in drawn_there]
    for here, there in zip(drawn_here, drawn_there, strict=True):
        assert here[3] == pytest.approx(there[3], abs=1), here


def test_cards_can_be_read_and_checks_duty_and_bolos_work(lists, sign_in, cable, server):
    story = "Gun seen. " * 30 + "Ran north."
    card = server.open(narrative=story, caller_phone="555-0142", unit="1A12", priority="2", time="-25")
    server.do("card.note", card=card, text="Second caller saw a rifle")
    server.do("involved.save", card=card, kind="vehicle", plate="4ABC123")
    server.do("lookout.post", text="Red bicycle")
    screen = sign_in(through=cable)
    cable.pulled = True
    screen.is_stale()
    screen.open(card)
    for text in (story, "555-0142", "threatened officers", "saw a rifle", "plate 4ABC123"):
        expect(screen.card).to_contain_text(text)
    screen.click("Unit is OK", screen.alerts)
    expect(screen.alerts).not_to_contain_text("status check overdue")
    screen.choose("1A14", "Off duty")
    expect(screen.unit("1A14")).to_contain_text("Off duty")
    screen.command("d 1A14", says="1A14 is off duty, and will be put on duty")
    screen.click("Cancel BOLO Red bicycle", screen.menu("bolos"))
    unsent(screen, "bolo Gray van", "em 1A16 Main / 3rd", "off M1")
    expect(screen.alerts.locator(".foremost")).to_contain_text("1A16 needs helpMain / 3rd")
    screen.command("u")
    expect(screen.unit("M1")).to_contain_text("Available")
    cable.pulled = False
    screen.is_live().has_sent_all()
    expect(screen.page.locator(".lookout .text")).to_have_text(["Gray van"])
    late = [
        entry["type"]
        for entry in server.journal()
        if entry["changes"][-1:] and entry["changes"][-1]["what"] == "late"
    ]
    assert late == ["unit.check", "unit.duty", "lookout.cancel", "lookout.post", "unit.emergency"]


def test_open_cards_can_be_searched_and_a_link_does_not_lose_the_page(sign_in, cable, server):
    card, _ = server.open("1 Elm St"), server.open("2 Oak St")
    server.do("involved.save", card=card, kind="vehicle", plate="4ABC123")
    screen = sign_in("supervisor", through=cable)
    cable.pulled = True
    screen.is_stale()
    screen.page.get_by_role("link", name="Records", exact=True).click()
    expect(screen.page.locator("#notices")).to_contain_text("Records needs the server")
    screen.keys("[Alt+s]", "4abc")
    expect(screen.page.locator("#found")).to_contain_text("only open cards were searched. Found: 1.")
    expect(screen.page.locator("#found a")).to_have_text([re.compile("1 Elm St")])
    cable.pulled = False
    expect(screen.is_live().page.locator("#notices")).to_be_empty()


@pytest.mark.parametrize("closer_is_first", [True, False])
def test_a_unit_stamped_on_a_call_that_another_desk_closed_is_an_alarm(
    sign_in, cable, server, closer_is_first
):
    card = server.open(priority="3", time="-5")
    server.dispatch(card, "1A12", time="-1")
    cut_off, connected = sign_in(through=cable), sign_in()
    cable.pulled = True
    cut_off.is_stale()
    closer, stamper = (connected, cut_off) if closer_is_first else (cut_off, connected)
    closer.command("x #1 RPT", says="Press Enter again")
    closer.keys("[Enter]")
    expect(closer.row(card)).to_have_count(0)
    second = closer.page.locator("#clock").inner_text()
    expect(stamper.page.locator("#clock")).not_to_have_text(second)
    stamper.command("ar 1A12", says="on scene")
    stamper.command("nt 1A12 Man with a rifle", says="rifle")
    cable.pulled = False
    cut_off.is_live().has_sent_all()
    for screen in (cut_off, connected):
        expect(screen.alerts.locator(".foremost")).to_contain_text("Conflict on 1")
        expect(screen.row(card, "active")).to_contain_text(re.compile("rifle.*Conflict", re.S))
        expect(screen.unit("1A12")).to_contain_text("On scene")
    connected.click("Checked and resolved", connected.all_alerts())
    expect(cut_off.row(card)).not_to_contain_text("Conflict")


def test_the_copy_of_the_cards_outlasts_a_reload_and_leaves_at_sign_out(new_page, site, server):
    card, port = server.open(caller_name="Pat Madeup"), server.port
    screen = Screen(new_page(port, base_url=f"http://localhost:{port}")).sign_in("dispatcher")
    page, other_tab = screen.page, Screen(screen.page.context.new_page())
    expect(page.locator("body")).to_have_attribute("data-kept", "")
    server.kill()
    screen.is_stale()
    page.reload()
    screen.open(card)
    expect(screen.card).to_contain_text("Pat Madeup")
    site.serve(port=port)
    screen.is_live()
    other_tab.page.goto(f"/cards/{card}/")
    other_tab.is_live()
    screen.click("Sign out", screen.menu("who"))
    other_tab.is_signed_out()
    expect(other_tab.card).not_to_contain_text("Pat Madeup")
    assert "Pat Madeup" not in other_tab.page.content()
    expect(page.get_by_label("User name")).to_be_visible()
    page.wait_for_function("!JSON.stringify([localStorage, sessionStorage]).includes('Pat Madeup')")
