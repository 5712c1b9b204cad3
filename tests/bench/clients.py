"""Lightweight clients for the benchmark, which must share the CPU with the server that they measure."""

import asyncio
import itertools
import json
import re
import time
from contextlib import asynccontextmanager
from urllib.parse import urlencode

from websockets.asyncio.client import connect

from tests.support.desk import PASSWORD, action

TIMEOUT_SECONDS = 60


class Desk:
    """One connection that is kept open, with a token or a sign-in."""

    def __init__(self, server, reader, writer):
        self.server, self.reader, self.writer, self.cookies = server, reader, writer, {}
        self.path, self.headers = (
            "/api/v1/actions",
            {"Authorization": f"Bearer {server.site.tokens['chief']}"},
        )

    async def sign_in(self):
        await self.ask("/sign-in/")
        await self.ask("/sign-in/", urlencode({"username": "chief", "password": PASSWORD}), expected=302)
        self.path, self.headers = "/actions", {}

    async def ask(self, path, body=None, expected=200):
        kind = "json" if (body or "").startswith("{") else "x-www-form-urlencoded"
        headers = {
            "Host": f"127.0.0.1:{self.server.port}",
            "Content-Type": f"application/{kind}",
            **self.headers,
        }
        if self.cookies:
            cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
            headers |= {"Cookie": cookies, "X-CSRFToken": self.cookies["csrftoken"]}
        lines = [f"{'GET' if body is None else 'POST'} {path} HTTP/1.1", f"Content-Length: {len(body or '')}"]
        self.writer.write(
            "\r\n".join([*lines, *(f"{k}: {v}" for k, v in headers.items()), "", body or ""]).encode()
        )
        head = (await self.reader.readuntil(b"\r\n\r\n")).decode()
        content = await self.reader.readexactly(int(re.search(r"(?i)content-length: (\d+)", head)[1]))
        self.cookies |= dict(re.findall(r"(?i)set-cookie: *(\w+)=([^;]*)", head))
        assert int(head[9:12]) == expected, (path, head, content[:300])
        return content

    async def send(self, payload):
        return json.loads(await self.ask(self.path, json.dumps(payload)))["seq"]


@asynccontextmanager
async def desk_at(server, *, signed_in=False):
    desk = Desk(server, *await asyncio.open_connection("127.0.0.1", server.port))
    if signed_in:
        await desk.sign_in()
    yield desk
    desk.writer.close()


def calls(unit="B1"):
    """Yield the actions of a typical call, over and over."""
    for count in itertools.count():
        opening = action(
            "card.open", location=f"{count} Bench St", call_type="ALARM", priority="3", narrative="Rear door"
        )
        on_it = {"card": opening["id"], "unit": unit}
        yield opening
        yield action("unit.dispatch", busy="stack", **on_it)
        yield action("unit.stamp", stamp="arrived", **on_it)
        yield action("card.close", card=opening["id"], disposition="RPT")


class Screens:
    def __init__(self):
        self.seqs, self._wanted, self._behind, self._done = [], 0, 0, None

    async def follow(self, socket, index):
        async for frame in socket:
            start = frame.rindex('"seq": ') + 7
            was, self.seqs[index] = self.seqs[index], int(frame[start : frame.index(",", start)])
            if was < self._wanted <= self.seqs[index]:
                self._behind -= 1
                if not self._behind:
                    self._done.set_result(time.perf_counter())

    def reach(self, seq):
        """Return an awaitable for the time at which the last screen reaches journal entry `seq`."""
        self._wanted, self._behind = seq, sum(each < seq for each in self.seqs)
        self._done = asyncio.get_running_loop().create_future()
        if not self._behind:
            self._done.set_result(time.perf_counter())
        return asyncio.wait_for(self._done, TIMEOUT_SECONDS)

    async def time(self, send):
        """Return the milliseconds from calling `send` until the last screen has the change."""
        await asyncio.sleep(0.02)
        reached, start = self.reach(max(self.seqs) + 1), time.perf_counter()
        await send()
        return (await reached - start) * 1000


def socket_to(port, token="", query=""):
    headers = {"Authorization": f"Bearer {token}"}
    url = f"ws://127.0.0.1:{port}/ws/board/{query}"
    return connect(
        url,
        additional_headers=headers,
        proxy=None,
        max_size=None,
        compression=None,
        open_timeout=TIMEOUT_SECONDS,
    )


@asynccontextmanager
async def screens_on(ports, count, token=""):
    screens, sockets, tasks = Screens(), [], []
    for index in range(count):
        sockets.append(await socket_to(ports[index % len(ports)], token))
        screens.seqs.append(-1)
        tasks.append(asyncio.create_task(screens.follow(sockets[-1], index)))
    await screens.reach(0)
    yield screens
    assert not any(task.done() for task in tasks), "A screen was dropped"
    await asyncio.gather(*(socket.close() for socket in sockets), *tasks)


async def timed(work):
    start = time.perf_counter()
    await work
    return (time.perf_counter() - start) * 1000
