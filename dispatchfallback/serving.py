"""A fast path that runs Daphne and writes the live feed straight to each socket.

It replaces the `daphne` command, and ASGI's `send` for the feed's frames. It also adds what Daphne lacks: a
limit on the size of a request, and safe streaming of a response.

It uses these private parts:

- Daphne: the methods of `Server` and `WebRequest` that are overridden here, `_response_started`, and the
  server's `http_factory`, `ws_factory` and `listen_error`.
- Twisted: a request's `handleContentChunk`, and a transport's `dataBuffer`, `_tempDataLen` and
  `writeSomeData`.
- Autobahn: a protocol's `state`, and a prepared message's `payloadHybi`.

After upgrading any of the three, run `scripts/test --slow` on tests/project/test_handler.py,
tests/project/test_network.py and tests/core/test_feed.py.

Importing this module installs Daphne's event loop, so only `serve` imports it.
"""

import asyncio
import gc
import json
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from daphne.http_protocol import WebRequest
from daphne.server import Server

from dispatchfallback.asgi import application
from dispatchfallback.core.limits import MAX_REQUEST_BYTES, MAX_UNSENT_BYTES
from dispatchfallback.core.live.consumer import DIRECT_WRITE

# A download holds a thread, and perhaps a database connection. It is dropped if it stalls for this long.
_STALL_SECONDS = 60


class _FlowControl:
    """A Twisted push producer that records whether the socket has room for more of a response."""

    def __init__(self) -> None:
        self.has_room = asyncio.Event()
        self.has_room.set()

    def pauseProducing(self) -> None:
        self.has_room.clear()

    def resumeProducing(self) -> None:
        self.has_room.set()

    stopProducing = resumeProducing


class BoundedRequest(WebRequest):  # type: ignore[misc]
    """An HTTP request that limits how much the server holds, in either direction.

    Daphne stores a request's whole body before Django can refuse it, so anyone could fill the disk. It also
    accepts a streamed response faster than the client reads it, so a slow download could fill the memory.
    """

    received = 0

    def handleContentChunk(self, data: bytes) -> None:
        self.received += len(data)
        if self.received <= MAX_REQUEST_BYTES:
            super().handleContentChunk(data)

    def process(self) -> Any:
        if self.received <= MAX_REQUEST_BYTES:
            return super().process()
        message = f"This request is larger than {MAX_REQUEST_BYTES >> 20} MB. Send less at a time."
        self.setResponseCode(413)
        self.setHeader("Content-Type", "application/json")
        self.write(json.dumps({"errors": {"body": [message]}}).encode())
        return self.finish()

    def handle_reply(self, message: dict[str, Any]) -> None:
        is_streaming = message.get("more_body", False)
        if is_streaming and not self.producer:
            self.registerProducer(_FlowControl(), True)
        elif self.producer and not is_streaming:
            self.unregisterProducer()
        super().handle_reply(message)

    async def wait_for_room(self) -> None:
        """Wait until the client has read enough of a streamed response, or has disconnected."""
        if self.channel and self.producer and not self.producer.has_room.is_set():
            try:
                await asyncio.wait_for(self.producer.has_room.wait(), _STALL_SECONDS)
            except TimeoutError:
                self.transport.abortConnection()

    def handle_exception(self, exception: BaseException) -> None:
        if self._response_started:
            # Dropping the connection is the only way left to tell the client that the body is incomplete.
            # Daphne would try to start an error page, fail, and never clean up a connection again.
            self.transport.abortConnection()
        else:
            super().handle_exception(exception)


class DirectServer(Server):  # type: ignore[misc]
    """A Daphne server that gives the live feed a function for writing directly to a WebSocket.

    Through ASGI, a message is encoded again for each socket and waits for two turns of the event loop. ASGI
    also never tells the sender that a client has stopped reading.
    """

    _last_frame: tuple[str, bytes] = ("", b"")

    def create_application(self, protocol: Any, scope: dict[str, Any]) -> Any:
        if scope["type"] == "websocket":
            scope[DIRECT_WRITE] = partial(self._write, protocol)
        return super().create_application(protocol, scope)

    async def handle_reply(self, protocol: Any, message: dict[str, Any]) -> None:
        await super().handle_reply(protocol, message)
        if message.get("more_body"):
            await protocol.wait_for_room()

    def _write(self, protocol: Any, frame: str) -> bool:
        """Send a frame. Return False if the socket is closed, or was dropped for falling too far behind."""
        if protocol.state != protocol.STATE_OPEN:
            return False
        if self._last_frame[0] is not frame:
            self._last_frame = frame, self.ws_factory.prepareMessage(frame.encode()).payloadHybi
        data, transport = self._last_frame[1], protocol.transport
        # Under TLS, the socket is one layer down.
        socket = getattr(transport, "transport", transport)
        unsent = len(socket.dataBuffer) + socket._tempDataLen
        if unsent > MAX_UNSENT_BYTES:
            socket.abortConnection()
            return False
        sent = socket.writeSomeData(data) if socket is transport and not unsent else 0
        if isinstance(sent, int) and sent < len(data):
            transport.write(data[sent:])
        return isinstance(sent, int)


def _escape(text: str) -> str:
    """Escape the separators of a Twisted endpoint, which also occur in Windows paths and IPv6 addresses."""
    return re.sub(r"([\\:=])", r"\\\1", text)


def serve(host: str, port: int, tls: tuple[Path, Path] | None, when_ready: Callable[[int], None]) -> None:
    """Serve until the process is stopped. Raise OSError if the server cannot listen.

    `tls` holds the paths of the certificate and its key. `when_ready` is called with the port in use.
    """
    endpoint = f"port={port}:interface={_escape(host.strip('[]'))}:backlog=1024"
    if tls:
        certificate, key = (_escape(str(path)) for path in tls)
        endpoint += f":certKey={certificate}:privateKey={key}"
        # Any certificates after the first one in the file are its chain.
        if tls[0].read_bytes().count(b"BEGIN CERTIFICATE") > 1:
            endpoint += f":extraCertChain={certificate}"
    server = DirectServer(
        application,
        endpoints=[f"{'ssl' if tls else 'tcp'}:{endpoint}"],
        # Daphne would otherwise close every socket after a day.
        websocket_timeout=-1,
        # This limit applies to sent messages too, and a full board can exceed the default of 1 MB.
        websocket_max_message_size=64 << 20,
        websocket_max_frame_size=4096,
    )
    failures: list[BaseException] = []

    def record_failure(failure: Any) -> None:
        failures.append(getattr(failure.value, "socketError", failure.value))
        server.stop()

    def ready() -> None:
        build = server.http_factory.buildProtocol

        def build_bounded(address: Any) -> Any:
            protocol = build(address)
            protocol.requestFactory = BoundedRequest
            return protocol

        server.http_factory.buildProtocol = build_bounded
        when_ready(server.listening_addresses[0][1])

    # An action releases Python's global lock at each query. A short interval lets it get the lock back
    # quickly from a thread that is making a PDF.
    sys.setswitchinterval(0.0005)
    # Everything loaded so far lives until exit, so the garbage collector need not pause to scan it.
    gc.freeze()
    server.listen_error, server.ready_callable = record_failure, ready
    server.run()
    if failures:
        raise failures[0] if isinstance(failures[0], OSError) else OSError(str(failures[0]))
