"""Work that a server does by the clock. Every process does it, so a chore must be safe to do twice."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from django.db import connection
from django.utils import timezone

from dispatchfallback.core import logs
from dispatchfallback.core.models import Agency

logger = logging.getLogger(__name__)

EVERY_SECONDS = 1.0
CHORES: list[Callable[[], None]] = []


async def run() -> None:
    # A thread of its own, so that a slow chore never holds up the feed.
    worker = ThreadPoolExecutor(1, thread_name_prefix="chores")
    failing: set[Callable[[], None]] = set()
    while True:
        await asyncio.sleep(EVERY_SECONDS)
        await asyncio.get_running_loop().run_in_executor(worker, _do_all, failing)


def _do_all(failing: set[Callable[[], None]]) -> None:
    for chore in CHORES:
        try:
            if agency := Agency.if_set_up():
                with timezone.override(agency.zone):
                    chore()
            failing.discard(chore)
        except Exception as error:
            if chore not in failing:
                logger.error("%s failed, and will be tried again: %s", chore.__name__, logs.cause_of(error))
            failing.add(chore)
            connection.close()
