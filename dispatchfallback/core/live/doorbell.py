"""Tells every server process that the journal has grown.

A ring carries no data and may be lost: the hub also reads the journal on a timer. So nothing here
can fail a write or lose an update.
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
        """Safe from any thread, and never waits. In a command, which has no hub, it does nothing."""
        if self._ring:
            with suppress(RuntimeError):  # The loop has closed: the server is stopping.
                self._ring()

    async def run(self, layer: BaseChannelLayer, wake: Callable[[], None]) -> None:
        """Call `wake` on each ring, from this process or another, until cancelled."""
        loop = asyncio.get_running_loop()
        to_pass_on = asyncio.Event()

        def rung_here() -> None:
            wake()
            if not isinstance(layer, InMemoryChannelLayer):
                to_pass_on.set()

        async def pass_on() -> None:
            await to_pass_on.wait()
            to_pass_on.clear()
            await layer.group_send(GROUP, {"type": "ring", "sender": self._sender})

        self._ring = lambda: loop.call_soon_threadsafe(rung_here)
        await asyncio.gather(_keep_doing(pass_on), _keep_doing(lambda: self._listen(layer, wake)))

    async def _listen(self, layer: BaseChannelLayer, wake: Callable[[], None]) -> None:
        channel = await layer.new_channel()

        async def stay_in_group() -> None:
            # Layers forget a group's members after a while, however active they are.
            while True:
                await layer.group_add(GROUP, channel)
                await asyncio.sleep(min(30, getattr(layer, "group_expiry", 60) / 2))

        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(stay_in_group())
            while True:
                if (await layer.receive(channel)).get("sender") != self._sender:
                    wake()


async def _keep_doing(step: Callable[[], Awaitable[None]]) -> None:
    failing = False
    while True:
        try:
            await step()
            failing = False
        except Exception as error:
            if not failing:
                logger.warning("The channel layer failed (%r). Screens now follow on a timer.", error)
            failing = True
            await asyncio.sleep(RETRY_SECONDS)


doorbell = Doorbell()
