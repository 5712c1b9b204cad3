"""Starts Python programs quickly, by forking them from a process that has already imported the libraries.

Each program is still a real process with its own environment, which a test can kill or limit.
"""

import multiprocessing
import multiprocessing.connection
import multiprocessing.forkserver
import os
import runpy
import signal
import subprocess
import sys
import threading
from functools import cache
from pathlib import Path
from unittest import mock

# Windows cannot fork, and macOS's system libraries are not safe to use after a fork.
IS_AVAILABLE = sys.platform == "linux"
# Python reads these once, as it starts, so every forked process has the fork server's values.
PYTHON_VARIABLES = {"PYTHONUTF8": "1", "PYTHONDONTWRITEBYTECODE": ""}
_ROOT = str(Path(__file__).resolve().parents[2])
_READ_AT_START = ("PYTHON", "LANG", "LC_", "LD_")
# multiprocessing loses an exit status if two threads ask for it at once.
_lock = threading.Lock()


def can_use(environment):
    """Whether a forked process would behave as a new Python would with these environment variables."""

    def read_at_start(variables):
        return {name: value for name, value in variables.items() if name.startswith(_READ_AT_START)}

    return IS_AVAILABLE and read_at_start(environment) == read_at_start(os.environ | PYTHON_VARIABLES)


@cache
def _fork_server():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([__name__, "tests.support.preload"])
    with mock.patch.dict(os.environ, PYTHON_VARIABLES, PYTHONPATH=_ROOT):
        multiprocessing.forkserver.ensure_running()
    return context


def _run_module(module, arguments, environment, folder, stdout, stderr):
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder)
    for descriptor, path in ((1, stdout), (2, stderr)):
        with Path(path).open("ab") as file:
            os.dup2(file.fileno(), descriptor)
    sys.path.insert(0, _ROOT)
    sys.argv = [module, *arguments]
    runpy.run_module(module, run_name="__main__")


class ForkedProcess:
    """Runs `python -m MODULE ARGUMENTS`, and has the methods of `subprocess.Popen` that tests use.

    Its output is appended to the files at the paths `stdout` and `stderr`.
    """

    def __init__(self, module, arguments, *, env, cwd, stdout, stderr):
        self.args = [module, *arguments]
        details = (module, arguments, dict(env), cwd, stdout, stderr)
        with _lock:
            self._process = _fork_server().Process(target=_run_module, args=details, daemon=True)
            self._process.start()
        self.pid = self._process.pid

    def poll(self):
        with _lock:
            return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        if self.poll() is None and not multiprocessing.connection.wait([self._process.sentinel], timeout):
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)
