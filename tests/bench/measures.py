"""Each part yields rows of the table: the measure, its target, the figure, and whether that meets it."""

import asyncio
import random
import re
import subprocess
import sys
import time
from contextlib import AsyncExitStack
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import urlencode

from websockets.asyncio.client import connect

from tests.bench import painting
from tests.bench.clients import calls, desk_at, screens_on, socket_to, timed
from tests.bench.seeds import cards_file, streets
from tests.support.site import Site
from tests.support.writers import assert_each_is_there_once

ROUNDS, WARM_UP = 200, 12
SMALL = {"closed": 200, "still_open": 40, "street_count": 50_000}
LARGE = SMALL | {"closed": 20_000}


def p95(samples):
    return quantiles(samples, n=20, method="inclusive")[-1]


async def _floor(port, count):
    async with (
        screens_on([port], count) as screens,
        connect(f"ws://127.0.0.1:{port}/send", proxy=None) as sender,
    ):

        async def send():
            await sender.send("x" * 200)
            await sender.recv()

        return median([await screens.time(send) for _ in range(ROUNDS)])


async def _to_the_last(server, count, *, signed_in):
    async with (
        screens_on([server.port], count, server.site.tokens["chief"]) as screens,
        desk_at(server, signed_in=signed_in) as desk,
    ):
        work = calls()
        return median(
            [await screens.time(lambda: desk.send(next(work))) for _ in range(WARM_UP + ROUNDS)][WARM_UP:]
        )


def screens(seeds):
    with seeds.site(**SMALL) as site:
        server = site.serve()
        for count, max_ratio in ((50, 4), (200, 3)):
            with subprocess.Popen(
                [sys.executable, Path(__file__).with_name("floor.py")], stdout=subprocess.PIPE
            ) as bare:
                try:
                    floor = asyncio.run(_floor(int(bare.stdout.readline()), count))
                finally:
                    bare.kill()
            for way, signed_in in (("by token", False), ("by sign-in", True)):
                took = asyncio.run(_to_the_last(server, count, signed_in=signed_in))
                measured = f"{took:.1f} ms, {took / floor:.1f}× a floor of {floor:.1f} ms"
                yield (
                    f"Action {way} to the last of {count} screens, median",
                    f"{max_ratio}× the floor",
                    measured,
                    took <= max_ratio * floor,
                )


async def _at_each_size(servers):
    """Measure the servers alternately, so that a busy moment on the machine affects both."""
    samples = {name: [[], []] for name in ("Action", "Board load", "Reconnect")}

    async def reconnect(server, after):
        async with socket_to(server.port, server.site.tokens["chief"], f"?after={after}") as socket:
            await socket.recv()

    async with AsyncExitStack() as stack:
        desks = [await stack.enter_async_context(desk_at(each, signed_in=True)) for each in servers]
        seen = [
            await stack.enter_async_context(screens_on([each.port], 1, each.site.tokens["chief"]))
            for each in servers
        ]
        works = [calls(), calls()]
        for round_number in range(ROUNDS):
            for index, desk in enumerate(desks):
                samples["Action"][index].append(await seen[index].time(lambda: desk.send(next(works[index]))))  # noqa: B023
                if round_number % 4 == 3:
                    samples["Board load"][index].append(await timed(desk.ask("/")))
                    samples["Reconnect"][index].append(
                        await timed(reconnect(desk.server, seen[index].seqs[0] - 4))
                    )
    return {name: [median(each) for each in pair] for name, pair in samples.items()}


async def _typing(server):
    rng, names, found, suggested = random.Random(3), streets(2000), [], []
    async with desk_at(server, signed_in=True) as desk:
        desk.headers["HX-Request"] = "true"
        for _ in range(ROUNDS):
            name = rng.choice(names)
            typed = name[: rng.randrange(2, len(name))]
            words = rng.choice(
                [
                    typed,
                    f"{typed} alarm",
                    "keyholder",
                    f"u{rng.randrange(300)}",
                    f"#{rng.randrange(20_000)}",
                ]
            )
            found.append(await timed(desk.ask(f"/cards/?{urlencode({'q': words})}")))
            slipped = rng.choice([typed, typed[:2] + typed[3:]])
            suggested.append(
                await timed(desk.ask("/suggest", urlencode({"field": "location", "text": f"12 {slipped}"})))
            )
    return {"Search": p95(found), "Street suggestion": p95(suggested)}


def size(seeds):
    with seeds.site(**SMALL) as small, seeds.site(**LARGE) as large:
        servers = [small.serve(), large.serve()]
        for name, (few, many) in asyncio.run(_at_each_size(servers)).items():
            measured = f"{many:.1f} ms against {few:.1f} ms, {many / few:.2f}×"
            yield f"{name} with 20,000 closed cards, against 200", "1.3×", measured, many <= 1.3 * few
        for name, took in asyncio.run(_typing(servers[1])).items():
            yield f"{name} with 20,000 cards and 50,000 streets, p95", "100 ms", f"{took:.0f} ms", took < 100


