"""Follows everything that the pages offer one user, and collects whatever is then refused."""

import re
from collections import Counter, deque
from contextlib import contextmanager
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

from django.db import transaction
from django.urls import resolve

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import Forbidden, Refusal, perform
from tests.support.desk import action

# Of the links that differ only in a card's number, a row's id or a query's values, this many are followed.
MAX_ALIKE = 3
# These are the attributes that a button takes from an ancestor. See `fieldsOf` in static/core/forms.js.
INHERITED = ("outage", "card", "failure", "item", "signal", "relay", "unit")
VOID = ("area", "br", "col", "hr", "img", "input", "link", "meta", "source", "wbr")


@dataclass
class Element:
    tag: str
    attributes: dict
    ancestors: list = field(repr=False)
    descendants: list = field(default_factory=list, repr=False)

    def __getitem__(self, name):
        return self.attributes.get(name) or ""

    def __contains__(self, name):
        return name in self.attributes


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements, self._open = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        element = Element(tag, dict(attrs), list(self._open))
        self.elements.append(element)
        for ancestor in self._open:
            ancestor.descendants.append(element)
        if tag not in VOID:
            self._open.append(element)

    def handle_endtag(self, tag):
        while any(each.tag == tag for each in self._open) and self._open.pop().tag != tag:
            pass


def submissions(form):
    """Yield each submit button of a form, with the values that it sends if nothing is typed."""
    values = {}
    for box in (each for each in form.descendants if each["name"] and "disabled" not in each):
        if box.tag == "select":
            options = sorted(box.descendants, key=lambda option: "selected" not in option)
            values[box["name"]] = options[0]["value"] if options else ""
        elif box.tag != "button" and ("checked" in box or box["type"] not in ("checkbox", "radio", "file")):
            values[box["name"]] = box["value"]
    buttons = [each for each in form.descendants if each.tag == "button" and each["type"] != "button"]
    # With no button, Enter sends a form that has a box to type in.
    has_box = any(each.tag == "input" and each["type"] != "hidden" for each in form.descendants)
    for button in buttons or ([form] if has_box else []):
        yield button, values | ({button["name"]: button["value"]} if button["name"] else {})


def fields_of(button):
    fields = {
        name: ancestor[f"data-{name}"]
        for ancestor in button.ancestors
        for name in INHERITED
        if "data-about" in ancestor and ancestor[f"data-{name}"]
    }
    own = {name[5:]: button[name] for name in button.attributes if name.startswith("data-")}
    return fields | own


def _page_of(path):
    """Return the route, with the name of the list, export or procedure, since each can have its own rule."""
    match = resolve(path)
    return match.route, match.kwargs.get("name")


@contextmanager
def _rolled_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Crawler:
    """Its changes are rolled back. `problems` says what was refused, and where it was offered."""

    def __init__(self, client, user):
        self.client, self.user = client, user
        self.problems, self.routes, self.actions = [], set(), set()
        self._waiting, self._seen, self._alike = deque(), set(), Counter()

    def crawl(self, start):
        self._offer(start, "the start")
        while self._waiting:
            url, source = self._waiting.popleft()
            response = self.client.get(url)
            self.routes.add(resolve(urlsplit(url).path).route)
            if response.status_code == 302:
                self._offer(urljoin(url, response.url), source)
            elif response.status_code >= 400:
                self.problems.append(f"{source} links to {url}, which answers {response.status_code}")
            elif "html" in response.headers.get("Content-Type", ""):
                self._read(url, Page(response.text))
        return self

    def _is_new(self, *key):
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new

    def _is_wanted(self, exact, alike):
        if not self._is_new(exact):
            return False
        self._alike[alike] += 1
        return self._alike[alike] <= MAX_ALIKE

    def _offer(self, url, source):
        parts = urlsplit(url)
        if parts.scheme or parts.path.startswith("/static/") or parts.path.endswith((".png", ".svg")):
            return
        # The manual is public, and slow to render. Its own tests follow its links.
        if parts.path.startswith("/help/") and source.startswith("/help/"):
            return
        url, query = parts._replace(fragment="").geturl(), dict(parse_qsl(parts.query))
        # Each outage is tried, because access depends on whether it has ended.
        shape = (_page_of(parts.path), *sorted(query), query.get("outage"))
        if re.fullmatch(r"/cards/[^/]+/", url):
            shape = (url,)
        if self._is_wanted(url, shape):
            self._waiting.append((url, source))

    def _read(self, url, page):
        prompts = {
            each.ancestors[-1]["id"].removeprefix("prompt-"): each["data-type"]
            for each in page.elements
            if each.tag == "form" and each.ancestors and each.ancestors[-1].tag == "dialog"
        }
        for element in page.elements:
            for link in (element["href"] if element.tag == "a" else "", element["hx-get"]):
                if link:
                    self._offer(urljoin(url, link), url)
            is_in_a_dialog = any(each.tag == "dialog" for each in element.ancestors)
            if kind := element["data-send"] or element["data-edit"]:
                self._send(url, kind, fields_of(element))
            elif element["data-prompt"] in prompts and "data-prompt" in element:
                self._send(url, prompts[element["data-prompt"]], fields_of(element))
            elif element.tag == "form" and element["data-type"] and not is_in_a_dialog:
                self._send(url, element["data-type"], fields_of(element))
            elif element.tag == "form" and not (
                element["data-type"]
                or element["method"] == "dialog"
                or (is_in_a_dialog and not element["method"])
            ):
                self._submit(url, element)

    def _submit(self, url, form):
        for button, values in submissions(form):
            target = urljoin(url, button["formaction"] or form["action"])
            if form["method"].lower() != "post":
                self._offer(f"{urlsplit(target).path}?{urlencode(values)}", url)
                continue
            shape = (_page_of(urlsplit(target).path), button["name"])
            if target != "/sign-out/" and self._is_wanted((target, button["name"], button["value"]), shape):
                with _rolled_back():
                    status = self.client.post(target, values).status_code
                if status in (401, 403, 405):
                    self.problems.append(
                        f"{url} has a form for {target} {button['name']}, which answers {status}"
                    )

    def _send(self, url, kind, fields):
        """Send the action with the fields that the button has. Only a refusal of the user is a problem."""
        fields = {
            name: value for name, value in fields.items() if name in hooks.actions[kind].form.base_fields
        }
        fields.pop("type", None)
        if not self._is_new(kind, *fields.items()):
            return
        self.actions.add(kind)
        with _rolled_back():
            try:
                perform(action(kind, **fields), user=self.user)
            except Forbidden as refusal:
                self.problems.append(f"{url} has a button for {kind} {fields}: {refusal}")
            except Refusal:
                pass
