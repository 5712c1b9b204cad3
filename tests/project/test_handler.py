"""The HTTP handler, mostly through a real Daphne server that has the views in handler_views.py."""

import asyncio
import http.client
import json
import random
import sys
from contextlib import ExitStack, closing, contextmanager

import pytest

from dispatchfallback import handler
from tests.project.handler_views import CHUNK, PRIVATE_TEXT
from tests.support.site import ROOT, eventually

PROGRAM = (sys.executable, "-m", "tests.project.handler_views")
both_kinds = pytest.mark.parametrize("kind", ["sync", "async"])


@contextmanager
def serving(prepared_site, folder, *options):
    with prepared_site.copy_to(folder / "data") as site:
        site.environment["PYTHONPATH"] = str(ROOT)
        server = site.serve(*options, program=PROGRAM)
        # The site would report every traceback, and some streams here fail on purpose.
        site.servers.remove(server)
        try:
            yield server
        finally:
            server.kill()
        assert server.output.count("Traceback") == server.output.count("Exception inside application: ")
        assert server.output.count("Traceback") == server.output.count("\nRuntimeError")


@pytest.fixture(scope="module")
def server(prepared_site, tmp_path_factory):
    with serving(prepared_site, tmp_path_factory.mktemp("handler")) as server:
        yield server


def connect(server):
    return closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=30))


@contextmanager
def opened(server, path, method="GET", **options):
    with connect(server) as client:
        client.request(method, path, **options)
        with client.getresponse() as response:
            yield response


def read(server, path):
    with opened(server, path) as response:
        assert response.status == 200
        return response.read()


def record(server, name):
    return json.loads(read(server, f"/record/{name}"))


def test_a_large_body_and_every_cookie_arrive(server):
    body = random.Random(1).randbytes(200_000)
    with opened(server, "/plain", "POST", body=body) as response:
        assert response.read() == body
        assert response.headers.get_all("Set-Cookie") == ["first=1; Path=/", "second=2; Path=/"]


@both_kinds
def test_a_chunk_is_sent_before_the_next_is_ready_and_other_requests_continue(server, kind):
    with opened(server, f"/gated/{kind}/early-{kind}") as response:
        assert response.readline() == b"first\n"
        read(server, f"/open/early-{kind}")
        assert response.read() == b"last\n"


@both_kinds
def test_a_stream_waits_for_a_slow_client_and_is_closed_when_the_client_leaves(server, kind):
    name = f"slow-{kind}"
    with opened(server, f"/endless/{kind}/{name}") as response:
        counts = []

        def has_paused():
            counts.append(record(server, name)["chunks"])
            # The operating system's socket buffers hold a few megabytes.
            assert counts[-1] * len(CHUNK) < 32 << 20
            return counts[-5:] == [counts[-1]] * 5

        eventually(has_paused, "the stream to pause")
        size = (counts[-1] + 100) * len(CHUNK)
        assert len(response.read(size)) == size
        assert record(server, name)["events"] == []
    eventually(lambda: record(server, name)["events"] == ["closed"], "the stream to be closed")


def test_a_download_that_stalls_is_dropped(prepared_site, tmp_path):
    with serving(prepared_site, tmp_path, "--impatient") as server, opened(server, "/endless/sync/stalled"):
        eventually(lambda: record(server, "stalled")["events"] == ["closed"], "the stream to be closed")


@both_kinds
def test_a_stream_that_fails_is_not_a_complete_answer(server, kind):
    with opened(server, f"/gated/{kind}/failing-{kind}?fail") as response:
        assert response.readline() == b"first\n"
        read(server, f"/open/failing-{kind}")
        with pytest.raises((http.client.IncompleteRead, ConnectionError)):
            response.read()
    assert "A streamed response failed with ValueError" in server.output
    assert PRIVATE_TEXT not in server.output
    assert read(server, "/plain") == b"plain"


@pytest.mark.usefixtures("db")  # This makes the test run on PostgreSQL too.
def test_a_stream_can_use_the_database_and_the_request_finishes_after_its_body(server):
    # More streams than PostgreSQL's pool has connections, so each must release its own.
    for number in range(25):
        lines = read(server, f"/rows/rows-{number}").decode().splitlines()
        assert f"cards {len(lines)}" in lines
    events = ["body ended", "request finished"]
    eventually(lambda: record(server, "rows-24")["events"] == events, "the request to finish")


def test_waiting_streams_hold_none_of_the_handlers_threads(server):
    with ExitStack() as stack:
        responses = [
            stack.enter_context(opened(server, "/gated/sync/crowd"))
            for _ in range(handler.URGENT_THREADS + handler.OTHER_THREADS + 1)
        ]
        assert json.loads(read(server, "/actions"))["thread"].startswith("actions")
        assert json.loads(read(server, "/thread"))["thread"].startswith("pages")
        read(server, "/open/crowd")
        assert {response.read() for response in responses} == {b"first\nlast\n"}


def test_a_file_is_sent_whole_and_closed_and_its_connection_can_be_reused(server):
    content = random.Random(2).randbytes(3_000_001)
    (server.site.folder / "download").write_bytes(content)
    with connect(server) as client:
        for name, method, expected in (("a", "GET", content), ("b", "HEAD", b""), ("c", "GET", content)):
            client.request(method, f"/file/{name}")
            response = client.getresponse()
            assert response.headers["Content-Length"] == str(len(content))
            assert response.read() == expected
    eventually(lambda: all(record(server, name)["file_closed"] for name in "abc"), "the files to be closed")


@both_kinds
def test_head_does_not_start_a_stream(server, kind):
    with opened(server, f"/endless/{kind}/head-{kind}", "HEAD") as response:
        assert (response.status, response.read()) == (200, b"")
    assert record(server, f"head-{kind}")["chunks"] == 0


def test_a_thread_keeps_its_sqlite_connection_but_not_a_requests_time_zone(server):
    states = [json.loads(read(server, "/actions")) for _ in range(handler.URGENT_THREADS + 1)]
    assert {state["zone"] for state in states} == {"UTC"}
    assert any(state["was_connected"] for state in states) == (not server.site.own_database)


def call(**scope):
    """Call the handler directly, with a scope that Daphne would not let through, and return its messages."""
    messages = []

    async def receive():
        return {"type": "http.request"}

    async def send(message):
        messages.append(message)

    asyncio.run(handler.Handler()({"type": "http", "method": "GET", "path": "/"} | scope, receive, send))
    return messages


@pytest.mark.parametrize(
    "scope",
    [{"query_string": b"\xff"}, {"headers": [(b"content-type", b"text/plain; name*=unknown''%41")]}],
    ids=["query", "content-type"],
)
def test_a_request_that_cannot_be_decoded_is_a_bad_request(scope):
    start, body = call(**scope)
    assert start["status"] == 400
    assert b"cannot be decoded" in body["body"]


def test_only_http_is_served():
    with pytest.raises(ValueError, match="only HTTP"):
        call(type="lifespan")
