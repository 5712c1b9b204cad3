"""The watch commander, dispatch and a relay unit, each on their own screen."""

import re

from playwright.sync_api import expect

PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}


def banner(screen):
    return screen.page.locator("#outage-banner")


def test_cad_and_radio_fail_a_call_is_relayed_the_roll_is_called_and_all_is_restored(sign_in, site, server):
    site.load("units", "unit\n1A12\n1A14\n1A16\n")
    site.load("contacts", "name,role,phone\nRobin,Radio service,555-0140\n")
    commander, dispatcher, relay = sign_in("commander"), sign_in(), sign_in("relay", **PHONE)
    everyone = (commander, dispatcher, relay)

    # Three clicks from the board.
    commander.go("Commander")
    commander.click("CAD down")
    commander.answer("Declare")
    for screen in everyone:
        expect(banner(screen)).to_contain_text("CAD DOWN")
    dispatcher.click("Acknowledge this change")
    expect(commander.page.locator("#log")).to_contain_text(
        "acknowledged by commander (Desk 2), dispatcher (Desk 2)"
    )
    expect(dispatcher.page.locator("#level-change .alert")).to_be_hidden()
    expect(relay.page.locator("#level-change .alert")).to_be_visible()

    commander.click("Declare a failure")
    commander.page.get_by_text("Check off what is down").click()
    commander.page.get_by_label("Dispatch center receivers").check()
    expect(commander.page.locator("#findings")).to_contain_text("Matches: Radio level I")
    commander.click("Choose Radio level I")
    commander.answer("Declare", time="-10")
    radio = commander.page.get_by_role("region", name="Radio level")
    expect(radio).to_contain_text("Robin: 555-0140")
    commander.click("Responding: Radio service")
    commander.click("Mark as broadcast", radio)
    commander.click("Done: Send a relay")
    commander.click("Skip: Contact detectives")
    commander.answer("Skip it", note="None on duty")
    commander.click("Change level")
    commander.dialog.get_by_label("Radio level IV").check()
    commander.answer("Raise to Radio level IV")
    for screen in everyone:
        expect(banner(screen)).to_contain_text("RADIO LEVEL IV")
        expect(banner(screen)).to_contain_text("Emergency traffic only")
    expect(radio.locator("li", has_text="Contact detectives")).to_contain_text("Owed again at this level")
    expect(radio.locator("li", has_text="Send a relay")).to_be_hidden()
    commander.click("Show 1 finished", radio)
    expect(radio.locator("li", has_text="Send a relay")).to_contain_text(
        "at Radio level I, and it still counts"
    )

    relay.click("Staff a relay location")
    relay.answer("Save", relay="Hilltop", holder="Sgt Example", callback="555-0150")
    expect(commander.page.locator("#relays")).to_contain_text("555-0150")
    card = dispatcher.log_call(location="12 Alder St", call_type="ALARM")
    expect(commander.row(card)).to_contain_text("12 Alder St")
    dispatcher.click("Hand off to a relay", dispatcher.menu("card-more"))
    dispatcher.answer("Hilltop")
    expect(dispatcher.row(card)).to_contain_text("→ Hilltop, no answer yet")
    relay.click("Acknowledge #1")
    expect(dispatcher.row(card)).not_to_contain_text("no answer yet")
    expect(dispatcher.row(card).get_by_title("Relay Hilltop received this call")).to_have_text("→ Hilltop")
    relay.click("Assign…")
    relay.answer("1A12")
    for stamp, status in (("en route", "En route"), ("on scene", "On scene"), ("clear", "Available")):
        relay.click(f"1A12 {stamp}")
        expect(dispatcher.unit("1A12")).to_contain_text(status)
    relay.click("Close…")
    relay.answer("Close the card", disposition="FA")
    expect(dispatcher.row(card)).to_have_count(0)
    assert relay.page.evaluate("document.documentElement.scrollWidth") == 390

    dispatcher.go("Radio").click("Start…")
    dispatcher.answer("Start")
    dispatcher.click("1A12 heard")
    for name in ("1A14 heard", "1A16 not heard", "Send a unit to find 1A16"):
        relay.click(name)
    relay.answer("1A14")
    for screen in everyone:
        expect(screen.page.locator("#unheard")).to_contain_text("1A16 (1A14 is looking)")
    relay.click("1A16 heard")
    expect(commander.page.locator("#unheard .alert")).to_have_count(0)

    for name, button in (("Radio level IV", "Restore…"), ("CAD down", "CAD is back…")):
        commander.click(button, commander.page.get_by_role("region", name=name))
        commander.answer("Restore")
    expect(radio).to_contain_text("Restored: Radio level IV")
    expect(radio.get_by_role("button", name="Reached: Radio service")).to_be_visible()
    for screen in everyone:
        expect(banner(screen)).to_contain_text("all failures restored")
    assert server.card(card)["flags"] == []


