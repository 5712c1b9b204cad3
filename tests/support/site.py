"""Runs the product as real processes: its commands, and servers on the loopback address."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import pytest
from websockets.sync.client import connect

from tests.support import databases, forking
from tests.support.desk import ActionShortcuts

ROOT = Path(__file__).resolve().parents[2]
TIMEOUT_SECONDS = 30
_MANAGE_PY = (sys.executable, ROOT / "manage.py")
_opener_without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def eventually(condition, what):
    """Poll until `condition()` returns a true value, and return that value. `what` names it in a failure."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.02)
    return result


class Site:
    """One data folder and its database.

    Leaving the `with` block kills the servers that it started, and fails if any of them logged a traceback.
    """

    # conftest.py turns this on. The benchmark leaves it off, because it measures start-up time and memory.
    forks = False

    def __init__(self, folder, program=_MANAGE_PY, **environment):
        self.folder, self.program = folder, program
        self.environment = os.environ | {
            "DISPATCHFALLBACK_DATA_DIR": str(folder),
            "DISPATCHFALLBACK_ALLOWED_HOSTS": "console.test",
            "DJANGO_SETTINGS_MODULE": "dispatchfallback.settings",
            "PYTHONUTF8": "1",
            "DATABASE_URL": "",
            # Hundreds of processes would otherwise each compile the whole product.
            "PYTHONDONTWRITEBYTECODE": "",
            **environment,
        }
        self.tokens, self.servers, self.own_database = {}, [], None

    @classmethod
    def empty(cls, folder, on_postgresql=databases.ON_POSTGRESQL, like=None):
        """Return a site with no agency. On PostgreSQL it gets a new database, copied from `like` if given."""
        site = cls(folder)
        if on_postgresql:
            site.environment["REDIS_URL"] = databases.variable_or_skip("DISPATCHFALLBACK_TEST_REDIS")
            site.environment["DATABASE_URL"] = site.own_database = databases.create(like)
        return site

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        for server in self.servers:
            server.kill()
        if self.own_database:
            databases.drop(self.own_database)
        for server in self.servers:
            assert "Traceback" not in server.output, server.output

    def prepare(self):
        """Set up an agency with one account for each role, and keep their API tokens."""
        result = self._run_to_end([], module="tests.support.seed")
        assert result.returncode == 0, result.stderr
        self.tokens = json.loads(result.stdout)

    def copy_to(self, folder):
        shutil.copytree(self.folder, folder)
        copy = Site.empty(folder, bool(self.own_database), like=self.own_database)
        copy.tokens = self.tokens
        return copy

    def start(self, *arguments, program=None, **options):
        """Start a command in a new Python, never by forking. The options go to `subprocess.Popen`."""
        defaults = {"env": self.environment, "cwd": self.folder.parent, "stdin": subprocess.DEVNULL}
        return subprocess.Popen([*(program or self.program), *map(str, arguments)], **defaults | options)

    def _launch(self, arguments, stdout, stderr, program=None, module=None):
        """Start the product's command, or a module of the tests, with its output going to these paths."""
        cwd = ROOT if module else self.folder.parent
        for path in (stdout, stderr):
            path.write_bytes(b"")
        if self.forks and (program or self.program) == _MANAGE_PY and forking.can_use(self.environment):
            options = {"env": self.environment, "cwd": cwd, "stdout": stdout, "stderr": stderr}
            return forking.ForkedProcess(module or "dispatchfallback", list(map(str, arguments)), **options)
        if module:
            program = (sys.executable, "-m", module)
        with stdout.open("ab") as out, stderr.open("ab") as err:
            return self.start(*arguments, program=program, cwd=cwd, stdout=out, stderr=err)

    def _run_to_end(self, arguments, module=None):
        with tempfile.TemporaryDirectory() as scratch:
            stdout, stderr = Path(scratch, "stdout"), Path(scratch, "stderr")
            process = self._launch(arguments, stdout, stderr, module=module)
            try:
                status = process.wait(timeout=10 * TIMEOUT_SECONDS)
            finally:
                process.kill()
            return subprocess.CompletedProcess(
                arguments, status, stdout.read_bytes(), stderr.read_bytes().decode()
            )

    def run(self, *arguments, fails=False):
        """Run a command and check its exit status. In the result, `stdout` is bytes and `stderr` is text."""
        result = self._run_to_end(arguments)
        assert bool(result.returncode) == fails, result.stderr
        assert "Traceback" not in result.stderr, result.stderr
        return result

    def load(self, kind, content):
        """Load CSV text with the `load` command."""
        (self.folder.parent / f"{kind}.csv").write_text(content, encoding="utf-8")
        self.run("load", kind, f"{kind}.csv")

    def cards(self, *options):
        """Return every card, as the `export` command writes it in JSON."""
        return json.loads(self.run("export", "cards", "--format", "json", *options).stdout)["cards"]

    def serve(self, *options, port=0, program=None):
        """Start a server, and return it once it is listening."""
        log = self.folder.parent / f"{self.folder.name}-server-{len(self.servers)}.log"
        process = self._launch(["serve", "--port", port, *options], log, log, program)
        server = Server(self, process, log)
        self.servers.append(server)
        eventually(lambda: "Ctrl+C" in server.output or process.poll() is not None, "the server to start")
        assert process.poll() is None, server.output
        return server


