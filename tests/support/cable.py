"""A TCP relay between a browser and a server, which a test can break in the ways that networks break."""

import asyncio
import struct
import threading
from contextlib import suppress


class Cable:
    """Point the browser at `port`.

    While `pulled` is true, all data is dropped. `replies_to_lose` cuts off that many replies to actions.
    """

    def __init__(self, server_port):
        self.server_port = server_port
        self.pulled = False
        self.replies_to_lose = 0
        self._sockets, self._writers = set(), set()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever)
        self._thread.start()
        listening = asyncio.start_server(self._join, "127.0.0.1", 0)
        self._listener = asyncio.run_coroutine_threadsafe(listening, self._loop).result()
        self.port = self._listener.sockets[0].getsockname()[1]

    def close_sockets(self, code):
        """Close each WebSocket with this code. 1006 is what a browser reports when no code was sent."""

        def close():
            for writer in self._sockets:
                if code != 1006:
                    writer.write(struct.pack("!BBH", 0x88, 2, code))
                writer.close()

        self._loop.call_soon_threadsafe(close)

    def stop(self):
        async def finish():
            self._listener.close()
            for writer in self._writers:
                writer.transport.abort()
            await asyncio.gather(*(asyncio.all_tasks() - {asyncio.current_task()}), return_exceptions=True)

        asyncio.run_coroutine_threadsafe(finish(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    async def _join(self, from_browser, to_browser):
        self._writers.add(to_browser)
        try:
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self.server_port)
        except OSError:
            to_browser.close()
            return
        posted = dead = False

        async def carry(reader, writer):
            nonlocal posted, dead
            with suppress(OSError):
                while data := await reader.read(1 << 20):
                    # Pulling a cable closes no connection, but one that has lost data never works again.
                    dead = dead or self.pulled
                    if data.startswith(b"HTTP/1.1 101"):
                        self._sockets.add(to_browser)
                    if data.startswith((b"GET ", b"POST ")):
                        posted = data.startswith(b"POST /actions")
                    elif data.startswith(b"HTTP/1.1") and posted and self.replies_to_lose:
                        # Send the headers only, because a browser repeats a request that got no reply at all.
                        self.replies_to_lose -= 1
                        writer.write(data[: data.index(b"\r\n\r\n") + 4])
                        break
                    if not dead:
                        writer.write(data)
            self._sockets.discard(to_browser)
            to_server.close()
            if not (dead and reader is from_server):
                to_browser.close()

        await asyncio.gather(carry(from_browser, to_server), carry(from_server, to_browser))