def test_dispatch_is_alerted_to_a_silent_relay_and_records_its_steps_from_voice(sign_in, server):
    server.do("failure.declare", procedure="radio", level="5", time="-9")
    server.do("relay.post", relay="Hilltop")
    card = server.open(diverted="yes", time="-2")
    screen = sign_in()
    alert = screen.all_alerts().locator(".alert", has_text="Hilltop has not acknowledged 1")
    screen.click("They received it", alert)
    expect(screen.row(card).get_by_title("Relay Hilltop received this call")).to_be_visible()
    expect(alert).to_have_count(0)
    screen.open(card)
    screen.enter("Units", "E1")
    screen.click("Yes, it did")
    screen.click("Yes, go ahead")
    expect(screen.unit("E1")).to_contain_text("Dispatched")


def test_no_unit_free_prompts_a_broadcast_and_an_arrival_prompts_a_closed_channel(sign_in, server):
    other = server.open(unit="E1")
    card = server.open("Bank St", call_type="ROBBERY", priority="1")
    screen = sign_in()
    server.do("unit.duty", unit="E2", duty="on")
    expect(screen.unit("E2")).to_be_visible()
    expect(screen.page.locator(".no-units")).to_be_hidden()
    server.dispatch(other, "E2")
    screen.click("No unit free: Code 10", screen.row(card))
    expect(screen.page.get_by_role("dialog")).to_contain_text("Code 10. ROBBERY at Bank St")
    screen.answer("Mark as broadcast")
    server.dispatch(card, "E2", busy="reassign")
    server.stamp(card, "E2", "arrived")
    screen.click("Signal 900?", screen.row(card))
    screen.answer("Close the channel")
    screen.click("Lift…", screen.all_alerts())
    screen.keys("E1\n")
    expect(screen.page.get_by_role("dialog")).to_contain_text("Only a unit on scene")
    screen.answer("Lift the signal", unit="E2")
    expect(screen.page.locator("#signals")).to_contain_text("Signal 900 for E2 at Bank St is canceled")


def test_a_drill_plays_to_the_room_until_one_button_logs_a_real_call(sign_in, site):
    commander, dispatcher = sign_in("commander").go("Commander"), sign_in()
    commander.page.get_by_role("link", name="Run a drill").click()
    commander.page.get_by_label("Calls to play").select_option("police")
    commander.page.get_by_label("Speed").fill("90")
    commander.click("Start the drill")
    expect(dispatcher.row("DRILL-0002")).to_be_visible()
    commander.click("Pause")
    expect(banner(dispatcher)).to_contain_text("DRILL")
    dispatcher.keys("Held Drill St", "[Alt+n]", "Real St")
    held = dispatcher.page.locator(".call", has_text="Held Drill St")
    expect(held).to_have_attribute("data-call", re.compile("^DRILL-"))
    dispatcher.click("This is a REAL call")
    dispatcher.keys("caller is ")
    real = dispatcher.saved_number()
    for screen in (commander, dispatcher):
        expect(screen.page.locator(".call")).to_contain_text(["Real St"])
        expect(banner(screen)).not_to_contain_text("DRILL")
    # The real call's card outlasts the drill, and keeps the keyboard.
    dispatcher.keys("hiding\n")
    expect(dispatcher.card.locator(".notes")).to_contain_text("caller is hiding")
    # The call on hold is a card of the drill, and cannot come back as a real one.
    expect(held).to_have_count(0)
    dispatcher.keys("[Alt+h]")
    expect(dispatcher.new_call.get_by_label("Location")).to_have_value("")
    assert [card["number"] for card in site.cards()] == [real]
