"""The hub reads the journal and sends updates to all of this process's sockets. Each process has one."""

import asyncio
import contextvars
import logging
import time
from concurrent.futures import ThreadPoolExecutor

from channels.layers import get_channel_layer
from django.db import Error as DatabaseError
from django.db import connection

from dispatchfallback.core import clock, database_file, journal, logs
from dispatchfallback.core.live import feeds, periodic_tasks
from dispatchfallback.core.live.doorbell import doorbell
from dispatchfallback.core.live.screens import MAX_UNSENT_FRAMES, Screen, no_longer_allowed
from dispatchfallback.core.models import Agency

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.25
MAX_PAUSE_SECONDS = 0.075
BEAT_SECONDS = 1.0
SILENCE_SECONDS = 20.0


class Hub:
    def __init__(self) -> None:
        self.screens: set[Screen] = set()
        self._wakes = {is_slow: asyncio.Event() for is_slow in (False, True)}
        self._tasks: list[asyncio.Task[None]] = []

    def start(self) -> None:
        if not self._tasks:
            layer = get_channel_layer()
            assert layer is not None
            jobs = (
                *map(self._send_updates, self._wakes),
                periodic_tasks.run(),
                doorbell.run(layer, self._wake),
            )
            self._tasks = [asyncio.create_task(job, context=contextvars.Context()) for job in jobs]

    def _wake(self) -> None:
        for wake in self._wakes.values():
            wake.set()

    def join(self, screen: Screen) -> None:
        self.screens.add(screen)
        self._wake()

    def drop(self, screen: Screen) -> None:
        self.screens.discard(screen)
        screen.outbox.put_nowait(None)

    def deliver(self, screen: Screen, frame: str) -> None:
        """Send or queue a frame. Drop a screen that is silent or too far behind, so that it reconnects."""
        silent = screen.session_key is not None and time.monotonic() - screen.heard > SILENCE_SECONDS
        if silent or screen.outbox.qsize() >= MAX_UNSENT_FRAMES:
            self.drop(screen)
        elif screen.write is None:
            screen.outbox.put_nowait(frame)
        elif not screen.write(frame):
            self.drop(screen)

    async def _send_updates(self, is_slow: bool) -> None:
        """Keep the screens of either the slow feeds or the fast feeds up to date, until canceled."""
        # Rendering uses one dedicated thread, so an older frame can never overtake a newer one, and no
        # request or socket can delay it.
        reader, wake = ThreadPoolExecutor(1, thread_name_prefix="feed"), self._wakes[is_slow]
        last_beat = 0.0
        failing = False
        while True:
            poll = asyncio.get_running_loop().call_later(POLL_SECONDS, wake.set)
            await wake.wait()
            poll.cancel()
            wake.clear()
            screens = [screen for screen in self.screens if screen.feed.is_slow == is_slow]
            if not screens:
                continue
            beat = time.monotonic() - last_beat >= BEAT_SECONDS
            if beat:
                last_beat = time.monotonic()
            try:
                began = time.monotonic()
                await self._update_screens(reader, screens, beat)
                failing = False
                if wake.is_set():
                    # During a burst of actions, pause and send fewer, larger frames. That leaves most of the
                    # processor's time for saving the actions.
                    await asyncio.sleep(min(MAX_PAUSE_SECONDS, 3 * (time.monotonic() - began)))
            except Exception as error:
                # No heartbeat is sent either, so every screen soon shows that it is not live.
                if not failing:
                    is_bug = not isinstance(error, DatabaseError)
                    logger.error("The live feed failed: %s", logs.cause_of(error), exc_info=is_bug)
                failing = True

    async def _update_screens(self, reader: ThreadPoolExecutor, screens: list[Screen], beat: bool) -> None:
        loop = asyncio.get_running_loop()
        head, frames = await loop.run_in_executor(reader, _read, screens, beat)
        for screen, frame in frames.items():
            if frame is None:
                self.drop(screen)
            else:
                screen.seq, screen.greeted = head, True
                self.deliver(screen, frame)


def _read(screens: list[Screen], beat: bool) -> tuple[int, dict[Screen, str | None]]:
    """Return the last sequence number, and the frame for each screen that is due one.

    A frame of None means that the screen must be disconnected.
    """
    try:
        head = journal.head()
        database_file.require_same_file(connection)
        due = [screen for screen in screens if beat or screen.seq != head or not screen.greeted]
        if not due:
            return head, {}
        frames: dict[Screen, str | None] = dict.fromkeys(no_longer_allowed(screens) if beat else [])
        rendered: dict[tuple[feeds.Feed, feeds.Audience, int | None], str] = {}
        agency = Agency.current()
        with clock.for_agency(agency):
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
