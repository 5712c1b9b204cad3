"""What CAD used to do for the dispatcher."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import violations_in_both_themes
from tests.support.every_action import play_every_action

COUNT_TONES = """() => {
    window.tones = 0;
    OscillatorNode.prototype.start = OscillatorNode.prototype.stop = () => tones++;
}"""


def test_a_hazard_and_a_duplicate_show_as_the_location_is_typed(sign_in, site, server):
    site.load("hazards", "address,hazard\n12 Alder Street,Guard dog\n")
    server.close(server.open(call_type="ASSAULT", time="-600"), time="-590")
    first = server.open(call_type="ALARM")
    screen = sign_in()
    screen.keys("12 alder")
    for text in ("Guard dog", "Possible duplicate", "ASSAULT"):
        expect(screen.new_call).to_contain_text(text)
    screen.new_call.get_by_label("Caller").fill("Second Caller")
    screen.new_call.get_by_role("button", name="Same call").click()
    for text in ("Second Caller", "Guard dog", "ASSAULT", "ALARM, 12 Alder St. Use caution. Card 2."):
        expect(screen.card).to_contain_text(text)
    expect(screen.page.locator(".call")).to_contain_text(["2 calls"])
    screen.card.get_by_role("button", name="Unlink").click()
    expect(screen.page.locator(".call")).to_have_count(2)
    screen.click("Link, or mark", screen.menu("card-more"))
    screen.keys("3\n")
    expect(screen.card).to_contain_text("Linked to")
    assert len(server.card(first)["linked"]) == 1


def test_a_bolo_stays_on_every_dispatch_screen_until_canceled(sign_in):
    one, relay = sign_in(), sign_in("relay")
    one.keys("[Alt+l]", "Gray van\n")
    expect(relay.page.locator(".lookout")).to_contain_text("Gray van")
    relay.page.reload()
    relay.click("Cancel BOLO", relay.is_live().menu("bolos"))
    expect(one.page.locator(".lookout")).to_have_count(0)


def test_an_overdue_timer_sounds_unless_muted_and_is_acknowledged_for_everyone(sign_in, server):
    one, other = sign_in(), sign_in("supervisor")
    for screen in (one, other):
        screen.page.evaluate(COUNT_TONES)
        screen.keys("[Shift]")

    def overdue(screen):
        return screen.alerts.locator(".alert strong", has_text="overdue")

    other.keys("[Alt+q]")
    # A desk does not announce a call that it logged itself, so only the timer can sound there.
    one.command("n 12 Alder St; p1 @-3")
    server.open(priority="3", time="-3")
    other.click("Seen 1")
    for screen in (one, other):
        expect(overdue(screen)).to_have_text(["! Call 1 overdue"])
    assert (one.page.evaluate("tones > 0"), other.page.evaluate("tones")) == (True, 0)
    server.open(priority="1", unit="E1", time="-11")
    for screen in (one, other):
        expect(overdue(screen)).to_have_count(2)
    assert other.page.evaluate("tones > 0"), "a missed status check ends the mute"
    one.keys("[Alt+t]", "[Enter]")
    expect(overdue(other)).to_have_text(["! Call 1 overdue"])
    other.click("Restart timer of 1", other.all_alerts())
    expect(overdue(one)).to_have_count(0)


def test_free_units_of_the_calls_district_come_first_and_a_filter_says_what_it_hides(sign_in, site, server):
    screen = sign_in()
    site.load("units", "unit,district\nE1,North\nE2,South\nE3,\n")
    south, _, nowhere = server.open(district="south"), server.open(district="North"), server.open()
    free = screen.card.locator(".likely b")
    screen.open(south)
    expect(free).to_have_text(["E2", "E3", "E1"])
    screen.page.get_by_label("Show one district").select_option("SOUTH")
    screen.page.reload()
    expect(screen.page.locator("#filtered")).to_contain_text("hides 1 (1 pending)")
    expect(screen.row(nowhere)).to_be_visible()
    expect(screen.unit("E1")).to_be_hidden()


def test_a_unit_is_taken_out_of_service_and_back_by_mouse(sign_in, site):
    site.load("units", "unit,crew\nE1,Lee\n")
    screen = sign_in()
    dialog = screen.page.get_by_role("dialog")
    screen.choose("E1", "Crew and duty…")
    expect(dialog.get_by_label("Crew")).to_have_value("Lee")
    dialog.get_by_label("Reason").fill("Pump")
    dialog.get_by_role("button", name="Out of service").click()
    expect(screen.unit("E1")).to_contain_text("Out of service")
    expect(dialog).to_have_count(0)
    screen.unit("E1").get_by_role("button").click()
    expect(screen.unit_menu).to_contain_text("Pump")
    screen.click("Back in service", screen.unit_menu)
    expect(screen.unit("E1")).to_contain_text("Available")


def test_the_wall_is_live_and_shows_no_caller_even_to_a_dispatcher(sign_in, server):
    screen = sign_in()
    screen.page.goto("/wall/")
    screen.is_live()
    expect(screen.row(server.open(narrative="SECRET", caller_name="SECRET"))).to_contain_text("12 Alder St")
    assert "SECRET" not in screen.page.content()


def test_a_file_is_matched_previewed_and_confirmed(sign_in, server, tmp_path):
    page = sign_in("supervisor").follow("Setup").page
    page.get_by_role("link", name="Load cards").click()
    file = page.get_by_label("CSV or Excel")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(51 * 2**20)
    file.set_input_files(tmp_path / "huge.csv")
    expect(page.locator("#step")).to_contain_text("larger than 50 MB")
    file.set_input_files(
        {"name": "calls.csv", "mimeType": "text/csv", "buffer": b"When,Address\n2026-03-02 14:00,Quay St\n"}
    )
    expect(page.locator("#step")).to_contain_text("no column for the received time")
    page.get_by_label("Received time").select_option("When")
    expect(page.locator("#step")).to_contain_text("1 card to add")
    assert server.journal("card.load") == []
    page.get_by_role("button", name="Confirm and load").click()
    expect(page.locator("#step")).to_contain_text("Loaded 1 card")
    assert [entry["user"] for entry in server.journal("card.load")] == ["supervisor"]


PAGES = [
    *(
        "/readiness/",
        *(f"/readiness/{step}/" for step in ("procedures", "details", "backups", "drill")),
        "/admit/",
        "/account/",
        "/access-log/",
        "/held/",
        "/code/",
        "/help/",
        "/help/installing.md",
    ),
    *(
        "/catch-up/",
        "/cad-profile/",
        "/paper/",
        "/paper/blanks/",
        "/review/",
        "/review/3/",
        "/review/3/board/",
    ),
    "/wall/",
    "/command/",
    "/radio/",
    "/relay/",
    "/relay/?at=Quay",
    "/drills/new/",
    "/procedures/",
    "/procedures/radio/",
    "/procedures/radio/1/steps/",
    "/cards/",
    "/exports/",
    "/lists/",
    "/lists/units/",
    "/people/",
    "/agency/",
    "/report-numbers/",
    "/sign-in/",
    "/nothing/",
]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_theme_follows_the_computers_setting(sign_in, theme):
    page = sign_in("chief", color_scheme=theme).page
    assert page.locator("html").get_attribute("data-theme") == theme


@pytest.mark.slow
def test_axe_finds_nothing_serious_on_any_main_page(sign_in, site, server):
    site.load("units", "unit,district\nE1,North\n")
    site.load("hazards", "address,hazard\n12 Alder St,Guard dog\n")
    list(play_every_action(server))
    late = server.open(priority="1", district="North", time="-9")
    server.do("failure.declare", procedure="radio", level="4")
    server.do("card.hand", card=late, to="Quay")
    screen = sign_in("chief")
    page, found = screen.page, []

    def check(where):
        violations = violations_in_both_themes(page)
        found.extend((where, each) for each in violations if each["impact"] in ("serious", "critical"))

    screen.keys("Held St", "[Alt+n]", "12 Alder St")
    expect(screen.new_call).to_contain_text("Possible duplicate")
    check("new call")
    screen.open(late)
    check("console")
    screen.open(server.journal("card.carry")[0]["card"])
    screen.keys("[F2]", "d #5 E")
    expect(screen.choices).not_to_have_count(0)
    screen.keys("[ArrowDown]")
    check("command")
    screen.keys("[Escape]")
    for menu, name in (
        ("tools", "Copy from CAD…"),
        ("tools", "Post a BOLO…"),
        ("tools", "Find a card…"),
        ("card-more", "Link, or mark"),
        (None, "Add unit"),
        (None, "Keys ?"),
    ):
        screen.click(name, menu and screen.menu(menu))
        expect(screen.dialog).to_be_visible()
        check(name)
        screen.keys("[Escape]")
    for path in PAGES:
        page.goto(path)
        check(path)
    page.goto("/load/units/")
    page.get_by_label("CSV or Excel").set_input_files(site.folder.parent / "units.csv")
    expect(page.locator("#step")).to_contain_text("What will change")
    check("load")
    assert found == []


def test_enter_in_the_duty_dialog_does_not_free_a_unit_that_has_a_reason_to_be_out(sign_in, site):
    site.load("units", "unit\nE1\n")
    screen = sign_in()
    for field, text in (("Reason", "Flat battery"), ("Crew", "Lee")):
        screen.choose("E1", "Crew and duty…")
        screen.dialog.get_by_label(field).fill(text)
        screen.keys("[Enter]")
        expect(screen.dialog).to_have_count(0)
        expect(screen.unit("E1")).to_have_attribute("data-facts", re.compile(text))
        expect(screen.unit("E1")).to_contain_text("Out of service")
    screen.unit("E1").get_by_role("button").click()
    expect(screen.unit_menu).to_contain_text("Flat battery · Lee")
