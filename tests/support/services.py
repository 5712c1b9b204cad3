"""Runs a private PostgreSQL, Redis or proxy on the loopback address, which a test can stop and start."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import psycopg
import pytest

from tests.support.site import ROOT, eventually


def find_program(name):
    """Return a program's path. If it is not installed, skip the test, or fail it in CI."""
    path = shutil.which(name) or next(map(str, Path("/usr/lib/postgresql").glob(f"*/bin/{name}")), None)
    return path or (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Service:
    """A program that runs in its own folder, on a free port, for the length of a `with` block."""

    stopped_by = signal.SIGTERM

    def __enter__(self):
        self.port, self.folder, self.process = free_port(), tempfile.mkdtemp(), None
        self.options = {"cwd": self.folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.prepare()
        return self.start()

    def __exit__(self, *failure):
        self.stop()
        shutil.rmtree(self.folder)

    def prepare(self):
        pass

    def answers(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True

    def start(self):
        self.process = subprocess.Popen(self.command(), **self.options)
        eventually(self.answers, f"{type(self).__name__} to start")
        return self

    def stop(self):
        self.process.send_signal(self.stopped_by)
        self.process.wait()


class Redis(Service):
    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}"

    def command(self):
        return [find_program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]


class PostgreSQL(Service):
    # SIGQUIT stops PostgreSQL at once and without a checkpoint, as a crash does.
    stopped_by = getattr(signal, "SIGQUIT", signal.SIGTERM)

    @property
    def url(self):
        return f"postgresql://postgres@127.0.0.1:{self.port}/postgres"

    def prepare(self):
        initdb = find_program("initdb")
        if os.getuid() == 0:
            shutil.chown(self.folder, "postgres")
            self.options["user"] = "postgres"
        subprocess.run(
            [initdb, "-D", "data", "-U", "postgres", "-E", "UTF8", "--no-sync"], check=True, **self.options
        )

    def command(self):
        return [
            find_program("postgres"),
            "-D",
            "data",
            "-h",
            "127.0.0.1",
            "-p",
            str(self.port),
            "-k",
            self.folder,
        ]

    def answers(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True


class Proxy(Service):
    """Caddy, running the Caddyfile that we ship."""

    def __init__(self, host, servers):
        self.settings = {f"APP_{n}": f"127.0.0.1:{each.port}" for n, each in enumerate(servers, start=1)}
        self.settings |= {"CONSOLE_HOST": host, "PROXY_ADDRESS": "127.0.0.1"}

    def prepare(self):
        folders = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), self.folder)
        self.options["env"] = folders | self.settings | {"PROXY_PORT": str(self.port)}

    def command(self):
        return [find_program("caddy"), "run", "--config", ROOT / "Caddyfile"]

    def answers(self):
        return super().answers() and any(Path(self.folder).glob("caddy/certificates/*/*/*.json"))
