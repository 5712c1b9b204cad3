"""Daphne, as we run it. Importing this installs its event loop, which only `serve` needs."""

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
from dispatchfallback.core.limits import MOST_REQUEST_BYTES, MOST_UNSENT_BYTES
from dispatchfallback.core.live.consumer import DIRECT_WRITE


class BoundedRequest(WebRequest):  # type: ignore[misc]
    """Daphne stores a whole body before Django can refuse it, so anyone could otherwise fill the disk."""

    received = 0

    def handleContentChunk(self, data: bytes) -> None:
        self.received += len(data)
        if self.received <= MOST_REQUEST_BYTES:
            super().handleContentChunk(data)

    def process(self) -> Any:
        if self.received <= MOST_REQUEST_BYTES:
            return super().process()
        message = f"This is larger than {MOST_REQUEST_BYTES >> 20} MB, the most that any request may be."
        self.setResponseCode(413)
        self.setHeader("Content-Type", "application/json")
        self.write(json.dumps({"errors": {"body": [message]}}).encode())
        return self.finish()


class DirectServer(Server):  # type: ignore[misc]
    """Offers the feed a way to write to a socket at once.

    By way of ASGI each frame is framed again for each socket and waits for two turns of the event loop, and
    nothing tells the sender when a socket has stopped reading.
    """

    _framed: tuple[str, bytes] = ("", b"")

    def create_application(self, protocol: Any, scope: dict[str, Any]) -> Any:
        if scope["type"] == "websocket":
            scope[DIRECT_WRITE] = partial(self._write, protocol)
        return super().create_application(protocol, scope)

    def _write(self, protocol: Any, frame: str) -> bool:
        if protocol.state != protocol.STATE_OPEN:
            return False
        if self._framed[0] is not frame:
            self._framed = frame, self.ws_factory.prepareMessage(frame.encode()).payloadHybi
        data, transport = self._framed[1], protocol.transport
        # Under TLS, the socket is one layer down.
        socket = getattr(transport, "transport", transport)
        unsent = len(socket.dataBuffer) + socket._tempDataLen
        if unsent > MOST_UNSENT_BYTES:
            socket.abortConnection()
            return False
        sent = socket.writeSomeData(data) if socket is transport and not unsent else 0
        if isinstance(sent, int) and sent < len(data):
            transport.write(data[sent:])
        return isinstance(sent, int)


def _quoted(text: str) -> str:
    """For Twisted's endpoints, whose marks are also found in Windows paths and IPv6 addresses."""
    return re.sub(r"([\\:=])", r"\\\1", text)


def serve(host: str, port: int, tls: tuple[Path, Path] | None, when_ready: Callable[[int], None]) -> None:
    """Until it is stopped. `tls` is the certificate and its key. Raises OSError if it cannot listen."""
    endpoint = f"port={port}:interface={_quoted(host.strip('[]'))}:backlog=1024"
    if tls:
        certificate, key = (_quoted(str(path)) for path in tls)
        endpoint += f":certKey={certificate}:privateKey={key}"
        # What follows the server's own certificate in its file is its chain.
        if tls[0].read_bytes().count(b"BEGIN CERTIFICATE") > 1:
            endpoint += f":extraCertChain={certificate}"
    server = DirectServer(
        application,
        endpoints=[f"{'ssl' if tls else 'tcp'}:{endpoint}"],
        # Daphne would otherwise close every socket after a day.
        websocket_timeout=-1,
        # This also limits what is sent, and a full board can be over the usual megabyte.
        websocket_max_message_size=64 << 20,
        websocket_max_frame_size=4096,
    )
    failures: list[BaseException] = []

    def refused(failure: Any) -> None:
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

    # A thread that is making a PDF must give way quickly, since an action gives way at each of its queries.
    sys.setswitchinterval(0.0005)
    # What is loaded by now stays for good, so the collector need never pause to look through it.
    gc.freeze()
    server.listen_error, server.ready_callable = refused, ready
    server.run()
    if failures:
        raise failures[0] if isinstance(failures[0], OSError) else OSError(str(failures[0]))
