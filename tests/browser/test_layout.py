"""How much of a busy board can be seen, on each size of screen."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import violations_in_both_themes
from tests.browser.screen import Screen
from tests.support import busy_board
from tests.support.site import eventually

# A row counts only if all four of its edges can be seen, with nothing over them.
COUNT_SEEN = """(selector) => [...document.querySelectorAll(selector)].filter((row) => {
    const { left, right, top, bottom } = row.getBoundingClientRect();
    const [x, y] = [(left + right) / 2, (top + bottom) / 2];
    const points = [[x, top + 1], [x, bottom - 2], [left + 2, y], [right - 2, y]];
    return points.every((point) => row.contains(document.elementFromPoint(...point)));
}).length"""
SMALLEST_TEXT = """() => Math.min(...[...document.querySelectorAll("body *")]
    .filter((each) => each.checkVisibility() && [...each.childNodes].some((node) => node.data?.trim()))
    .map((each) => parseFloat(getComputedStyle(each).fontSize)))"""


@pytest.fixture
def busy(site):
    busy_board.fill_lists(site)
    server = site.serve()
    server.pending, server.active = busy_board.play(server)
    return server


def resized(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.evaluate("document.fonts.ready.then(() => new Promise((done) => requestAnimationFrame(done)))")
    return page


def seen(page):
    return page.evaluate(COUNT_SEEN, ".call"), page.evaluate(COUNT_SEEN, "[data-region=units] .unit")


def raise_alerts(server):
    server.do("failure.declare", procedure="radio", level="5")
    for card in server.active[:2]:
        server.do("signal.start", card=card)
    server.do("roll.start")
    server.do("roll.mark", unit="E1", result="not_heard")
    server.do("lookout.post", text="Gray van, plate 4ABC123")
    server.do("card.edit", card=server.active[2], field="priority", was="4", value="2")
    server.do("unit.busy", unit="E2", activity="Meal", time="-50")
    server.do("unit.duty", unit="E3", duty="out")
    return server.do("unit.emergency", unit=server.card(server.active[3])["units"][0]["unit"])["seq"]


def test_a_busy_board_fits_each_screen_and_alerts_take_none_of_its_room(busy, new_page):
    screen = Screen(new_page(busy.port)).sign_in("dispatcher", f"/cards/{busy.pending[3]}/")
    page, sizes = screen.page, [(1366, 768), (1920, 1080), (1366, 650), (911, 512)]
    expect(screen.card).to_contain_text("Resident has threatened officers")
    before = [seen(resized(page, *size)) for size in sizes]
    assert page.evaluate("document.fonts.check('13px \"IBM Plex Sans\"') && document.fonts.size") == 1
    least = [(24, 140), (38, 140), (18, 110), (12, 40)]
    assert all(a >= c and b >= d for (a, b), (c, d) in zip(before, least, strict=True)), before
    screen.has_reached(raise_alerts(busy))
    expect(page.locator("#more-alerts")).to_have_text(re.compile(r"([5-9]|\d\d) more alerts"))
    assert [seen(resized(page, *size)) for size in sizes] == before
    for size, (calls, units) in zip(sizes, before, strict=True):
        resized(page, *size)
        assert page.evaluate(SMALLEST_TEXT) >= 12
        assert page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == list(size)
        for part in (screen.line, screen.card.get_by_label("Note", exact=True), page.locator("#more-alerts")):
            expect(part).to_be_in_viewport(ratio=1)

        def is_counted(name, left):
            text = " ".join(page.locator(name).all_text_contents())
            # A row that is all but whole is not called cut off.
            return 0 <= left - sum(map(int, re.findall(r"▼ (\d+) more", text))) <= 6

        eventually(lambda n=calls: is_counted("#waiting-below, #active-below", 60 - n), "the calls cut off")
        eventually(lambda n=units: is_counted("#units-below", 140 - n), "the units cut off")


@pytest.mark.slow
def test_axe_finds_nothing_on_a_busy_board(busy, new_page):
    raise_alerts(busy)
    busy.stamp(busy.active[5], "M1", "transporting")
    busy.stamp(busy.active[5], "M2", "at_hospital")
    busy.dispatch(busy.pending[0], "E4")
    page = new_page(busy.port)
    screen, found = Screen(page).sign_in("dispatcher", f"/cards/{busy.active[2]}/"), []

    def check(where):
        found.extend((where, violation) for violation in violations_in_both_themes(page))

    screen.unit("E5").get_by_role("button").click()
    check("card and unit menu")
    screen.all_alerts()
    check("alerts")
    busy.kill()
    screen.is_stale()
    screen.log_unsent_call(location="9 Elm St")
    resized(page, 1920, 1080)
    expect(page.locator(".monitor li").first).to_be_visible()
    check("server lost")
    assert found == []


def test_a_unit_keeps_its_place_whatever_its_status(site, sign_in, server):
    site.load("units", "unit\nE1\nE2\nE10")
    screen, card = sign_in(), server.open()
    units = screen.page.locator("[data-unit].unit")
    for kind, fields, text in (
        ("unit.busy", {"activity": "Meal"}, "E2 BMeal"),
        ("unit.dispatch", {"card": card}, "E2 DDispatched on 1"),
        ("unit.stamp", {"card": card, "stamp": "arrived"}, "E2 SOn scene on 1"),
        ("unit.stamp", {"card": card, "stamp": "cleared"}, "E2 AAvailable"),
        ("unit.duty", {"duty": "out"}, "E2 XOut of service"),
    ):
        server.do(kind, unit="E2", **fields)
        expect(units).to_have_text(["E1 AAvailable", text, "E10 AAvailable"])


def test_each_list_opens_in_a_window_of_its_own_and_the_monitor_sorts(sign_in, server):
    waiting, first, second = (
        server.open(place, time="-20") for place in ("1 Elm St", "2 Oak St", "3 Ash St")
    )
    server.dispatch(first, "E1", time="-1")
    server.dispatch(second, "E2", time="-10")
    screen, windows = sign_in(), {}
    for name in ("Pending", "Active", "Units"):
        with screen.page.expect_popup() as opened:
            screen.page.get_by_role("region", name=name, exact=True).locator(".pop-out").click()
        windows[name] = Screen(opened.value).is_live().page
    expect(windows["Pending"].locator(".call:visible")).to_have_text([re.compile("1 Elm St")])
    expect(windows["Active"].locator(".call:visible")).to_have_count(2)
    rows = windows["Units"].locator(".monitor li")
    expect(rows).to_have_text(["E2 DDispatched3 To 3 Ash St10m", "E1 DDispatched2 To 2 Oak St1m"])
    for order in (["E1", "E2"], ["E2", "E1"]):
        windows["Units"].get_by_role("button", name="Location").click()
        expect(rows.locator("b")).to_have_text(order)
    rows.first.get_by_role("button").click()
    windows["Units"].get_by_role("button", name="E2: On scene").click()
    expect(screen.unit("E2")).to_contain_text("On scene")
    windows["Pending"].locator(".call .where").first.click()
    expect(screen.card).to_have_attribute("data-card", waiting)


def test_the_wall_is_in_large_type_and_shows_an_emergency_first(sign_in, server):
    server.dispatch(server.open(priority="1", narrative="Private words"), "E1")
    card = server.open("9 Elm St", priority="4", unit="E2")
    server.do("unit.emergency", unit="E2")
    page = sign_in("viewer", viewport={"width": 1920, "height": 1080}).go("Wall board").page
    expect(page.locator("#alerts .foremost")).to_contain_text("EMERGENCY: E2 needs help")
    expect(page.locator(".active .call").first).to_have_id(f"call-{card}")
    for part in (".call .where b", ".unit b"):
        assert page.locator(part).first.evaluate("(b) => parseFloat(getComputedStyle(b).fontSize)") >= 19
    assert "Private words" not in page.content()
