"""Notifies every server process that the journal has a new entry.

A notification (a "ring") carries no data and may be lost, because the hub also polls the journal. A failure
here therefore cannot fail a write or lose an update.
"""

import asyncio
import logging
import uuid
from collections.abc import Awaitable, Callable
from contextlib import suppress

from channels.layers import BaseChannelLayer, InMemoryChannelLayer

logger = logging.getLogger(__name__)

GROUP = "journal"
RETRY_SECONDS = 1.0


class Doorbell:
    def __init__(self) -> None:
        self._sender = uuid.uuid4().hex
        self._ring: Callable[[], object] | None = None

    def ring(self) -> None:
        """Send a notification. This is safe on any thread and never blocks.

        It does nothing in a management command, where no hub is running.
        """
        if self._ring:
            with suppress(RuntimeError):  # The event loop has closed because the server is stopping.
                self._ring()

    async def run(self, layer: BaseChannelLayer, wake: Callable[[], None]) -> None:
        """Call `wake` for each notification from this process or another, until the task is canceled."""
        loop = asyncio.get_running_loop()
        needs_forwarding = asyncio.Event()

        def on_local_ring() -> None:
            wake()
            if not isinstance(layer, InMemoryChannelLayer):
                needs_forwarding.set()

        async def forward() -> None:
            await needs_forwarding.wait()
            needs_forwarding.clear()
            await layer.group_send(GROUP, {"type": "ring", "sender": self._sender})

        self._ring = lambda: loop.call_soon_threadsafe(on_local_ring)
        await asyncio.gather(_repeat_forever(forward), _repeat_forever(lambda: self._listen(layer, wake)))

    async def _listen(self, layer: BaseChannelLayer, wake: Callable[[], None]) -> None:
        channel = await layer.new_channel()

        async def stay_in_group() -> None:
            # A channel layer removes a group's members after a while, even active ones, so keep rejoining.
            while True:
                await layer.group_add(GROUP, channel)
                await asyncio.sleep(min(30, getattr(layer, "group_expiry", 60) / 2))

        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(stay_in_group())
            while True:
                if (await layer.receive(channel)).get("sender") != self._sender:
                    wake()


async def _repeat_forever(step: Callable[[], Awaitable[None]]) -> None:
    """Run `step` again and again. If it fails, log that once, and pause before each retry."""
    failing = False
    while True:
        try:
            await step()
            failing = False
        except Exception as error:
            if not failing:
                logger.warning("The channel layer failed (%r). Screens will be updated by polling.", error)
            failing = True
            await asyncio.sleep(RETRY_SECONDS)


doorbell = Doorbell()
