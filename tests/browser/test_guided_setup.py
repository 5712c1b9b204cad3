"""The guided setup, as an administrator with no manual meets it."""

import re

from playwright.sync_api import expect

from tests.browser.screen import Screen
from tests.support.desk import PASSWORD


class Guide(Screen):
    def __init__(self, page):
        super().__init__(page)
        self.bar = page.get_by_role("region", name="Guided setup")
        self.heading = page.get_by_role("heading", level=1)

    def follow(self, name):
        self.page.get_by_role("link", name=name).click()
        self.page.wait_for_load_state()

    def fill(self, **boxes):
        for label, text in boxes.items():
            self.page.get_by_role("main").get_by_label(label.replace("_", " ")).fill(text)

    def is_at(self, number, label):
        expect(self.bar).to_contain_text(f"Step {number} of 9: {label}.")
        expect(self.bar).to_contain_text("⚑ To do.")
        expect(self.page.get_by_role("link", name="Board", exact=True)).to_be_visible()

    def go_on(self):
        expect(self.bar).to_contain_text("✓ Done.")
        self.follow("Next:")


def test_the_pages_own_buttons_lead_from_an_empty_data_folder_to_ready(empty_site, new_page, tmp_path):
    server = empty_site.serve()
    guide = Guide(new_page(server.port))
    page = guide.page
    page.goto(re.search(r"/setup/\w+/", server.output)[0])
    guide.fill(Agency_name="Madeup Fire", Your_user_name="chief", Password=PASSWORD)
    guide.keys("[Enter]")
    expect(guide.heading).to_contain_text("Readiness: Not ready")
    expect(page.locator(".verdict")).to_contain_text("Steps left to do: 9 of 9.")
    guide.follow("Start with step 1")

    guide.is_at(1, "Procedures")
    for name in ("Radio failure", "System issues", "Radio channel control"):
        page.get_by_role("checkbox", name=name, exact=True).uncheck()
    guide.click("Use the checked procedures")
    guide.go_on()

    guide.is_at(2, "People")
    guide.fill(User_name="dana", Password=PASSWORD)
    guide.click("Save")
    guide.go_on()

    guide.is_at(3, "Units")
    guide.follow("Load a file…")
    units = {"name": "units.csv", "mimeType": "text/csv", "buffer": b"Unit\nE1\nM1\n"}
    page.get_by_label("CSV or Excel").set_input_files(units)
    guide.click("Confirm and load")
    guide.go_on()

    guide.is_at(4, "A contact for each role")
    count = int(re.search(r"(\d+) of \d+ roles have no contact", guide.bar.inner_text())[1])
    page.get_by_role("link", name="Choose:").first.click()
    for number in range(count):
        expect(guide.bar).to_contain_text(f"To do. {count - number} of")
        page.get_by_role("textbox", name="Name", exact=True).fill(f"Made-up Person {number}")
        page.get_by_role("textbox", name="Phone", exact=True).fill(f"555-01{number:02}")
        guide.click("Save and go to the next role")
    guide.go_on()

    guide.is_at(5, "Local details")
    page.get_by_role("textbox", name="Relay locations").fill("Hilltop; Quarry")
    guide.click("Save the details")
    expect(guide.bar).to_contain_text("1 of 2 details is blank: Fallback channels")
    page.get_by_label("Does not apply: Fallback channels").check()
    guide.click("Save the details")
    guide.go_on()

    guide.is_at(6, "Report numbers")
    guide.click("We issue no report numbers")
    guide.go_on()

    guide.is_at(7, "CAD profile")
    guide.click("Use this profile")
    guide.go_on()

    guide.is_at(8, "Backups")
    guide.fill(Folder_on_the_server=str(tmp_path / "unplugged" / "backups"))
    guide.click("Use this folder and back up now")
    expect(page.locator(".errorlist")).to_contain_text(f"Check that {tmp_path / 'unplugged'} exists.")
    guide.fill(Folder_on_the_server=str(tmp_path / "backups"))
    guide.click("Use this folder and back up now")
    guide.go_on()
    (backup,) = (tmp_path / "backups").iterdir()
    empty_site.run("verify", backup)

    guide.is_at(9, "Practice drill")
    guide.click("Start the drill")
    guide.follow("Open the Commander page")
    expect(page.locator(".practicing")).to_contain_text("Step 9 of 9")
    page.locator(".practicing").get_by_role("link", name="the board").click()
    guide.is_live().new_call.get_by_label("Location").fill("1 Quay St")
    guide.click("Save DRILL call")
    assert guide.saved_number().startswith("DRILL")
    guide.follow("finish the drill")
    guide.click("End the drill")
    guide.go_on()

    expect(guide.heading).to_contain_text("Readiness: Ready")
    backup.unlink()
    page.reload()
    expect(guide.heading).to_contain_text("Readiness: Not ready")
    guide.follow("Continue with step 8: Backups")
    guide.click("back up now")
    guide.go_on()
    expect(guide.heading).to_contain_text("Readiness: Ready")
    guide.click("Go to the board")
    guide.is_live()
    expect(page.locator("#outage-banner")).not_to_contain_text("DRILL")


def test_the_guide_warns_before_dropping_typing_and_can_be_left_and_resumed(sign_in):
    guide = Guide(sign_in("administrator").page)
    guide.page.get_by_role("link", name="Setup", exact=True).click()
    guide.follow("Guided setup and readiness")
    guide.follow("Fill in details")
    guide.page.get_by_role("textbox", name="EOC room").fill("Room 12")
    guide.follow("Skip for now")
    expect(guide.bar.get_by_role("alert")).to_contain_text("not saved yet")
    guide.click("Save the details")
    expect(guide.page.get_by_role("status")).to_have_text("Saved the local details.")
    guide.click("Leave the guide")
    guide.is_live().page.get_by_role("link", name="Setup", exact=True).click()
    guide.page.get_by_role("link", name="Units", exact=True).click()
    expect(guide.heading).to_contain_text("Units")
    expect(guide.bar).to_have_count(0)
    guide.heading.get_by_role("link").click()
    guide.follow("Guided setup and readiness")
    guide.follow("Fill in details")
    expect(guide.page.get_by_role("textbox", name="EOC room")).to_have_value("Room 12")


def test_a_backup_that_fails_says_why_and_one_that_works_clears_the_failure(site, new_page, tmp_path):
    site.environment["DISPATCHFALLBACK_BACKUP_DIR"] = str(tmp_path / "drive")
    server = site.serve()
    guide = Guide(new_page(server.port)).sign_in("administrator")
    guide.page.goto("/readiness/backups/")
    guide.click("Back up now")
    expect(guide.page.get_by_role("main").get_by_role("alert")).to_contain_text("Cannot write the backup")
    expect(guide.bar).to_contain_text("Backups are FAILING")
    (tmp_path / "drive").mkdir()
    guide.click("Back up now")
    expect(guide.bar).to_contain_text("✓ Done.")
    kinds = [entry["type"] for entry in server.journal() if entry["type"].startswith("backup.")]
    assert kinds == ["backup.fail", "backup.resume"]
