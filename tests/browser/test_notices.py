"""Choosing contacts and sending notifications, with a real server and a real mail server."""

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import violations_in_both_themes
from tests.support.receivers import MailServer
from tests.support.signing_in import post_sign_in_form
from tests.support.site import eventually

PLACES = ("Alder", "Birch", "Cedar", "Dune", "Elm", "Fir", "Glen", "Heron", "Iris", "Juniper")
PSAPS = [f"{place} County 911" for place in PLACES]


@pytest.fixture
def mail():
    with MailServer() as server:
        yield server


@pytest.fixture
def server(site, mail):
    rows = [
        *(
            f"{name},Associated PSAPs,555-01{index:02},{name.split()[0].lower()}@example.org"
            for index, name in enumerate(PSAPS)
        ),
        "Kelp County 911,Associated PSAPs,555-0110,",
        "Larch County 911,Associated PSAPs,,larch@example.org",
        "Pat Madeup,Chief of Police,555-0120,pat@example.org",
        "Example Fire,All agencies,,fire@example.org",
    ]
    site.load("contacts", "\n".join(["name,role,phone,email", *rows]))
    site.load("staff", "name,addresses\nSam Sample,sam@example.org")
    site.environment["DISPATCHFALLBACK_SMTP_URL"] = mail.url
    return site.serve()


def serious_violations(page):
    return [each for each in violations_in_both_themes(page) if each["impact"] in ("serious", "critical")]


def row(screen, key):
    return screen.page.locator(f'li[data-item="{key}"]')


def test_one_press_sends_a_group_and_each_result_arrives_on_the_row(sign_in, server, mail):
    mail.modes["cedar@example.org"] = "refuse"
    failure = server.do("failure.declare", procedure="systems", level="phones_911")["failure"]
    commander = sign_in("commander")
    commander.go("Commander")
    psaps = row(commander, "notify.psaps")
    commander.click("Send all to 11 contacts")
    expect(psaps).to_contain_text("Sent to 10 of 12. Phone Cedar County 911, Kelp County 911.")
    expect(psaps).to_contain_text("No such recipient")
    expect(psaps.get_by_role("link", name="555-0102")).to_have_attribute("href", "tel:5550102")
    expect(psaps.get_by_role("button", name="All reached")).to_be_visible()
    assert serious_violations(commander.page) == []

    mail.release()
    commander.click("Retry", psaps)
    expect(psaps).to_contain_text("Sent to 11 of 12.")
    assert len(mail.received) == 11

    script = row(commander, "scripts.message")
    commander.click("Send", script)
    commander.answer("Send", **{"answers.needs": "Call 555-0199 instead of 911"})
    expect(script).to_contain_text("Example Fire Sent")
    assert "Immediate needs: Call 555-0199 instead of 911." in mail.received[-1].body
    commander.click("Send again", script)
    commander.answer("Send")
    expect(script.get_by_role("button", name="Send again")).to_be_visible()
    expect(commander.page.locator("#log").get_by_text("was sent to Example Fire")).to_have_count(2)

    server.do("failure.restore", failure=failure)
    commander.click("Send all to 11 contacts")
    expect(row(commander, "restoration_notify.psaps")).to_contain_text(
        "Sent to 11 of 12. Still to reach: 11 members. No message about the failure went to Kelp County 911."
    )
    assert "Please stop rerouting 911." in mail.received[-1].body


def test_a_drill_sends_only_when_asked(sign_in, server, mail):
    drill = server.do("drill.start", scenario="police", speed=0)["outage"]
    server.do("failure.declare", procedure="systems", level="phones_911", outage=drill)
    commander = sign_in("commander")
    commander.go("Commander")
    commander.click("Practice sending all")
    commander.answer("Continue")
    expect(row(commander, "notify.psaps")).to_contain_text("Practiced, not sent")
    assert mail.attempts == 0
    commander.click("Practice sending all")
    commander.dialog.get_by_label("This is a drill").select_option("send")
    commander.answer("Continue")
    expect(row(commander, "notify.psaps")).to_contain_text("Sent to 11 of 12.")
    assert {message.subject[:5] for message in mail.received} == {"DRILL"}


def test_a_commander_chooses_a_contact_from_the_row_and_comes_back_to_send(sign_in, server, mail):
    server.do("failure.declare", procedure="radio", level="5")
    commander = sign_in("commander")
    commander.go("Commander")
    page = commander.page
    page.get_by_role("link", name="Choose a contact for Chief").click()
    page.get_by_role("group", name="Suggested").get_by_label("Pat Madeup").check()
    page.get_by_label("Find a contact").fill("heron")
    expect(page.locator("#other-contacts label:visible")).to_have_count(1)
    page.get_by_label("Name", exact=True).fill("Lee Example")
    page.get_by_label("Phone", exact=True).fill("555-0121")
    assert serious_violations(page) == []
    page.keyboard.press("Enter")
    expect(page.get_by_role("status")).to_have_text("Saved Chief: Lee Example, Pat Madeup.")
    page.get_by_role("link", name="Go back").click()
    commander.is_live()
    chief = row(commander, "notify.chief")
    expect(chief).to_contain_text("Lee Example: 555-0121 No address")
    commander.click("Send", chief)
    commander.answer("Send")
    expect(chief).to_contain_text("Pat Madeup: 555-0120 Sent")
    assert [message.to for message in mail.received] == [["pat@example.org"]]


def test_an_administrator_tests_an_address_from_the_page_of_roles(server, new_page, mail):
    page = new_page(server.port)
    page.context.add_cookies(post_sign_in_form(server.port, "administrator")[0])
    page.goto("/roles/")
    page.get_by_role("link", name="Choose: Associated PSAPs").click()
    page.get_by_role("button", name="Send a test to fire@example.org").click()
    expect(page.locator("[data-message-state=sent]")).to_be_visible()
    assert [message.to for message in mail.received] == [["fire@example.org"]]


def test_one_member_is_reached_and_sending_all_asks_for_a_number_while_phones_are_down(sign_in, server, mail):
    mail.modes["cedar@example.org"] = "refuse"
    server.do("failure.declare", procedure="systems", level="admin_phones")
    server.do("failure.declare", procedure="systems", level="phones_911", reason="Fiber cut")
    commander = sign_in("commander")
    commander.go("Commander")
    psaps = row(commander, "notify.psaps").first
    alert = commander.page.locator('[data-alert="unsent-message"]')
    commander.click("Send all to 11 contacts…", commander.page.get_by_role("region", name="911 phones lost"))
    commander.answer("Send", **{"answers.number_to_call": "555-0199"})
    expect(psaps).to_contain_text("Sent to 10 of 12. Phone Cedar County 911, Kelp County 911.")
    assert "To reach us, call 555-0199." in mail.received[0].body
    expect(alert).to_have_count(1)
    psaps.get_by_role("button", name="Reached: Cedar County 911").click()
    expect(psaps).to_contain_text("Phone Kelp County 911.")
    expect(alert).to_have_count(0)
    psaps.get_by_role("button", name="Undo: Cedar County 911").click()
    expect(psaps).to_contain_text("Phone Cedar County 911, Kelp County 911.")


def test_the_callback_asks_for_a_number_while_phones_are_down(sign_in, server, mail):
    server.do("failure.declare", procedure="radio", level="5")
    commander = sign_in("commander")
    commander.go("Commander")
    commander.click("Send to 1 who has not answered…")
    commander.answer("Send", phone="555-0199")
    eventually(lambda: mail.received, "the callback message")
    assert "Call 555-0199 to say whether you can come. Do not call" in mail.received[0].body
