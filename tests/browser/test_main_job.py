import re
from pathlib import Path

from playwright.sync_api import expect

from dispatchfallback.core.roles import Role
from tests.browser.screen import Screen
from tests.support.desk import PASSWORD
from tests.support.pdf import pages_of


def test_one_person_works_a_call_and_another_sees_each_step(sign_in, server):
    one, other = sign_in(), sign_in("commander")
    other.page.evaluate("window.neverReloaded = true")
    assert not one.page.evaluate("isSecureContext")

    card = one.log_call(location="12 Alder St", call_type="ALARM", priority="2", caller_name="Dana Example")
    expect(other.row(card, "waiting")).to_contain_text("12 Alder St")
    banner = other.page.locator("#outage-banner")
    expect(banner).to_contain_text("MANUAL DISPATCH")
    expect(banner.get_by_title("Outage 1")).to_be_visible()
    other.open(card)

    one.dispatch("1a12 1A14", unknown=2)
    expect(other.row(card, "active")).to_contain_text("1A14")
    expect(other.unit("1A12")).to_contain_text("Dispatched")
    for button, status in (("1A12 en route", "En route"), ("1A12 on scene", "On scene")):
        one.click(button, one.card)
        expect(other.unit("1A12")).to_contain_text(status)
    one.enter("Note", "Keyholder is coming")
    expect(other.card.locator(".notes")).to_contain_text("Keyholder is coming")
    one.click("1A12", one.row(card))
    one.unit_menu.get_by_text("Clear", exact=True).click()
    expect(other.unit("1A12")).to_contain_text("Available")

    one.close_card("FALSE ALARM", is_asked="This clears 1A14 (dispatched)")
    expect(other.row(card)).to_have_count(0)
    expect(other.unit("1A14")).to_contain_text("Available")
    expect(other.card.locator(".state")).to_contain_text("Closed")
    expect(other.card.locator(".history")).to_contain_text("dispatcher, Desk 2")
    assert other.page.evaluate("window.neverReloaded")

    other.follow("Print")
    files = {}
    for name in ("Card stack", "Catch-up lines"):
        with other.page.expect_download() as download:
            other.page.get_by_role("link", name=name).click()
        files[name] = Path(download.value.path()).read_bytes()
    assert "Keyholder is coming" in pages_of(files["Card stack"])[0]
    lines = files["Catch-up lines"].decode()
    assert re.search(r"^CU, 1A12, \d{12}(, \d{6,12}){4}, FALSE ALARM\nCH, 1A14, \d+, , , \d+$", lines, re.M)


def test_the_first_start_leads_from_its_link_to_a_logged_call(empty_site, new_page):
    server = empty_site.serve()
    link = re.search(r"/setup/\w+/", server.output)[0]
    screen = Screen(new_page(server.port))
    page = screen.page
    page.goto("/")
    expect(page.get_by_role("heading")).to_have_text("Not set up yet")
    page.goto(link)
    page.get_by_label("Agency name").fill("Madeup Fire")
    page.get_by_label("Time zone").fill("Dublin")
    page.get_by_label("Date order").select_option("dmy")
    page.get_by_label("Your user name").fill("Chief")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator(".errorlist")).to_contain_text("Did you mean Europe/Dublin?")
    page.get_by_label("Time zone").fill("Europe/Dublin")
    screen.click("Set up and open the board")
    card = screen.is_live().log_call(location="1 Quay St")
    expect(screen.row(card, "waiting")).to_be_visible()
    assert page.goto(link).status == 410


def test_the_demonstration_is_busy_marked_and_kept_apart(site, new_page):
    server = site.serve("--demo")
    for label in Role.labels:
        screen = Screen(new_page(server.port))
        screen.page.goto("/")
        screen.page.get_by_role("button", name=label).click()
        screen.is_live()
        expect(screen.page.get_by_text("Made-up data", exact=True)).to_be_visible()
        screen.go("Board")
        assert screen.page.locator(".call").count() >= 10
        # One unit is overdue from the start, and the traffic stop falls due three minutes later.
        expect(screen.page.locator("[data-region=units] .overdue").first).to_be_visible()
        assert screen.page.locator("[data-region=units] .overdue").count() <= 2
        screen.page.close()
    assert site.cards() == []


