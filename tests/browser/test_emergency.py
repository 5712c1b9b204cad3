"""A unit's emergency is seen everywhere, and help is sent to where the unit is."""

import re

from playwright.sync_api import expect


def test_a_second_emergency_is_shown_beside_the_first_and_a_third_is_counted_as_one(sign_in, server):
    screen = sign_in()
    for count, unit in enumerate(("E1", "E2", "E3")):
        server.do("unit.emergency", unit=unit, place=f"{count + 1} Elm St", time=f"-{3 - count}")
    expect(screen.page.locator("#more-alerts")).to_contain_text("1 more EMERGENCY")
    for place in ("1 Elm St", "2 Elm St"):
        expect(screen.alerts.get_by_text(place, exact=True)).to_be_in_viewport(ratio=1)


def test_help_goes_to_the_unit_and_not_to_the_open_card_or_the_old_address(sign_in, server):
    stop, other = server.open("Main / 3rd", call_type="STOP", unit="1A12"), server.open("9 Elm St")
    server.do("unit.duty", unit="1A14", duty="on")
    screen, wall, monitor = sign_in(), sign_in("viewer"), sign_in()
    wall.page.goto("/wall/")
    monitor.page.goto("/windows/units/")
    screen.open(other)
    screen.command("loc 1A12 behind the Shell")
    screen.command("em 1A12")
    screen.command("d 1A14", says="to help 1A12 behind the Shell (card 1)")
    assert [unit["unit"] for unit in server.card(stop)["units"]] == ["1A12", "1A14"]
    expect(screen.card).to_contain_text("Send help to 1A12: behind the Shell")
    expect(screen.card.locator(".say")).not_to_contain_text("Main / 3rd")
    expect(wall.alerts.locator(".foremost")).to_contain_text("1A12 needs helpbehind the Shell")
    expect(monitor.page.locator(".monitor-row", has_text="1A14")).to_contain_text("To 1A12: behind the Shell")
    for each in (screen, wall):
        expect(each.row(stop)).to_contain_text("HELP 1A12: behind the Shell")
    screen.unit("1A14").get_by_role("button").click()
    expect(screen.unit_menu).to_contain_text("To 1A12: behind the Shell")
    screen.command("ar 1A14", says="1A14 is shown behind the Shell")
    expect(monitor.page.locator(".monitor-row", has_text="1A14")).to_contain_text("STOPbehind the Shell")
    screen.command("safe 1A12")
    expect(screen.page.locator(".help-at, [data-help-away]:visible")).to_have_count(0)


def test_the_emergency_button_opens_the_card_to_which_help_is_sent(sign_in, server):
    other = server.open()
    screen = sign_in()
    screen.open(other)
    screen.click("Emergency…")
    screen.answer("Sound the emergency", unit="1A12", place="City garage")
    expect(screen.card.locator("h2")).to_have_text("City garage")
    expect(screen.card.get_by_label("Units", exact=True)).to_be_focused()


def test_with_no_server_a_unit_on_no_call_still_gets_a_card_for_its_help(sign_in, server, cable):
    for unit in ("1A12", "1A14"):
        server.do("unit.duty", unit=unit, duty="on")
    other = server.open()
    screen = sign_in(through=cable)
    screen.open(other)
    cable.pulled = True
    screen.is_stale()
    # This desk cannot know that another has put the unit on a call.
    server.dispatch(other, "1A12")
    screen.command("em 1A12 City garage", says="Not yet sent")
    screen.command("d 1A14", says=re.compile("1A14 dispatched on #.* UNIT EMERGENCY · City garage"))
    cable.pulled = False
    screen.is_live().has_sent_all()
    card = server.card(other.replace("0001", "0002"))
    assert (card["location"], [unit["unit"] for unit in card["units"]]) == ("City garage", ["1A12", "1A14"])


def test_an_emergency_shows_on_pages_that_do_not_follow_the_feed(sign_in, server):
    screen = sign_in().follow("Records")
    bar = screen.page.locator("#emergency-bar")
    server.do("unit.emergency", unit="1A12", place="City garage")
    expect(bar).to_contain_text("EMERGENCY: 1A12 needs help at City garage.")
    expect(bar).to_be_in_viewport()
    server.do("unit.emergency", unit="1A12", over="yes")
    expect(bar).to_be_hidden()


def test_each_alert_on_a_card_can_be_answered_there(sign_in, server):
    card = server.open(unit="1A12", priority="2", time="-25")
    server.do("card.edit", card=card, field="location", was="12 Alder St", value="14 Alder St")
    screen = sign_in()
    screen.open(card)
    expect(screen.card.locator("[data-alert=check]")).to_contain_text("12 Alder St, or 14 Alder St")
    for button in ("Unit is OK", "They have been told"):
        screen.click(button, screen.card)
        expect(screen.card.get_by_role("button", name=button)).to_have_count(0)
    server.do("unit.emergency", unit="1A12")
    expect(screen.card.locator("[data-alert=emergency]")).to_contain_text("needs help14 Alder St")
    screen.click("End emergency…", screen.card)
    screen.answer("Yes, end the emergency")
    expect(screen.card.locator(".alert")).to_have_count(0)
