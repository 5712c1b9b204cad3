"""Writing in the after-action report, and a relay unit's recommendations."""

from playwright.sync_api import expect

from tests.browser.accessibility import violations_in_both_themes

CAUSE, ACCOUNT = "form[data-unsaved=cause] textarea", "form[data-unsaved=account] textarea"


def open_report(sign_in, user):
    page = sign_in(user).page
    page.goto("/review/1/")
    page.on("dialog", lambda dialog: dialog.accept())
    return page


def save(page, button):
    with page.expect_navigation():
        page.get_by_role("button", name=button).click()


def test_saving_one_part_or_reloading_loses_nothing_that_was_typed_in_another(server, sign_in):
    server.do("failure.declare", procedure="radio", level="1")
    server.open()
    page = open_report(sign_in, "supervisor")
    page.fill(CAUSE, "A backhoe cut the fiber.")
    page.fill(ACCOUNT, "First paragraph.\n\nSecond paragraph.")
    page.get_by_label("What should be done").fill("Mark the fiber")
    page.get_by_label("Owner").fill("Public works")
    save(page, "Save the cause")
    expect(page.locator(".statement .typed")).to_have_text("A backhoe cut the fiber.")
    page.reload()
    expect(page.locator(ACCOUNT)).to_have_value("First paragraph.\n\nSecond paragraph.")
    expect(page.locator(".unsaved")).to_have_count(2)
    assert violations_in_both_themes(page) == []
    save(page, "Add")
    expect(page.get_by_role("cell", name="Mark the fiber")).to_be_visible()
    save(page, "Save the supervisor's account")
    expect(page.locator(".statement .typed")).to_have_count(2)
    expect(page.locator(".unsaved")).to_have_count(0)
    expect(page.get_by_label("What should be done")).to_have_value("")


def test_a_second_editor_sees_both_texts_even_after_reloading_a_draft(server, sign_in):
    server.open()
    page = open_report(sign_in, "commander")
    page.fill(CAUSE, "Mine")
    server.do("review.cause", text="Theirs")
    page.reload()
    expect(page.locator(CAUSE)).to_have_value("Mine")
    save(page, "Save the cause")
    expect(page.locator("form .error")).to_contain_text("saved version 1 of the cause")
    expect(page.locator(".statement .typed")).to_have_text("Theirs")
    page.fill(CAUSE, "Theirs and mine")
    save(page, "Replace version 1 with my text")
    expect(page.locator(".statement .typed")).to_have_text("Theirs and mine")
    page.get_by_text("Change the cause").click()
    page.fill(CAUSE, "Never mind")
    save(page, "Discard my changes")
    expect(page.locator(CAUSE)).to_have_value("Theirs and mine")


def test_a_relay_unit_files_a_recommendation_from_a_phone_after_the_outage(server, sign_in):
    server.do("relay.post", relay="Hilltop", holder="relay")
    server.do("relay.stand_down", relay="Hilltop")
    server.do("outage.end")
    page = sign_in("relay").page
    page.set_viewport_size({"width": 390, "height": 844})
    page.get_by_role("link", name="File a recommendation").click()
    page.get_by_label("What should be done").fill("Keep a charger in the car")
    save(page, "Send the recommendation")
    expect(page.locator(".statement .typed")).to_have_text("Keep a charger in the car")
    expect(page.get_by_label("What should be done")).to_have_value("")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert violations_in_both_themes(page) == []
