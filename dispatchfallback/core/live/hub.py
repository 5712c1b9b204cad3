"""This process's one reader of the journal, which writes to all of its sockets."""

import asyncio
import contextvars
import logging
import time
from concurrent.futures import ThreadPoolExecutor

from channels.layers import get_channel_layer
from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone

from dispatchfallback.core import database_file, journal, logs
from dispatchfallback.core.live import chores, feeds
from dispatchfallback.core.live.doorbell import doorbell
from dispatchfallback.core.live.screens import MOST_UNSENT_FRAMES, Screen, no_longer_allowed
from dispatchfallback.core.models import Agency

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.25
BEAT_SECONDS = 1.0
SILENCE_SECONDS = 20.0


class Hub:
    def __init__(self) -> None:
        self.screens: set[Screen] = set()
        self._wake = asyncio.Event()
        self._tasks: list[asyncio.Task[None]] = []
        # One thread of its own: an older rendering can never overtake a newer one, and no request
        # or socket can hold it up.
        self._reader = ThreadPoolExecutor(1, thread_name_prefix="feed")

    def start(self) -> None:
        if not self._tasks:
            layer = get_channel_layer()
            assert layer is not None
            jobs = (self._pump(), chores.run(), doorbell.run(layer, self._wake.set))
            self._tasks = [asyncio.create_task(job, context=contextvars.Context()) for job in jobs]

    def join(self, screen: Screen) -> None:
        self.screens.add(screen)
        self._wake.set()

    def drop(self, screen: Screen) -> None:
        self.screens.discard(screen)
        screen.outbox.put_nowait(None)

    def deliver(self, screen: Screen, frame: str) -> None:
        """Queue a frame, or drop a screen that is not keeping up. It will reconnect and catch up."""
        silent = screen.session_key is not None and time.monotonic() - screen.heard > SILENCE_SECONDS
        if silent or screen.outbox.qsize() >= MOST_UNSENT_FRAMES:
            self.drop(screen)
        elif screen.write is None:
            screen.outbox.put_nowait(frame)
        elif not screen.write(frame):
            self.drop(screen)

    async def _pump(self) -> None:
        last_beat = 0.0
        failing = False
        while True:
            poll = asyncio.get_running_loop().call_later(POLL_SECONDS, self._wake.set)
            await self._wake.wait()
            poll.cancel()
            self._wake.clear()
            beat = time.monotonic() - last_beat >= BEAT_SECONDS
            if beat:
                last_beat = time.monotonic()
            try:
                await self._round(beat)
                failing = False
            except Exception as error:
                # No heartbeat goes out either, so every screen soon says that it is not live.
                if not failing:
                    is_ours = not isinstance(error, DatabaseError)
                    logger.error("The live feed failed: %s", logs.cause_of(error), exc_info=is_ours)
                failing = True

    async def _round(self, beat: bool) -> None:
        loop = asyncio.get_running_loop()
        head, frames = await loop.run_in_executor(self._reader, _read, list(self.screens), beat)
        for screen, frame in frames.items():
            if frame is None:
                self.drop(screen)
            else:
                screen.seq, screen.greeted = head, True
                self.deliver(screen, frame)


def _read(screens: list[Screen], beat: bool) -> tuple[int, dict[Screen, str | None]]:
    """The frame that each screen is due, or None for a screen to be closed."""
    try:
        head = journal.head()
        database_file.demand_same(connection)
        due = [screen for screen in screens if beat or screen.seq != head or not screen.greeted]
        if not due:
            return head, {}
        frames: dict[Screen, str | None] = dict.fromkeys(no_longer_allowed(screens) if beat else [])
        rendered: dict[tuple[feeds.Feed, feeds.Audience, int | None], str] = {}
        agency = Agency.current()
        with timezone.override(agency.zone):
            for screen in due:
                key = (screen.feed, screen.audience, screen.seq)
                if key not in rendered:
                    rendered[key] = feeds.frame(
                        screen.feed, screen.audience, after=screen.seq, head=head, epoch=agency.epoch
                    )
                frames.setdefault(screen, rendered[key])
        return head, frames
    except Exception:
        connection.close()
        raise


hub = Hub()
