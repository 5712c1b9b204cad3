"""Makes the server seem slow for exactly as long as a test needs."""

from tests.support.site import eventually


class Stall:
    """Keeps a screen's actions, or its requests to `url`, from the server until they are released."""

    def __init__(self, screen, url="**/actions"):
        self.page, self.waiting, self.is_released = screen.page, [], False
        self.page.route(url, self._take)

    def _take(self, route):
        route.continue_() if self.is_released else self.waiting.append(route)

    def first(self):
        # Playwright runs route handlers only during one of its own calls.
        return eventually(lambda: self.page.evaluate("true") and self.waiting, "a request")[0]

    def release(self):
        self.first()
        self.is_released = True
        for route in self.waiting:
            route.continue_()

    def until(self, condition):
        self.release()
        eventually(lambda: self.page.evaluate("true") and condition(), "the entries to be stored")