def paint(seeds):
    with seeds.site(still_open=200) as site:
        took = p95(painting.samples(site.serve()))
    yield (
        "Key press to paint on a second Chromium, 200 open cards and 300 units, p95",
        "100 ms",
        f"{took:.0f} ms",
        took < 100,
    )


def _megabytes(server):
    return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[1]) / 1024


async def _rush(servers, seconds=60):
    acknowledged, memory = {}, []

    async def write(index):
        async with desk_at(servers[index % len(servers)]) as desk:
            for sent in calls(f"W{index}"):
                if time.monotonic() > end:
                    return
                acknowledged[sent["id"]] = await desk.send(sent)

    async def watch():
        while time.monotonic() < end:
            await asyncio.sleep(seconds / 6)
            memory.append(max(map(_megabytes, servers)))

    async with screens_on([each.port for each in servers], 200, servers[0].site.tokens["chief"]) as seen:
        end = time.monotonic() + seconds
        await asyncio.gather(watch(), *map(write, range(20)))
        await seen.reach(max(acknowledged.values()))
    return acknowledged, memory


def rush(seeds):
    for name, count in (("SQLite", 1), ("two PostgreSQL processes", 2)):
        with Site.empty(seeds.new_folder(), on_postgresql=count > 1) as site:
            site.prepare()
            servers = [site.serve() for _ in range(count)]
            acknowledged, memory = asyncio.run(_rush(servers))
            assert_each_is_there_once(acknowledged, servers[0].journal())
        rate = len(acknowledged) / 60
        yield (
            f"20 writers and 200 screens for 60 s, {name}",
            "50 a second",
            f"{rate:.0f} a second, none lost or failed",
            rate >= 50,
        )
        measured = f"{memory[0]:.0f} MB at 10 s, {memory[2]:.0f} at 30 s, {memory[-1]:.0f} at 60 s"
        yield (
            f"Server memory in that run, {name}",
            "250 MB, and flat",
            measured,
            max(memory) < 250 and memory[-1] < 1.1 * memory[2],
        )


async def _meanwhile(server, work):
    samples, steps = [], calls()
    async with screens_on([server.port], 1, server.site.tokens["chief"]) as seen, desk_at(server) as desk:
        job = asyncio.ensure_future(work())
        while not job.done():
            await asyncio.sleep(0.05)
            start = time.perf_counter()
            samples.append((await seen.reach(await desk.send(next(steps))) - start) * 1000)
        await job
    return p95(samples)


def bulk(seeds):
    took = {}
    for count in (500, 5000):
        with seeds.site() as site:
            path = site.folder.parent / "calls.csv"
            path.write_text(cards_file(count))
            for name, arguments in {
                "Load": ["load", "cards", path],
                "Catch-up export": ["export", "catchup", "--format", "txt"],
                "Stack": ["export", "stack", "--format", "pdf"],
            }.items():
                start = time.perf_counter()
                site.run(*arguments)
                took.setdefault(name, []).append(time.perf_counter() - start)
            if count == 5000:
                server = site.serve()

                async def print_stack(server=server):
                    async with desk_at(server, signed_in=True) as desk:
                        await desk.ask("/exports/stack.pdf")

                printing = asyncio.run(_meanwhile(server, print_stack))
    for name, (few, many) in took.items():
        measured = f"{many:.1f} s against {few:.1f} s, {many / few:.1f}×"
        yield f"{name} of 5,000 cards, against 500", "12×, and 30 s", measured, many <= 12 * few and many < 30
    yield "Action to screen while that stack is printed, p95", "250 ms", f"{printing:.0f} ms", printing < 250
    for way in ("command", "browser"):
        with seeds.site() as site:
            server = site.serve()
            by_command = partial(site.run, "load", "cards", path, "--outage", "new")
            load = by_command if way == "command" else partial(painting.load, server, path)
            loading = asyncio.run(_meanwhile(server, partial(asyncio.to_thread, load)))
        yield (
            f"The same while that file is loaded by {way}, p95",
            "250 ms",
            f"{loading:.0f} ms",
            loading < 250,
        )


def start(seeds):
    with seeds.site(**LARGE) as site:
        samples = []
        for _ in range(5):
            began = time.perf_counter()
            server = site.serve()
            assert server.request("/sign-in/", user=None)[0] == 200
            samples.append(time.perf_counter() - began)
            server.kill()
    yield (
        "Start to first page, with 20,000 cards, median",
        "3 s",
        f"{median(samples):.1f} s",
        median(samples) < 3,
    )


PARTS = {each.__name__: each for each in (screens, size, paint, rush, bulk, start)}
