"""A screen is either right, or says that it is not live."""

import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus

from tests.browser.screen import Screen
from tests.support.every_action import play_every_action
from tests.support.site import eventually, next_frame


@pytest.mark.slow
def test_after_every_kind_of_action_a_live_board_equals_a_fresh_one(sign_in, new_page, server):
    live = sign_in()
    # With no scripts, this shows the board exactly as the server renders it.
    signed_in = live.page.context.storage_state()
    fresh = Screen(new_page(server.port, java_script_enabled=False, storage_state=signed_in))
    for kind, seq in play_every_action(server):
        live.has_reached(seq)
        fresh.page.goto("/")
        if kind == "unit.emergency":
            # A call goes to the top of its list, or back, at the page's next tick.
            eventually(lambda: live.board() == fresh.board(), "the rows to settle")
        assert live.board() == fresh.board(), kind


def test_a_cut_off_screen_says_so_and_catches_up_unaided(sign_in, server, cable):
    gone, changed = server.open("Gone St"), server.open("Changed St")
    screen = sign_in(through=cable)
    screen.open(changed)
    cable.pulled = True
    server.close(gone)
    server.dispatch(changed, "E1")
    new = server.open("New St")
    screen.is_stale()
    expect(screen.row(gone)).to_be_visible()
    assert screen.page.title().startswith("NOT CONNECTED")
    cable.pulled = False
    screen.is_live()
    assert screen.row(gone).count() == 0
    assert screen.row(changed, "active").count() == screen.row(new, "waiting").count() == 1
    expect(screen.card.locator(".assignment")).to_contain_text("E1")


def test_a_screen_reconnects_whatever_the_close_code(sign_in, server, cable):
    screen = sign_in(through=cable)
    screen.page.add_init_script("""
        window.closeCodes = [];
        window.WebSocket = class extends WebSocket {
            constructor(url) {
                super(url);
                this.addEventListener("close", (event) => closeCodes.push(event.code));
            }
        };
    """)
    screen.page.reload()
    screen.is_live()
    for code in (1000, 1001, 1006, 1011):
        cable.close_sockets(code)
        eventually(
            lambda code=code: screen.page.evaluate("closeCodes.at(-1)") == code, f"a close with {code}"
        )
        expect(screen.row(server.open(f"After {code}"))).to_be_visible()
        screen.is_live()


def test_a_screen_outlives_a_killed_server(sign_in, site, server):
    screen = sign_in()
    card = screen.log_call(location="12 Alder St")
    server.kill()
    screen.is_stale()
    site.serve(port=server.port).dispatch(card, "E1")
    expect(screen.is_live().row(card, "active")).to_contain_text("E1")


def test_a_wrong_browser_clock_changes_no_stored_time(new_page, server):
    screen = Screen(new_page(server.port))
    screen.page.clock.set_system_time("2031-01-01T00:00:00Z")
    card = server.card(screen.sign_in("dispatcher").log_call(location="12 Alder St"))
    assert card["received"][:4] == card["entered"][:4]
    assert card["flags"] == []


def test_another_sites_page_cannot_use_the_sign_in_for_a_socket(sign_in, server):
    cookies = "; ".join(f"{each['name']}={each['value']}" for each in sign_in().page.context.cookies())
    with server.socket(user=None, Cookie=cookies, Origin=f"http://127.0.0.1:{server.port}") as socket:
        assert next_frame(socket)["type"] == "board"
    with (
        pytest.raises(InvalidStatus),
        server.socket(user=None, Cookie=cookies, Origin="http://elsewhere.test"),
    ):
        pass
