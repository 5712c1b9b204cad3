"""The board as a screen would have it after following the live feed."""

import html
import json
import re

from dispatchfallback.core import journal
from dispatchfallback.core.live import feeds
from dispatchfallback.core.live.feeds import FEEDS, Audience


class Board:
    """Every method first applies the frame for any actions since the last call."""

    def __init__(self, feed="board", *, works=True):
        self._feed, self._audience = FEEDS[feed], Audience(works=works)
        self._seq, self._parts = None, {}
        self.last_frame = ""
        self.follow()

    def follow(self):
        if (head := journal.head()) != self._seq:
            self.last_frame = feeds.frame(self._feed, self._audience, after=self._seq, head=head)
            frame = json.loads(self.last_frame)
            kept = self._parts if frame["type"] == "changes" else {}
            parts = kept | {part["id"]: part for part in frame["parts"]}
            self._seq, self._parts = head, {name: part for name, part in parts.items() if part["region"]}
        return self._parts

    def html(self, name):
        return self.follow().get(name, {"html": ""})["html"]

    def text(self, name):
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", self.html(name))).split())

    def calls(self, region):
        """Return the numbers of the calls in the region `waiting` or `active`, from the top."""
        parts = sorted(self.follow().values(), key=lambda part: part["order"])
        return [part["id"].removeprefix("call-") for part in parts if part["region"] == region]

    def calls_in_cad(self):
        return re.findall(r'data-opens="([^"]+)"', self.html("in-cad"))

    def dues(self, card):
        return re.findall(r'data-due="([^"]+)"', self.html(f"call-{card}"))

    def alert(self, kind, card):
        return self.text(f"alert-{kind}-{card}")

    def copy(self, card):
        return json.loads(re.search(r">(.*)<", self.html(f"copy-{card}"), re.S)[1])

    def units(self):
        """Return each unit's facts by its call sign, with the `status` and `due` that its chip shows."""
        units = {}
        for part in self.follow().values():
            if facts := re.search(r'data-facts="([^"]*)"', part["html"]):
                unit, due = (
                    json.loads(html.unescape(facts[1])),
                    re.search(r'data-due="([^"]+)"', part["html"]),
                )
                status = re.search(r'data-status="([^"]+)"', part["html"])[1]
                units[unit["sign"]] = unit | {"status": status, "due": due and due[1]}
        return units

    def unit(self, call_sign, *names):
        facts = self.units()[call_sign]
        return facts[names[0]] if len(names) == 1 else tuple(facts[name] for name in names)
