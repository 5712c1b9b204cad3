"""Sends actions from several threads at once, and records which ones the server acknowledged."""

import http.client
import threading
from collections import Counter

from tests.support.desk import action


class Writers:
    """Each thread stops when the `with` block ends, when the server stops answering, or after 500 calls."""

    def __init__(self, server, count):
        self.server, self.acknowledged, self.refused = server, {}, []
        self._stop = threading.Event()
        self._threads = [threading.Thread(target=self._work) for _ in range(count)]

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *failure):
        self._stop.set()
        for thread in self._threads:
            thread.join()
        assert self.refused == []

    def _work(self):
        for _ in range(500):
            opening = action("card.open", location="12 Alder St")
            card, unit = opening["id"], opening["id"][:8]
            for sent in (
                opening,
                action("unit.dispatch", card=card, unit=unit),
                action("card.note", card=card, text="Rear door"),
                action("card.close", card=card, disposition="RPT"),
            ):
                try:
                    status, answer = self.server.request("/api/v1/actions", sent)
                except (OSError, http.client.HTTPException, ValueError):
                    return
                if status == 200:
                    self.acknowledged[sent["id"]] = answer["seq"]
                else:
                    self.refused.append(answer)
                if self._stop.is_set():
                    return


def assert_each_is_there_once(acknowledged, entries):
    assert max(Counter(entry["id"] for entry in entries).values()) == 1
    assert acknowledged.items() <= {entry["id"]: entry["seq"] for entry in entries}.items()
