"""Drives one person's console in a browser. The methods named `is_…` and `has_…` wait until that is so."""

import re

from playwright.sync_api import expect

from tests.support.desk import PASSWORD
from tests.support.site import eventually

# What each desk works out for itself is left out: timers, the open card, what is new to it, the rank of its
# alerts, the lifting of an emergency's call, group headings and the monitor. All that the server sends must
# be the same on two boards.
_BOARD = """() => [...document.querySelectorAll("[data-region]:not([data-region=monitor])")].map((region) => {
    const copy = region.cloneNode(true);
    for (const lifted of [...copy.querySelectorAll("[data-first]")].reverse()) {
        const rest = [...copy.querySelectorAll(".call:not([data-first])")];
        copy.insertBefore(lifted, rest.find((row) => row.dataset.order > lifted.dataset.order) ?? null);
        lifted.removeAttribute("data-first");
    }
    const own = ".mark:is(.new, .news, .caution), .unit-group, .help-at";
    for (const each of copy.querySelectorAll(own)) each.remove();
    for (const name of ["data-news", "data-level", "style"]) {
        for (const each of copy.querySelectorAll(`:is(.call, .alert)[${name}]`)) each.removeAttribute(name);
    }
    for (const each of copy.querySelectorAll("[data-roll], [data-plain-title]")) {
        if (each.dataset.plainTitle !== undefined) each.title = each.dataset.plainTitle;
        for (const name of ["data-roll", "data-plain-title"]) each.removeAttribute(name);
        each.classList.remove("not-heard");
    }
    for (const timer of copy.querySelectorAll("[data-since], [data-until]")) timer.textContent = "";
    for (const name of ["chosen", "overdue", "is-due", "foremost", "second", "in-danger"]) {
        for (const each of copy.querySelectorAll(`.${name}`)) each.classList.remove(name);
    }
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
        self.receipt = self.card.locator(".receipt")
        self.alerts = page.locator("#alerts")
        self.unit_menu = page.locator("#unit-menu")
        self.dialog = page.get_by_role("dialog")
        self.stored_calls = page.locator(".call:not(:has(.unsent))")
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
        expect(self.page.locator("#liveness")).to_have_text("Connected")
        return self

    def is_stale(self):
        expect(self.page.locator("#liveness")).to_have_text("Not connected")
        expect(self.page.locator(".stale-bar")).to_be_visible()

    def is_signed_out(self):
        expect(self.page.locator("#liveness")).to_have_text("Signed out")

    def has_reached(self, seq):
        eventually(lambda: self.page.evaluate("Number(document.body.dataset.seq)") >= seq, f"entry {seq}")

    def has_sent_all(self):
        expect(self.unsent.locator("#unsent-cards > li")).to_have_count(0)
        return self

    def has_unsent(self, count):
        expect(self.unsent.locator("summary")).to_have_text(f"{count} unsent")
        expect(self.unsent).to_be_visible()

    def row(self, number, region=None):
        return self.page.locator(f"{f'[data-region={region}] ' if region else ''}#call-{number}")

    def unit(self, call_sign):
        return self.page.locator(f"#unit-{call_sign.encode().hex()}")

    def choose(self, call_sign, item):
        """Two clicks: the unit in the list, and then an item of its menu."""
        self.unit(call_sign).get_by_role("button").click()
        self.click(item, self.unit_menu)

    def call_form(self):
        self.page.locator("#tab-new").click()
        return self.new_call

    def _save_call(self, fields):
        self.call_form()
        for name, text in fields.items():
            self.new_call.locator(f"[name={name}]").fill(text)
        self.new_call.get_by_role("button", name="Save call").click()

    def log_call(self, **fields):
        self._save_call(fields)
        return self.saved_number()

    def log_unsent_call(self, **fields):
        """Log a call that cannot be sent yet. Returns its label as it is typed in a command, such as #K1."""
        self._save_call(fields)
        expect(self.receipt).to_contain_text("Kept in this browser as")
        return re.search(r"#\w+", self.receipt.inner_text())[0]

    def saved_number(self):
        expect(self.receipt).to_contain_text("Saved as")
        return re.search(r"Saved as (\S+)", self.receipt.inner_text())[1]

    def open(self, number):
        self.row(number).get_by_role("link", name=number).click()
        expect(self.card).to_have_attribute("data-card", number)
        expect(self.card.locator(":focus")).to_have_count(1)

    def enter(self, label, text):
        box = self.card.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")

    def dispatch(self, units, unknown=0):
        """Dispatch from the open card. `unknown` is how many units the page should ask about first."""
        self.enter("Units", units)
        if unknown:
            expect(self.card.locator("#dispatch:not([aria-busy]) .question")).to_have_count(unknown)
            self.keys("[Enter]")
        expect(self.card.get_by_label("Units", exact=True)).to_have_value("")

    def close_card(self, disposition, is_asked=""):
        self.click("Close card…", self.card)
        self.answer("Close the card", is_asked, disposition=disposition)

    def begin_edit(self, field, text):
        self.card.locator(f"#field-{field}").click()
        self.editor.locator("[name=value]").fill(text)

    def keys(self, *steps):
        """Press each [key], and type everything else."""
        for step in steps:
            self.page.keyboard.press(step[1:-1]) if step.startswith("[") else self.page.keyboard.type(step)

    def command(self, line, says="✓", is_asked=""):
        self.keys("[F2]", line, "[Enter]")
        if is_asked:
            expect(self.preview).to_contain_text(is_asked)
            expect(self.preview).to_contain_text("Press Enter again")
            self.keys("[Enter]")
        expect(self.preview).to_contain_text(says)

    def click(self, name, within=None):
        (within or self.page).get_by_role("button", name=name).click()

    def answer(self, button, is_asked="", **typed):
        """Fill in the open dialog, confirm the question `is_asked` if given, and wait for it to close."""
        for name, text in typed.items():
            self.dialog.locator(f'[name="{name}"]').fill(text)
        self.click(button, self.dialog)
        if is_asked:
            expect(self.dialog).to_contain_text(is_asked)
            self.click("Yes, go ahead", self.dialog)
        expect(self.dialog).to_have_count(0)

    def menu(self, name):
        """Open #who, #more-pages, #tools, #unsent, #bolos or #card-more."""
        menu = self.page.locator(f"details#{name}")
        if menu.get_attribute("open") is None:
            menu.locator("> summary").click()
        return menu

    def all_alerts(self):
        """Expand the alert strip, which otherwise shows only the first alerts, and return it."""
        more = self.page.locator("#more-alerts")
        if more.get_attribute("aria-expanded") != "true":
            more.click()
        return self.alerts

    def follow(self, link):
        """Follow a link on the page, opening the More or Tools menu if the link is there."""
        links = self.page.get_by_role("link", name=link, exact=True)
        for name in ("more-pages", "tools"):
            if not links.count() and self.page.locator(f'#{name} a:text-is("{link}")').count():
                self.menu(name)
        with self.page.expect_navigation():
            links.first.click()
        return self

    def go(self, link):
        """Follow a link to a live page, and wait for the page to connect."""
        return self.follow(link).is_live()

    def board(self):
        return self.page.evaluate(_BOARD)
