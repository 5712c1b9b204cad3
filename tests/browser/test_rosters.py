"""The staff callback and the volunteers, in a browser, with a real server and a real mail server."""

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import violations_in_both_themes
from tests.browser.screen import Screen
from tests.support.receivers import MailServer
from tests.support.site import eventually

JOBS = ("Dispatcher", "Call taker", "Supervisor")


@pytest.fixture
def mail():
    with MailServer() as mail:
        yield mail


@pytest.fixture
def server(site, mail):
    staff = [
        f"Person {number:02} Example,{JOBS[number % 3]},555-01{number:02},p{number}@example.org,{61 - number}"
        for number in range(1, 61)
    ]
    site.load("staff", "\n".join(["name,job,phone,email,call order", *staff]))
    site.load(
        "volunteers",
        "name,phone,email,call sign,identifier\nRay Example,555-0181,ray@example.org,N0FAKE,ARES 1\n"
        "Kit Sample,555-0182,kit@example.org,N0FAKE2,ARES 2\nLou Madeup,555-0183,,,\n",
    )
    site.environment["DISPATCHFALLBACK_SMTP_URL"] = mail.url
    return site.serve()


def opened(screen, path):
    screen.page.goto(path)
    return Screen(screen.page).is_live()


def serious_violations(page):
    return [each for each in violations_in_both_themes(page) if each["impact"] in ("serious", "critical")]


def row(screen, name):
    return screen.page.locator(f'[data-person="{name}"]')


def test_sixty_staff_are_called_back_with_one_press_and_answer_on_another_screen(server, mail, sign_in):
    mail.modes["p59@example.org"] = "refuse"
    commander = opened(sign_in("commander"), "/command/")
    helper = opened(sign_in("dispatcher"), "/command/callback/")
    summary = commander.page.locator("#call-backs")
    expect(helper.page.locator("[data-person]").first).to_contain_text("Person 60 Example")
    commander.click("Send to 60 who have not answered…")
    expect(commander.dialog).to_contain_text("No outage is open, so sending this starts one")
    commander.keys("[Escape]")
    helper.click("Cannot come: Person 60 Example")
    commander.click("Send to 59 who have not answered")
    expect(summary).to_contain_text("58 sent 1 not sent", timeout=60_000)
    assert len({each.to[0] for each in mail.received}) == len(mail.received) == 58
    expect(row(helper, "Person 59 Example")).to_contain_text("Not sent.")
    expect(row(helper, "Person 58 Example")).to_contain_text("Sent")
    expect(summary).to_contain_text("0 coming")

    helper.page.get_by_label("Find a name or job").fill("person 07")
    helper.click("Coming: Person 07 Example")
    expect(summary).to_contain_text("Coming: Person 07 Example")
    expect(row(helper, "Person 07 Example")).to_contain_text("by dispatcher")
    expect(helper.page.locator("[data-person]:visible")).to_have_count(1)
    expect(helper.page.locator("#hidden-people")).to_have_text("Your search hides 59 of 60 people.")
    assert summary.bounding_box()["height"] < 200

    helper.click("Note or correct: Person 07 Example")
    helper.keys("On the bus", "[Enter]")
    expect(row(helper, "Person 07 Example")).to_contain_text("by dispatcher: On the bus")
    helper.click("Add someone…")
    helper.answer("Save", name="Eve Retired", phone="555-0199")
    expect(summary).to_contain_text("2 coming")

    helper.click("Choose people or change the message…")
    dialog = helper.page.locator("dialog[open]")
    expect(dialog).to_contain_text("Send to 58 people")
    assert serious_violations(helper.page) == []
    helper.click("Nobody", dialog)
    helper.click("Send", dialog)
    expect(dialog).to_contain_text("Choose at least one person.")
    helper.click("Coming", dialog)
    dialog.get_by_label("Person 03 Example").check()
    helper.answer("Send", report_to="Station 4")
    eventually(lambda: len(mail.received) == 60, "two more messages")
    assert {each.to[0] for each in mail.received if "Station 4" in each.body} == {
        "p7@example.org",
        "p3@example.org",
    }
    expect(summary).to_contain_text("report to Station 4")

    del mail.modes["p59@example.org"]
    commander.click("Send to 57 who do not have it yet")
    eventually(lambda: len(mail.received) == 117, "the new place to reach the rest")
    commander.click("Send again to 58 who have not answered…")
    commander.answer("Send")
    eventually(lambda: len(mail.received) == 175, "the reminders")


def test_volunteers_are_called_out_checked_in_and_checked_out(server, mail, sign_in):
    server.do("failure.declare", procedure="trunked", level="total")
    answers = '{"authority": "Lt Example", "consulted": "Capt Sample"}'
    server.do("failure.declare", procedure="channels", level="volunteers", answers=answers)
    screen = opened(sign_in("commander"), "/command/")
    page = screen.page
    page.get_by_role("link", name="Check volunteers in", exact=True).click()
    screen.is_live().click("Send to 2: Amateur radio volunteers")
    screen.answer("Send", **{"answers.radio_room": "Room 12"})
    expect(row(screen, "Kit Sample")).to_contain_text("Sent")
    expect(row(screen, "Ray Example")).to_contain_text("Sent")
    assert ["Room 12" in each.body for each in mail.received] == [True, True]

    screen.click("Coming: Ray Example")
    expect(page.locator(".tally").first).to_contain_text("1 coming")
    screen.click("Check in: Ray Example")
    dialog = page.locator("dialog[open]")
    expect(dialog.locator("[name=identifier]")).to_have_value("ARES 1")
    screen.answer("Check in", task="Hospital")
    expect(row(screen, "Ray Example")).to_contain_text("On duty as ARES 1")

    screen.click("Check in someone not on the roster…")
    expect(dialog.locator("[name=identifier]")).to_have_value("ARES 3")
    dialog.locator("[name=name]").fill("Walk In")
    dialog.locator("[name=identifier]").fill("ares 1")
    screen.click("Check in", dialog)
    expect(dialog).to_contain_text("Ray Example is on duty as ARES 1. The next free identifier is ARES 3.")
    screen.answer("Check in", identifier="ARES 3")

    screen.click("Add activity: Walk In")
    screen.answer("Save", text="Relayed a bed count")
    expect(page.locator("#activity")).to_contain_text("ARES 3 Relayed a bed count")
    screen.click("Change: Walk In")
    screen.answer("Save", task="Shelter")
    expect(page.locator("#activity")).to_contain_text("Assignment: Shelter (was none).")
    assert serious_violations(page) == []
    screen.click("Check everyone out…")
    screen.answer("Check everyone out")
    expect(page.locator("#on-duty")).to_contain_text("Nobody is on duty")
    expect(row(screen, "Walk In")).to_contain_text("Checked out")
