"""Which alerts a desk shows, in what order, and how each one sounds."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.screen import Screen
from tests.support.site import eventually

# Each tone has its own wave, so the waves that were played say which tones were.
RECORD_WAVES = """() => {
    window.waves = [];
    OscillatorNode.prototype.stop = () => {};
    OscillatorNode.prototype.start = function () { waves.push(this.type); };
}"""
RANKED = """() => [...document.querySelectorAll("#alerts .alert")].filter((each) => each.dataset.level)
    .sort((a, b) => a.style.order - b.style.order).map((each) => each.querySelector("strong").textContent)"""


@pytest.fixture
def screen(sign_in):
    screen = sign_in()
    screen.page.evaluate(RECORD_WAVES)
    screen.keys("[F2]")
    return screen


def hears(screen, wave):
    eventually(lambda: wave in screen.page.evaluate("waves.splice(0)"), f"a {wave} tone")


def test_alerts_are_listed_most_dangerous_first_and_each_kind_has_its_own_tone(screen, server):
    server.open(priority="4", time="-40")
    hears(screen, "sine")
    server.open(priority="1")
    hears(screen, "triangle")
    moved = server.open(priority="3", time="-20")
    server.dispatch(moved, "M1", time="-10")
    server.do("card.edit", card=moved, field="location", was="12 Alder St", value="14 Alder St")
    server.open(priority="2", unit="1A12", time="-25")
    hears(screen, "square")
    server.do("unit.emergency", unit="1A14", place="Main / 3rd")
    hears(screen, "sawtooth")
    assert screen.page.evaluate(RANKED) == [
        "EMERGENCY: 1A14 needs help",
        "! 1A12 status check overdue",
        "NEW call 2, priority 1",
        "! No unit is free for 2",
        "3 changed: tell M1",
        "! M1 overdue",
        "! Call 1 overdue",
    ]
    shown = screen.alerts.locator(".alert:visible")
    expect(shown).to_have_count(2)
    expect(shown.filter(has_text="EMERGENCY")).to_contain_text("Main / 3rd")
    expect(shown.filter(has_text="NEW call 2")).to_be_in_viewport(ratio=1)
    colors = screen.all_alerts().locator("[data-alert=emergency], [data-alert=check], [data-alert=overdue]")
    assert len(set(colors.evaluate_all("(all) => all.map((a) => getComputedStyle(a).backgroundColor)"))) == 3


def test_an_urgent_call_from_another_desk_is_new_until_this_desk_has_seen_it(screen, sign_in, server):
    other = sign_in()
    card = other.log_call(location="9 Elm St", priority="1")
    expect(screen.row(card)).to_contain_text("NEW")
    hears(screen, "triangle")
    expect(other.row(card)).not_to_contain_text("NEW")
    screen.page.reload()
    expect(screen.is_live().row(card)).to_contain_text("NEW")
    screen.click("Seen 1")
    expect(screen.row(card)).not_to_contain_text("NEW")
    other.command("ad 11 Elm St")
    expect(screen.alerts.locator(".foremost")).to_contain_text("Call 1 changed, priority 111 Elm St")
    expect(other.row(card)).to_contain_text("11 Elm St")
    expect(other.row(card)).not_to_contain_text("Changed")
    other.command("u")
    expect(other.row(card)).to_contain_text("9 Elm St")
    expect(other.row(card)).not_to_contain_text("Changed")
    screen.open(card)
    expect(screen.alerts).to_contain_text("No alerts", use_inner_text=True)


def test_an_emergency_is_one_button_shows_on_every_page_and_ends_only_when_confirmed(screen, sign_in, server):
    server.open(unit="1A12")
    elsewhere = sign_in("supervisor").go("Catch-up")
    screen.choose("1A12", "EMERGENCY")
    for each in (screen, elsewhere):
        expect(each.alerts.locator(".foremost")).to_contain_text("1A12 needs help12 Alder St")
    screen.command("cl 1A12", is_asked="emergency will stay in effect")
    expect(screen.unit("1A12")).to_contain_text("Emergency")
    screen.click("End emergency…", screen.alerts)
    screen.answer("Yes, end the emergency")
    expect(screen.unit("1A12")).to_contain_text("Available")
    expect(elsewhere.alerts).not_to_contain_text("needs help")


def test_muting_lapses_is_not_beside_the_new_call_key_and_gives_way_to_an_emergency(screen, server):
    sound = screen.page.locator("#sound")
    screen.keys("[Alt+m]", "[Alt+b]", "[Alt+j]")
    expect(sound).to_have_text("Mute")
    screen.keys("[Alt+q]")
    expect(sound).to_contain_text("Muted")
    card = server.open(priority="1")
    expect(screen.row(card)).to_contain_text("NEW")
    assert screen.page.evaluate("waves") == []
    screen.page.evaluate("{ const real = Date.now; Date.now = () => real() + 121_000; }")
    hears(screen, "triangle")
    screen.is_live().keys("[Alt+q]")
    expect(sound).to_contain_text("Muted")
    server.do("unit.emergency", unit="1A12")
    hears(screen, "sawtooth")


def test_a_hidden_tab_checks_its_timers_on_every_frame(new_page, server):
    page = new_page(server.port)
    # A hidden tab's intervals run once a minute. Here they never run at all.
    page.add_init_script("window.setInterval = () => 0")
    screen = Screen(page).sign_in("dispatcher")
    card = server.open(priority="4")
    server.dispatch(card, "E1")
    expect(screen.unit("E1")).to_contain_text("Dispatched")
    screen.row(card).locator(".chip").evaluate("(chip) => { chip.dataset.due = '2020-01-01T00:00:00Z'; }")
    expect(screen.row(card).locator(".chip")).to_have_class(re.compile("overdue"))


@pytest.mark.parametrize("missing", ["**/static/cards/panel.js", "**/static/**"])
def test_a_page_whose_server_stops_while_it_loads_says_so(sign_in, missing):
    page = sign_in().page
    expect(page.locator("#not-started")).to_have_count(0)
    page.route(missing, lambda route: route.abort())
    page.reload()
    expect(page.get_by_text("This screen did not finish loading")).to_be_visible()
    page.locator(".call-form [name=location]").fill("12 Alder St")
    page.keyboard.press("Enter")
    expect(page.locator(".call-form [name=location]")).to_have_value("12 Alder St")
    assert "Alder" not in page.url


def test_a_browser_that_is_too_old_is_told_so(sign_in):
    page = sign_in().page
    page.add_init_script("delete AbortSignal.timeout")
    page.reload()
    expect(page.get_by_text("This browser is too old")).to_be_visible()


def test_no_socket_is_opened_until_the_server_answers_by_http(sign_in, site, server):
    screen, sockets, probes = sign_in(), [], []
    screen.page.on("websocket", lambda socket: sockets.append(socket))
    screen.page.on("requestfailed", lambda request: probes.append(request))
    port = server.port
    server.kill()
    eventually(lambda: screen.page.evaluate("1") and len(probes) >= 3, "three probes")
    assert sockets == []
    site.serve(port=port)
    screen.is_live()
    assert len(sockets) == 1
