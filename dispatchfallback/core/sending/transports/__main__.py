"""A courier's process. It reads one job from each line of its input, and answers each with one line."""

import json
import os
import sys
import threading
import time
from contextlib import suppress

from dispatchfallback.core.sending import transports
from dispatchfallback.core.sending.transports.common import Job, Undelivered

# The server kills a courier that takes too long. These are for when the server itself has been killed.
ORPHAN_SECONDS = 40
WATCH_SECONDS = 0.25
# The libraries keep a whole reply in memory, so a server that never stops talking could fill it.
MAX_MEMORY_BYTES = 400 << 20


def attempt(job: Job) -> tuple[str, bool]:
    """Return why the message was not accepted, or "", and whether that is permanent."""
    try:
        transports.for_url(job.url).deliver(job)
    except Undelivered as failure:
        return str(failure), failure.is_permanent
    except Exception as error:
        # An unexpected error's own text could quote the URL.
        return f"Sending failed unexpectedly ({type(error).__name__}).", False
    return "", False


def _exit_if_orphaned(server: int, is_done: threading.Event) -> None:
    """End this process if its server dies. Windows does not report that, so there is also a time limit."""
    deadline = time.monotonic() + ORPHAN_SECONDS
    while not is_done.wait(WATCH_SECONDS):
        if os.getppid() != server or time.monotonic() > deadline:
            os._exit(1)


def _limit_memory() -> None:
    if sys.platform == "linux":
        import resource

        # This fails only if the limit is already lower.
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))


def main() -> None:
    _limit_memory()
    server = os.getppid()
    for line in sys.stdin:
        is_done = threading.Event()
        threading.Thread(target=_exit_if_orphaned, args=(server, is_done), daemon=True).start()
        print(json.dumps(attempt(Job(**json.loads(line)))), flush=True)
        is_done.set()


if __name__ == "__main__":
    main()
