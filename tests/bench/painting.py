"""The parts of the benchmark that need a real browser."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from tests.browser.screen import Screen
from tests.support import chromium

ROUNDS = 100
NOTE_THE_KEY = """() => addEventListener("keydown", (event) => {
    if (event.key === "Enter") window.pressed = performance.timeOrigin + event.timeStamp;
}, { capture: true })"""
# A task that is queued from an animation frame runs once that frame has been painted.
WATCH_FOR = """(text) => { window.painted = new Promise((resolve) => {
    const observer = new MutationObserver((changes) => {
        const added = changes.flatMap((change) => [...change.addedNodes]);
        if (!added.some((node) => node.textContent.includes(text))) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.timeOrigin + performance.now())));
    });
    observer.observe(document.querySelector(".lists"), { childList: true, subtree: true });
}); }"""


@contextmanager
def screen_on(playwright, server, user):
    with chromium.launch(playwright) as browser:
        page = browser.new_page(
            base_url=f"http://{chromium.HOST}:{server.port}", viewport={"width": 1366, "height": 768}
        )
        yield Screen(page).sign_in(user)


def samples(server):
    """Return the milliseconds from Enter on a command until its row is painted in another browser."""
    durations = []
    with (
        sync_playwright() as playwright,
        screen_on(playwright, server, "dispatcher") as one,
        screen_on(playwright, server, "dispatcher") as other,
    ):
        one.page.evaluate(NOTE_THE_KEY)
        for index in range(ROUNDS):
            text = f"seen {index} times"
            other.page.evaluate(WATCH_FOR, text)
            one.line.fill(f"nt #{1 + index % 6} {text}")
            expect(one.preview).to_contain_text(text)
            one.keys("[Enter]")
            durations.append(other.page.evaluate("painted") - one.page.evaluate("pressed"))
            expect(one.preview).to_contain_text("✓")
    return durations


def load(server, path):
    with sync_playwright() as playwright, screen_on(playwright, server, "chief") as screen:
        screen.page.goto("/load/cards/")
        screen.page.get_by_label("Into").select_option("new")
        screen.page.get_by_label("CSV or Excel").set_input_files(path)
        screen.page.get_by_role("button", name="Confirm and load").click(timeout=120_000)
        expect(screen.page.locator("#step")).to_contain_text("Loaded", timeout=300_000)
