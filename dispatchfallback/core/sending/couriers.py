"""A courier is a child process that hands messages to other servers, one at a time.

A thread cannot be stopped while it waits for a name lookup, or for a server that answers one byte at a time.
A process can be killed, so every attempt has a firm time limit. Importing Apprise there also takes no time
from the server's actions.
"""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

import dispatchfallback
from dispatchfallback.core.sending import transports
from dispatchfallback.core.sending.transports.common import Job

ATTEMPT_SECONDS = 30
IDLE_SECONDS = 60
_NEVER_PROXIED = "localhost,127.0.0.0/8,::1"


class Result(NamedTuple):
    error: str = ""
    """Why the message was not accepted. This is empty if it was."""
    is_permanent: bool = False


class Courier:
    def __init__(self) -> None:
        no_proxy = f"{os.environ.get('no_proxy') or os.environ.get('NO_PROXY', '')},{_NEVER_PROXIED}"
        # A job goes through the pipe, because other users of the machine can read a process's arguments.
        self._process = subprocess.Popen(
            [sys.executable, "-m", transports.__name__],
            cwd=Path(dispatchfallback.__file__).parent.parent,
            env=os.environ | {"no_proxy": no_proxy},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.last_used = time.monotonic()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def deliver(self, job: Job) -> Result:
        """Make one attempt, and wait for its result. This takes at most `ATTEMPT_SECONDS`."""
        assert self._process.stdin
        assert self._process.stdout
        began, time_limit = time.monotonic(), threading.Timer(ATTEMPT_SECONDS, self._process.kill)
        time_limit.daemon = True
        time_limit.start()
        try:
            self._process.stdin.write(json.dumps(asdict(job)).encode() + b"\n")
            self._process.stdin.flush()
            return Result(*json.loads(self._process.stdout.readline()))
        except (OSError, ValueError):
            self.close()
            is_late = time.monotonic() - began > ATTEMPT_SECONDS - 1
            return Result(
                "The server did not finish answering in time." if is_late else "Sending was cut off."
            )
        finally:
            time_limit.cancel()
            self.last_used = time.monotonic()

    def kill(self) -> None:
        """End the process. Another thread can call this to cut an attempt short."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()


class IdleCouriers:
    """Keeps couriers for a minute after their last job, so that a burst of messages starts only a few."""

    def __init__(self) -> None:
        self._couriers: list[Courier] = []

    def take(self) -> Courier:
        self.close_unused()
        return self._couriers.pop() if self._couriers else Courier()

    def put_back(self, courier: Courier) -> None:
        self._couriers.append(courier)

    def close_unused(self, seconds: float = IDLE_SECONDS) -> None:
        for courier in list(self._couriers):
            if not courier.is_alive or time.monotonic() - courier.last_used >= seconds:
                self._couriers.remove(courier)
                courier.close()
