"""A minimal server to compare with: for each message it does one fsync, then sends 1 KB to every socket."""

import asyncio
import itertools
import os
import tempfile

from websockets.asyncio.server import broadcast, serve

MAX_SECONDS = 600


async def main():
    screens, count = set(), itertools.count(1)

    async def handle(socket):
        if socket.request.path != "/send":
            screens.add(socket)
            await socket.send('{"seq": 0, "now": ""}')
            await socket.wait_closed()
            screens.discard(socket)
            return
        async for message in socket:
            file.write(message.encode())
            os.fsync(file.fileno())
            broadcast(screens, f'{{"parts": "{"x" * 990}", "seq": {next(count)}, "now": ""}}')
            await socket.send("{}")

    with tempfile.TemporaryFile(buffering=0) as file:
        async with serve(handle, "127.0.0.1", 0, compression=None) as server:
            print(server.sockets[0].getsockname()[1], flush=True)
            await asyncio.sleep(MAX_SECONDS)


if __name__ == "__main__":
    asyncio.run(main())
