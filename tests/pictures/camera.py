"""Takes the manual's pictures. It starts a new demonstration on loopback, and drives it with Chromium."""

import io

from PIL import Image
from playwright.sync_api import expect

from tests.support import chromium

DESK, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 844}


class Camera:
    def __init__(self, browser, port, folder):
        self.browser, self.port, self.folder = browser, port, folder

    def open(self, role, path, viewport=DESK):
        """Sign in with the demonstration's button for this role, and go to a page."""
        context = self.browser.new_context(base_url=f"http://{chromium.HOST}:{self.port}", viewport=viewport)
        page = context.new_page()
        page.goto("/")
        page.locator(f'button[value="{role}"]').click()
        expect(page.locator("#liveness")).to_have_text("Connected")
        page.goto(path)
        if page.locator("#liveness").count():
            expect(page.locator("#liveness")).to_have_text("Connected")
        return page

    def save(self, page, name):
        page.mouse.move(0, 0)
        page.evaluate("document.fonts.ready")
        picture = Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
        # A palette keeps each file to a third of the size, and a screen has few colors.
        picture.quantize(256, Image.Quantize.FASTOCTREE).save(self.folder / f"{name}.png", optimize=True)
        page.context.close()


def board(camera):
    page = camera.open("dispatcher", "/")
    page.locator("[data-region=active] .call").nth(1).locator(".where").click()
    expect(page.locator("#panel .history")).to_be_attached()
    camera.save(page, "board")


def commander(camera):
    camera.save(camera.open("commander", "/command/"), "commander")


def relay(camera):
    page = camera.open("dispatcher", "/relay/", PHONE)
    page.locator("#where .picks button").first.click()
    expect(page.locator(".relayed > li:visible")).to_have_count(1)
    camera.save(page, "relay")


def workbench(camera):
    page = camera.open("dispatcher", "/catch-up/")
    page.locator("#cad-back").click()
    page.get_by_role("dialog").locator("button.primary").click()
    expect(page.locator("#cad-back")).to_have_count(0)
    page.locator("#next").click()
    expect(page.locator(".entry:visible")).to_have_count(1)
    camera.save(page, "workbench")


def report(camera):
    camera.save(camera.open("supervisor", "/review/1/"), "report")


def take_all(browser, site, folder):
    folder.mkdir(parents=True, exist_ok=True)
    camera = Camera(browser, site.serve("--demo").port, folder)
    for take in (board, commander, relay, workbench, report):
        take(camera)
