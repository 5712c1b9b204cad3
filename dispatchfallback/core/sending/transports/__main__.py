"""A courier's process. It reads one job from each line of its input, and answers each with one line."""

import json
import os
import sys
import threading
import time
import tracemalloc

from dispatchfallback.core.sending import transports
from dispatchfallback.core.sending.transports.common import Job, Undelivered

# The server kills a courier that takes too long. These are for when the server itself has been killed.
ORPHAN_SECONDS = 40
WATCH_SECONDS = 0.25
# The libraries keep a whole reply in memory, so a server that never stops talking could fill it.
MAX_REPLY_BYTES = 50 << 20
# Measuring memory slows everything down, so it starts only when an attempt has taken this long.
UNMEASURED_SECONDS = 2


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


def _watch(server: int, is_done: threading.Event) -> None:
    """End this process if a reply fills its memory, or if its server dies.

    Windows does not report that the server has died, so there is also a time limit.
    """
    began = time.monotonic()
    while not is_done.wait(WATCH_SECONDS):
        elapsed = time.monotonic() - began
        if elapsed > UNMEASURED_SECONDS and not tracemalloc.is_tracing():
            tracemalloc.start()
        is_full = tracemalloc.get_traced_memory()[0] > MAX_REPLY_BYTES
        if is_full or os.getppid() != server or elapsed > ORPHAN_SECONDS:
            os._exit(1)
    tracemalloc.stop()


def main() -> None:
    server = os.getppid()
    for line in sys.stdin:
        is_done = threading.Event()
        threading.Thread(target=_watch, args=(server, is_done), daemon=True).start()
        print(json.dumps(attempt(Job(**json.loads(line)))), flush=True)
        is_done.set()


if __name__ == "__main__":
    main()