class Server(ActionShortcuts):
    """A running server, and a client for its API and its live feed."""

    def __init__(self, site, process, log):
        self.site, self.process, self.log = site, process, log

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8")

    @cached_property
    def port(self):
        return int(re.search(r"https?://127\.0\.0\.1:(\d+)", self.output)[1])

    def kill(self):
        self.process.kill()
        self.process.wait()

    @contextmanager
    def full_disk(self):
        """Act as if the disk were full: the server can write only the first 4,000 bytes of any file.

        That leaves room for its log, but not for the database.
        """
        resource = pytest.importorskip("resource")
        if not hasattr(resource, "prlimit"):
            pytest.skip("Only Linux can limit another process's files")
        limits = resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (4000, limits[1]))
        yield
        resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, limits)

    def _authorization(self, user):
        return {"Authorization": f"Bearer {self.site.tokens.get(user, user)}"} if user else {}

    def request(self, path, body=None, user="chief"):
        """Return the status and the body, which is decoded if it is JSON. `user` is a name or a token."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        request = urllib.request.Request(
            f"http://127.0.0.1:{self.port}{path}", data, self._authorization(user)
        )
        try:
            response = _opener_without_proxy.open(request, timeout=TIMEOUT_SECONDS)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            content = response.read()
        return response.status, json.loads(content) if "json" in response.headers["Content-Type"] else content

    def send(self, payload):
        status, answer = self.request("/api/v1/actions", payload)
        assert status == 200, (payload, answer)
        return answer

    def card(self, number):
        status, card = self.request(f"/api/v1/cards/{number}")
        assert status == 200, card
        return card

    def journal(self, kind=None):
        entries = []
        while page := self.request(f"/api/v1/journal?after={len(entries)}")[1]["entries"]:
            entries += page
        return [entry for entry in entries if kind in (None, entry["type"])]

    def socket(self, query="", user="chief", path="/ws/board/", **headers):
        url = f"ws://127.0.0.1:{self.port}{path}{query}"
        return connect(
            url,
            additional_headers=self._authorization(user) | headers,
            proxy=None,
            max_queue=None,
            max_size=None,
        )


def next_frame(socket, wanted=lambda frame: frame["type"] != "beat"):
    """Return the next frame that `wanted` accepts. By default, only heartbeats are skipped."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while True:
        frame = json.loads(socket.recv(timeout=deadline - time.monotonic()))
        if wanted(frame):
            return frame
