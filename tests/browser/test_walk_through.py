"""A whole outage from the installed wheel, by what is on the screens alone, in each role."""

import re

import pytest
from playwright.sync_api import expect

from dispatchfallback.core.roles import Role
from tests.browser.screen import Screen
from tests.support import wheel
from tests.support.desk import PASSWORD
from tests.support.pdf import pages_of


def follow(screen, *links):
    for name in links:
        screen.follow(name)


def load(screen, link, content):
    follow(screen, "Setup", link)
    screen.page.get_by_label("CSV or Excel").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": content.encode()}
    )
    screen.click("Confirm and load")
    expect(screen.page.locator("#step")).to_contain_text("✓")


def press_each(screen, name):
    buttons = screen.page.get_by_role("button", name=name)
    for left in reversed(range(buttons.count())):
        buttons.first.click()
        expect(buttons).to_have_count(left)


@pytest.mark.slow
def test_a_whole_outage_from_setup_to_sign_off(new_page, tmp_path):
    with wheel.installed(tmp_path)[1] as site:
        server = site.serve()
        admin = Screen(new_page(server.port))
        admin.page.goto(re.search(r"/setup/\S+", server.output)[0])
        for label, text in (
            ("Agency name", "Madeup"),
            ("Time zone", "UTC"),
            ("Your user name", "chief"),
            ("Password", PASSWORD),
        ):
            admin.page.get_by_label(label).fill(text)
        admin.click("Set up and open the board")
        load(admin, "Load units", "Unit ID,Beat\n1A12,North\n1A14,South\n")
        load(
            admin,
            "Load people",
            "user,role,password\n"
            + "".join(f"{role},{role},{PASSWORD}\n" for role in ("commander", "dispatcher", "supervisor")),
        )

        commander = Screen(new_page(server.port)).sign_in("commander").go("Commander")
        commander.page.get_by_role("button", name="CAD down").first.click()
        commander.answer("Declare")
        follow(commander, "Let someone in…")
        commander.page.get_by_label("Their name").fill("Sgt Example")
        commander.page.get_by_role("combobox").first.select_option("relay")
        commander.click("Issue a code")
        relay = Screen(new_page(server.port, viewport={"width": 390, "height": 844}))
        relay.page.goto("/")
        follow(relay, "Use a one-time code")
        relay.page.get_by_label("One-time code").fill(commander.page.locator("code").inner_text())
        relay.page.get_by_label("Choose a password").fill(PASSWORD)
        relay.click("Sign in")
        relay.is_live().click("Staff a relay location…")
        relay.answer("Save", relay="Hilltop", holder="Sgt Example")

        desk = Screen(new_page(server.port)).sign_in("dispatcher")
        expect(desk.page.locator("#outage-banner")).to_contain_text("CAD DOWN")
        desk.open(desk.log_call(location="12 Alder St", call_type="ALARM"))
        desk.click("Hand off to a relay", desk.menu("card-more"))
        desk.answer("Hilltop")
        relay.click("Acknowledge #1")
        relay.click("Assign…")
        relay.answer("1A12")
        for stamp in ("en route", "on scene", "clear"):
            relay.click(f"1A12 {stamp}")
        # A close that overtook the last stamp would be asked about the unit.
        expect(relay.page.get_by_role("button", name="1A12 clear")).to_have_count(0)
        relay.click("Close…")
        relay.answer("Close the card", disposition="FA")
        expect(desk.page.locator(".call")).to_have_count(0)

        server.kill()
        desk.is_stale()
        desk.log_unsent_call(location="Quarry Rd", call_type="COLLISION")
        for line in ("d 1A14", "ar 1A14", "cl 1A14 RPT"):
            desk.command(line, says="Not yet sent")
        site.serve(port=server.port)
        desk.is_live().has_sent_all().go("Catch-up")

        desk.click("CAD is back…")
        desk.answer("CAD is back")
        expect(desk.page.locator("main")).to_contain_text("Locked until")
        press_each(desk, "Done")
        desk.click("Mark as broadcast: All units")
        desk.click("Mark as broadcast: All agencies")
        desk.click("Reached: Duty officer")
        desk.click("Take next")
        for number, place in (("881", "12 Alder St"), ("882", "Quarry Rd")):
            expect(desk.page.locator(".entry:visible")).to_contain_text(place)
            desk.keys("[Enter]", "[Enter]", "[Enter]", number, "[Enter]")
        commander.go("Catch-up").click("End the outage…")
        commander.click("End it", commander.dialog)
        expect(commander.dialog).to_contain_text("The relay at Hilltop (Sgt Example) is still posted.")
        commander.answer("End it anyway")
        relay.is_signed_out()

        supervisor = Screen(new_page(server.port)).sign_in("supervisor")
        follow(supervisor, "Review", "Outage 1")
        expect(supervisor.page.locator("main")).to_contain_text("Dispatchers logged 2 calls")
        supervisor.click("Sign off")
        with supervisor.page.expect_download() as download:
            supervisor.page.get_by_role("link", name="Print (PDF)", exact=True).first.click()
        assert "Signed off by supervisor" in pages_of(download.value.path().read_bytes())[0]
        follow(supervisor, "Help")
        expect(supervisor.page.get_by_role("heading", level=1)).to_have_text("Supervisor's guide")
        for role in Role:
            supervisor.page.get_by_role("navigation", name="Manual").get_by_role(
                "link", name=role.label
            ).click()
            supervisor.page.wait_for_load_state()
            assert len(pages_of(supervisor.page.pdf(format="Letter"))) == 1, role
        site.run("verify")
