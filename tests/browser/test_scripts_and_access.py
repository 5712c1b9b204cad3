"""Code 10, the script editor, and what a guest or a relay unit can reach."""

import re

from playwright.sync_api import expect

from tests.browser.accessibility import violations_in_both_themes
from tests.browser.screen import Screen
from tests.support.desk import PASSWORD


def test_code_10_answers_are_recorded_and_one_press_sends_a_unit(sign_in, server):
    noise = server.open("9 Heron Ct", call_type="NOISE", priority="4", unit="1A12")
    server.open("Pier Rd", unit="1A14")
    card = server.open("Bank St", call_type="ROBBERY", priority="1")
    screen = sign_in()
    screen.click("No unit free: Code 10", screen.row(card))
    screen.answer("Mark as broadcast")
    screen.click("Add an answer…", screen.all_alerts())
    screen.keys("1a14", "[Tab]", "Pier Rd")
    screen.click("Save and add another", screen.dialog)
    expect(screen.dialog.get_by_label("Unit", exact=True)).to_have_value("")
    expect(screen.dialog.get_by_label("Unit", exact=True)).to_be_focused()
    screen.keys("1a12", "[Tab]", "5th and Main", "[Enter]")
    expect(screen.dialog).to_have_count(0)
    screen.open(card)
    expect(screen.card.locator(".unit-answers")).to_contain_text("1A12 5th and Main")
    assert violations_in_both_themes(screen.page) == []
    screen.click("Send 1A12 · 5th and Main", screen.all_alerts())
    expect(screen.row(card, "active")).to_contain_text("1A12")
    expect(screen.row(noise, "waiting")).to_be_visible()
    expect(screen.alerts.locator("[data-alert=no-units]")).to_have_count(0)
    screen.click("Send 1A14", screen.card)
    expect(screen.row(card, "active")).to_contain_text("1A14")


def test_a_signal_is_reworded_with_a_preview_and_its_gap_is_asked_for(sign_in, server):
    screen = sign_in("chief")
    page = screen.page
    page.goto("/procedures/channels/")
    page.get_by_role("link", name="Edit Closing a channel").click()
    page.get_by_label("Text").fill("All cars, {signal} at ")
    screen.click("{location}")
    screen.keys(". Meet at ")
    screen.click("{radio_room}")
    expect(page.locator("#preview")).to_contain_text(
        "All cars, Signal 900 at 12 Alder St. Meet at [location where"
    )
    assert violations_in_both_themes(page) == []
    screen.click("Save")
    expect(page.get_by_role("status").first).to_contain_text("A change applies right away")
    server.do("signal.start", card=server.open("Bank St", unit="E1"))
    screen.go("Board").click("Mark as broadcast…", screen.all_alerts())
    screen.answer("Mark as broadcast", **{"answers.radio_room": "Room 4"})
    (entry,) = server.journal("signal.read")
    assert entry["changes"][0]["value"] == "Broadcast: All cars, Signal 900 at Bank St. Meet at Room 4"


def test_ending_a_guests_access_disconnects_those_whom_they_let_in(sign_in, server, new_page):
    def let_in(page, name, role):
        page.goto("/admit/")
        page.get_by_label("Their name").fill(name)
        page.get_by_label("Role").first.select_option(role)
        page.get_by_role("button", name="Issue a code").click()
        guest = new_page(server.port)
        guest.goto("/code/")
        guest.get_by_label("One-time code").fill(page.locator("code.large").inner_text())
        guest.get_by_label("Choose a password").fill(PASSWORD)
        guest.keyboard.press("Enter")
        return Screen(guest).is_live()

    server.open()
    commander = sign_in("commander").page
    dispatcher = let_in(let_in(commander, "First", "commander").page, "Second", "dispatcher")
    commander.goto("/admit/")
    commander.get_by_role("button", name=re.compile("End access for first")).click()
    dispatcher.is_signed_out()


def test_a_relays_open_card_is_hidden_when_its_outage_ends(sign_in, server):
    card = server.open(caller_name="Pat Madeup")
    screen = sign_in("relay").go("Board")
    screen.open(card)
    server.close(card)
    server.do("entry.excuse_all", reason="Already in CAD")
    server.do("outage.end")
    expect(screen.page.locator("#notices")).to_contain_text("Card 1 is hidden, because its outage has ended.")
    expect(screen.card).to_have_count(0)


def test_the_relay_pages_alert_buttons_stay_inside_the_strip_on_a_wide_screen(sign_in, server):
    server.do("signal.start", card=server.open(unit="E1"))
    page = sign_in("relay").page
    expect(page.get_by_role("button", name="Mark as broadcast")).to_be_visible()
    strip = page.locator(".strip").bounding_box()
    boxes = [
        each.bounding_box()
        for each in page.locator(".strip > button:not(#undo-last):visible, .alert button:visible").all()
    ]
    assert len(boxes) > 2
    assert all(
        strip["y"] <= box["y"] and box["y"] + box["height"] <= strip["y"] + strip["height"] for box in boxes
    )
