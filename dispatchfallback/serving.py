"""Daphne, as we run it. Importing this installs its event loop, which only `serve` needs."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from daphne.http_protocol import WebRequest
from daphne.server import Server

from dispatchfallback.asgi import application
from dispatchfallback.core.limits import MOST_REQUEST_BYTES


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
    server = Server(
        application,
        endpoints=[f"{'ssl' if tls else 'tcp'}:{endpoint}"],
        # Daphne would otherwise close every socket after a day.
        websocket_timeout=-1,
        websocket_max_message_size=4096,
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

    server.listen_error, server.ready_callable = refused, ready
    server.run()
    if failures:
        raise failures[0] if isinstance(failures[0], OSError) else OSError(str(failures[0]))
