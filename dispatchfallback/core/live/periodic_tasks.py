"""Runs the functions registered with `hooks.periodic_tasks`, for as long as the server runs."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from dispatchfallback.core import clock, hooks, logs
from dispatchfallback.core.models import Agency

logger = logging.getLogger(__name__)

EVERY_SECONDS = 1.0


async def run() -> None:
    # Tasks have their own thread, so that a slow one never holds up the live feed.
    worker = ThreadPoolExecutor(1, thread_name_prefix="periodic-tasks")
    failing: set[str] = set()
    while True:
        await asyncio.sleep(EVERY_SECONDS)
        await asyncio.get_running_loop().run_in_executor(worker, _run_each, failing)


def _run_each(failing: set[str]) -> None:
    """Run every task once. `failing` names those that failed last time, so that a failure is logged once."""
    for name, task in hooks.periodic_tasks.items():
        try:
            if agency := Agency.if_set_up():
                with clock.for_agency(agency):
                    task()
            failing.discard(name)
        except Exception as error:
            if name not in failing:
                logger.error("The task “%s” failed, and will be tried again: %s", name, logs.cause_of(error))
            failing.add(name)
            connection.close()
