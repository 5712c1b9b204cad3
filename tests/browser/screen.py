"""One person's console."""

import re

from playwright.sync_api import expect

from tests.support.desk import PASSWORD
from tests.support.site import eventually

# Timers tick and the open card is highlighted; all else on two boards must be the same.
_BOARD = """() => [...document.querySelectorAll("[data-region]")].map((region) => {
    const copy = region.cloneNode(true);
    for (const timer of copy.querySelectorAll("[data-since], [data-until]")) timer.textContent = "";
    for (const each of copy.querySelectorAll(".chosen, .overdue")) each.classList.remove("chosen", "overdue");
    for (const each of copy.querySelectorAll(".is-due")) each.classList.remove("is-due");
    for (const each of copy.querySelectorAll("[data-seen-by]")) each.hidden = false;
    return [...copy.children].map((row) => row.outerHTML);
})"""


class Screen:
    def __init__(self, page):
        self.page = page
        self.new_call = page.locator(".call-form:visible")
        self.line = page.get_by_label("Command", exact=True)
        self.preview = page.locator("#preview")
        self.choices = page.locator("#choices:visible li")
        self.card = page.locator("#panel .card")
        self.unsent = page.locator("#unsent")
        self.editor = page.locator("#editor")

    def sign_in(self, user, path="/"):
        self.page.goto(path)
        self.page.get_by_label("User name").fill(user)
        self.page.get_by_role("main").get_by_label("Password").fill(PASSWORD)
        self.page.get_by_label("Position").fill("Desk 2")
        self.page.keyboard.press("Enter")
        return self.is_live()

    def is_live(self):
        expect(self.page.locator("#liveness")).to_have_text("● Live")
        return self

    def is_stale(self):
        expect(self.page.locator("#liveness")).to_have_text("✕ NOT LIVE")
        expect(self.page.locator(".stale-bar")).to_be_visible()

    def has_reached(self, seq):
        eventually(lambda: self.page.evaluate("Number(document.body.dataset.seq)") >= seq, f"entry {seq}")

    def has_sent_all(self):
        expect(self.unsent.locator("#unsent-cards > li")).to_have_count(0)
        return self

    def row(self, number, region=None):
        return self.page.locator(f"{f'[data-region={region}] ' if region else ''}#call-{number}")

    def unit(self, call_sign):
        return self.page.locator(f"#unit-{call_sign.encode().hex()}")

    def _save_call(self, fields):
        for name, text in fields.items():
            self.new_call.locator(f"[name={name}]").fill(text)
        self.new_call.get_by_role("button", name="Save call").click()

    def log_call(self, **fields):
        self._save_call(fields)
        return self.saved_number()

    def hold_call(self, **fields):
        self._save_call(fields)
        expect(self.new_call).to_contain_text("Held as")
        return self.new_call.locator(".feedback a").inner_text()

    def saved_number(self):
        receipt = self.new_call.locator(".feedback")
        expect(receipt).to_contain_text("Saved as")
        return re.search(r"[A-Z]+\d\d-\d{4}", receipt.inner_text())[0]

    def open(self, number):
        self.row(number).get_by_role("link", name=number).click()
        expect(self.card).to_have_attribute("data-card", number)
        expect(self.card.locator(":focus")).to_have_count(1)

    def enter(self, label, text):
        box = self.card.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")

    def begin_edit(self, field, text):
        self.card.locator(f"#field-{field}").click()
        self.editor.locator("[name=value]").fill(text)

    def keys(self, *steps):
        """Press each [key], and type everything else."""
        for step in steps:
            self.page.keyboard.press(step[1:-1]) if step.startswith("[") else self.page.keyboard.type(step)

    def command(self, line, says="✓"):
        self.keys("[F2]", line, "[Enter]")
        expect(self.preview).to_contain_text(says)

    def click(self, name, within=None):
        (within or self.page).get_by_role("button", name=name).click()

    def answer(self, button, **typed):
        """Fill in the dialog that is open, and wait for it to be stored."""
        dialog = self.page.get_by_role("dialog")
        for name, text in typed.items():
            dialog.locator(f'[name="{name}"]').fill(text)
        self.click(button, dialog)
        expect(dialog).to_have_count(0)

    def go(self, link):
        self.page.get_by_role("link", name=link, exact=True).click()
        return self.is_live()

    def board(self):
        return self.page.evaluate(_BOARD)
