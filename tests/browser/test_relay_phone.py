"""The relay unit's phone."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.screen import Screen


@pytest.fixture
def phone(site, server, new_page):
    site.load(
        "units",
        "unit,discipline,district\n1A10,Police,North\n2A10,Police,South\nE1,Fire,South\nS1,Police,South",
    )
    site.load("call-types", "code,priority,discipline\nALARM,3,Police\nNOISE,4,Police")
    server.do("relay.post", relay="Hilltop", holder="Sgt Example (S1)", callback="555-0150")
    page = new_page(server.port, viewport={"width": 390, "height": 844}, has_touch=True)
    return Screen(page).sign_in("relay", "/relay/?at=Hilltop")


def handed(server, location, **fields):
    card = server.open(location, **fields)
    server.do("card.hand", card=card, to="Hilltop")
    return card


def test_new_and_changed_calls_come_first_and_are_announced_until_acknowledged(phone, server):
    places, announced = phone.page.locator(".sheet .place"), phone.page.locator("#announced")
    first = handed(server, "1 Elm St", call_type="ALARM")
    expect(announced).to_contain_text("NEW: #1 · ALARM · 1 Elm St")
    phone.click("Acknowledge #1")
    server.dispatch(first, "1A10", relay="Hilltop")
    handed(server, "2 Oak St", call_type="NOISE")
    expect(places).to_have_text(["2 Oak St", "1 Elm St"])
    phone.click("Acknowledge #2")
    expect(phone.page.locator(".to-acknowledge")).to_have_count(0)
    server.do("card.edit", card=first, field="location", was="1 Elm St", value="7 Elm St")
    expect(places).to_have_text(["7 Elm St", "2 Oak St"])
    expect(announced).to_contain_text("1 changed")
    expect(phone.page.locator(f"#relayed-{first}")).to_contain_text(
        "CHANGED. Location is now 7 Elm St (was 1 Elm St)"
    )
    phone.click("Acknowledge the change to #1")
    expect(phone.page.locator(".to-acknowledge")).to_have_count(0)
    server.do("card.cancel", card=first)
    expect(phone.alerts.locator(".foremost")).to_contain_text("This call is canceled")
    sheet = phone.page.locator(f"#relayed-{first}")
    expect(sheet).to_contain_text(re.compile("CANCELED.*Tell 1A10"))
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 390
    phone.click("Acknowledge #1", sheet)
    expect(sheet).to_have_count(0)


def test_a_second_tap_does_not_press_the_button_that_has_taken_the_first_ones_place(phone, server):
    card = handed(server, "1 Elm St")
    server.dispatch(card, "1A10", relay="Hilltop")
    server.stamp(card, "1A10", "en_route")
    expect(phone.page.locator(".relayed-unit")).to_contain_text("En route")
    place = phone.page.get_by_role("button", name="1A10 on scene").bounding_box()
    spot = place["x"] + 10, place["y"] + 10
    # Timeouts stand still, so the second tap is soon enough on any machine.
    phone.page.evaluate("void (window.setTimeout = () => 0)")
    phone.page.touchscreen.tap(*spot)
    expect(phone.page.get_by_role("button", name="1A10 clear")).to_be_visible()
    assert phone.page.evaluate("(spot) => document.elementFromPoint(...spot).closest('button')", spot) is None


def test_numbers_can_be_tapped_and_likely_units_come_first(phone, server):
    story = "Keyholder is on (312) 555-0199, at 1234 Elm"
    card = handed(
        server, "1 Elm St", call_type="ALARM", district="South", caller_phone="555-0142", narrative=story
    )
    links = phone.page.locator("main a[href^='tel:']")
    expect(links).to_have_count(3)
    assert links.evaluate_all("(all) => all.map((a) => a.href)") == [
        "tel:3125550199",
        "tel:5550142",
        "tel:5550150",
    ]
    phone.click("Assign…")
    expect(phone.dialog.locator(".picks button")).to_have_text(
        [re.compile(each) for each in ("2A10", "1A10", "E1")]
    )
    phone.answer("Assign", is_asked="S1 is staffing relay Hilltop", unit="S1")
    server.dispatch(server.open(), "S1", busy="reassign")
    sheet = phone.page.locator(f"#relayed-{card}")
    expect(sheet).to_contain_text("Not yet answered")
    expect(sheet.locator(".primary")).to_have_text(["Assign…"])


def test_a_bolo_canceled_by_mistake_and_a_wrong_status_check_are_undone(phone, server):
    def undo(what):
        phone.page.get_by_role("button", name="Undo", exact=True).click()
        expect(phone.dialog).to_contain_text(what)
        phone.answer("Undo it")

    server.do("lookout.post", text="Gray van")
    phone.click("Cancel BOLO", phone.menu("bolos"))
    expect(phone.page.locator(".lookout")).to_have_count(0)
    undo("Canceled the BOLO: Gray van")
    expect(phone.page.locator(".lookout")).to_have_count(1)
    server.open(unit="1A10", priority="2", relay="Hilltop", time="-25")
    phone.click("Unit is OK", phone.alerts)
    expect(phone.alerts).not_to_contain_text("status check overdue")
    undo("1A10 answered a status check")
    expect(phone.alerts.locator(".foremost")).to_contain_text("1A10 status check overdue")


def test_with_no_server_the_phone_works_its_calls_in_the_same_list(phone, server):
    card = handed(server, "1 Elm St", call_type="ALARM")
    sheet = phone.page.locator(f"#relayed-{card}")
    expect(sheet).to_be_visible()
    server.kill()
    phone.is_stale()
    phone.click("Acknowledge #1")
    phone.click("Assign…", sheet)
    phone.click("1A10", phone.dialog)
    phone.click("1A10 en route", sheet)
    expect(sheet).to_contain_text(re.compile("Unsent.*1A10 EEn route"))
    phone.click("Log a call from the field…")
    phone.answer("Save call", location="2 Oak St")
    expect(phone.page.locator(".sheet .place")).to_have_text(["1 Elm St", "2 Oak St"])


def test_a_new_call_is_pinned_in_view_wherever_the_phone_is_scrolled(phone, server, site):
    site.load("units", "unit\n" + "\n".join(f"3A{number}" for number in range(30)))
    server.do("roll.start")
    last, bar = phone.page.locator("main .roll > li").last, phone.page.locator("#waiting")
    expect(last).to_be_visible()
    phone.page.locator("#recommend").scroll_into_view_if_needed()
    expect(bar).to_be_hidden()
    handed(server, "1 Elm St", priority="1")
    expect(bar).to_contain_text(re.compile("NEW: #1.*1 Elm St"))
    expect(bar).to_be_in_viewport(ratio=1)
    expect(phone.page.locator(".to-acknowledge")).not_to_be_in_viewport()
    bar.tap()
    expect(phone.page.locator(".to-acknowledge")).to_be_in_viewport(ratio=1)
    phone.click("Acknowledge #1")
    expect(bar).to_be_hidden()
