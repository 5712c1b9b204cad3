"""What the board and the card show of roll calls, closed channels and Code 10."""

from playwright.sync_api import expect

from tests.browser.accessibility import violations_in_both_themes


def test_a_unit_that_was_not_heard_is_marked_and_is_not_suggested(sign_in, site, server):
    site.load("units", "unit\n1A10\n1A12\n1A16\n1A18\n")
    server.do("relay.post", relay="Hilltop")
    card = server.open(call_type="BURGLARY", priority="3", relay="Hilltop")
    server.do("roll.start")
    for unit in ("1A10", "1A12"):
        server.do("roll.mark", unit=unit, result="not_heard")
    board, radio = sign_in(), sign_in().go("Radio")
    radio.click("Send a unit to find 1A10")
    expect(radio.dialog.locator(".picks button")).to_have_text(["1A16", "1A18"])
    radio.keys("1a10", "[Enter]")
    expect(radio.dialog).to_contain_text("1A10 cannot be sent to find itself")
    radio.answer("1A16")

    board.open(card)
    expect(board.page.locator("#units-count")).to_have_text("2 of 4 available, 2 not heard")
    expect(board.page.locator(".unit .chip.not-heard b")).to_have_text(["1A10", "1A12"])
    expect(board.page.get_by_title("1A16: Available · Looking for 1A10")).to_be_visible()
    expect(board.card.locator(".likely")).to_have_text("Available:1A18+1A16+ Looking for 1A10")
    assert violations_in_both_themes(board.page) == []
    radio.go("Relay").click("Hilltop")
    radio.click("Assign…")
    expect(radio.dialog.locator(".picks button")).to_have_text(["1A18", "1A16 Looking for 1A10"])
    radio.answer("Assign", unit="1A10")
    expect(board.row(card, "active").locator(".chip.not-heard")).to_contain_text("1A10")

    for unit in ("1A10", "1A12"):
        server.do("roll.mark", unit=unit, result="heard")
    expect(board.page.locator("#units-count")).to_have_text("3 of 4 available")
    expect(board.page.locator("[data-roll]")).to_have_count(0)


def test_a_closed_channel_outranks_a_restoration_and_is_lifted_from_its_card(sign_in, server):
    failure = server.do("failure.declare", procedure="radio", level="1", time="-9")["failure"]
    server.do("failure.restore", failure=failure)
    card = server.open("Bank St", priority="3", unit="E1")
    screen = sign_in()
    screen.open(card)
    screen.click("Signal 900…", screen.menu("card-more"))
    screen.answer("Close the channel")
    screen.click("Mark as broadcast", screen.alerts)
    expect(screen.alerts.locator("#level-change .alert")).to_have_count(1)
    expect(screen.alerts.locator(".foremost[data-alert=closed-channel]")).to_contain_text("Lift…")
    expect(screen.card.locator("[data-prompt=signal]")).to_have_count(0)
    menu = screen.menu("card-more")
    screen.click("Lift Signal 900…", menu)
    screen.answer("Lift the signal", unit="E1")
    expect(screen.alerts).to_contain_text("Signal 900 for E1 at Bank St is canceled")
    expect(screen.card.locator("[data-prompt=lift]")).to_have_count(0)


def test_the_card_offers_code_10_when_a_discipline_that_it_may_need_has_no_unit(sign_in, site, server):
    site.load("units", "unit,discipline\n1A12,Police\nE1,Fire\nM1,EMS\n")
    site.load("call-types", "code,discipline\nFIRE,Fire\nSHOTS,Police\n")
    other = server.open("Pier Rd", priority="3", unit="1A12")
    screen = sign_in()
    offer = screen.card.locator(".no-unit-offer")
    for call_type, priority, count in (
        ("FIRE", "1", 0),
        ("NOISE", "4", 0),
        ("SHOTS", "1", 1),
        ("ROBBERY", "1", 1),
    ):
        card = server.open("Bank St", call_type=call_type, priority=priority)
        screen.open(card)
        expect(screen.card.locator("#card-more [data-prompt=no-units]")).to_have_count(1)
        expect(offer).to_have_count(count)
    expect(offer).to_contain_text("No unit is available in Police.")
    server.stamp(other, "1A12", "cleared")
    expect(offer).to_have_count(0)
    server.dispatch(server.open("Elm St", priority="3"), "1A12")
    screen.click("Code 10, for any unit…", offer)
    expect(screen.dialog).to_contain_text("Code 10. ROBBERY at Bank St")
    screen.answer("Mark as broadcast")
    expect(screen.card).to_contain_text("Code 10 is in effect")
    expect(offer).to_have_count(0)


def test_a_diverted_call_that_no_relay_has_says_so_until_it_is_handed_off(sign_in, server):
    server.do("failure.declare", procedure="radio", level="5")
    card = server.open()
    screen = sign_in()
    screen.open(card)
    screen.click("Mark as a diverted 911 call")
    expect(screen.page.locator("#needs-relay")).to_be_visible()
    expect(screen.row(card).get_by_text("Needs a relay")).to_be_visible()
    expect(screen.page.locator(".legend")).to_contain_text("? not heard » searching")
    server.do("card.hand", card=card, to="Hilltop")
    expect(screen.page.locator("#needs-relay")).to_have_count(0)