def test_a_time_is_corrected_and_a_closed_card_reopened(sign_in, server):
    card = server.open(at="2026-03-02T14:00:00-08:00")
    server.dispatch(card, "E1", at="2026-03-02T14:01:00-08:00")
    server.close(card, at="2026-03-02T14:30:00-08:00")
    screen = sign_in()
    screen.follow("Records")
    screen.page.get_by_role("link", name=card).click()
    screen.is_live()
    expect(screen.card).to_contain_text("No unit has an arrived time")
    screen.card.get_by_label("Times for E1").click()
    screen.card.get_by_role("button", name="E1 arrived: type a time").click()
    screen.page.keyboard.type("2599\n")
    expect(screen.editor).to_contain_text("is not a time")
    expect(screen.editor.locator("[name=value]")).to_have_value("2026-03-02 2599")
    screen.editor.locator("[name=value]").fill("2026-03-02 1407")
    screen.page.keyboard.press("Enter")
    expect(screen.card).not_to_contain_text("No unit has an arrived time")
    assert server.times(card, "arrived") == ["2026-03-02T14:07:00-08:00"]
    screen.card.get_by_role("button", name="Reopen").click()
    expect(screen.row(card, "waiting")).to_be_visible()


def test_closing_a_card_frees_all_20_units_on_a_second_screen(sign_in, server):
    one, other = sign_in(), sign_in("viewer")
    card = one.log_call(location="Foundry St")
    one.dispatch(" ".join(f"E{number}" for number in range(1, 21)), unknown=20)
    expect(other.page.locator(".unit.busy")).to_have_count(20)
    one.close_card("FIRE", is_asked="and 8 more from the call")
    expect(other.page.locator("#units-count")).to_have_text("20 of 20 available")
    assert all(server.times(card, "cleared"))


def test_a_busy_unit_is_reassigned_or_stacked_by_choice(sign_in, server):
    first, second = server.open("First St"), server.open("Second St")
    for unit in ("E1", "E2"):
        server.dispatch(first, unit)
        server.stamp(first, unit, "arrived")
    arrivals = server.times(first, "arrived")
    screen = sign_in()
    screen.open(second)
    for unit, choice in (("E1", "Reassign"), ("E2", "Stack")):
        screen.enter("Units", unit)
        expect(screen.card).to_contain_text(f"{unit} is on {first} (on scene)")
        screen.card.get_by_role("button", name=choice).click()
        expect(screen.row(second, "active")).to_contain_text(unit)
    assert server.times(first, "arrived") == arrivals
    assert [bool(time) for time in server.times(first, "cleared")] == [True, False]
    expect(screen.unit("E2")).to_contain_text("On scene on 1")
    expect(screen.row(first).locator(".chip")).to_have_text(["E2 S"])
    expect(screen.row(second).locator(".chip")).to_have_text(["E1 D", "E2 D"])


def test_both_passes_of_the_repeated_hour_show_in_order_with_true_durations(sign_in, server):
    later = server.open("Later", at="2025-11-02T01:10:00-08:00")
    server.open("Earlier", at="2025-11-02T01:50:00-07:00")
    screen = sign_in()
    expect(screen.page.locator(".waiting .number")).to_have_text(["2", "1"])
    starts = screen.page.locator(".waiting .elapsed").evaluate_all(
        "timers => timers.map((timer) => Date.parse(timer.dataset.since))"
    )
    assert starts[1] - starts[0] == 20 * 60_000
    screen.open(later)
    expect(screen.card.get_by_role("button", name="Received")).to_contain_text("01:10:00 PST")


def test_markup_in_a_card_stays_text(sign_in, server):
    markup = '"><img src=x onerror=x()>'
    screen = sign_in()
    card = server.open(markup, call_type=markup, caller_name=markup, narrative=markup)
    server.dispatch(card, markup)
    server.do("card.note", card=card, text=markup)
    screen.open(card)
    expect(screen.card.locator(".notes")).to_contain_text(markup)
    screen.command(f"bolo {markup}")
    screen.keys("[Alt+n]", markup)
    expect(screen.new_call).to_contain_text("Possible duplicate")
    expect(screen.row(card)).to_contain_text(markup)
    expect(screen.page.locator("img")).to_have_count(0)
