"""Runs Django's middleware and views on threads that last.

Django's own ASGI handler gives each request a new thread, and so a new SQLite connection, and crosses between
threads several times. Together those cost more than an action does.
"""

import asyncio
import tempfile
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any

from django.conf import settings
from django.core import signals
from django.core.handlers.asgi import ASGIRequest
from django.core.handlers.base import BaseHandler
from django.db import connection

# These have threads of their own, so that no number of sign-ins or PDFs can keep a call waiting.
URGENT = ("/api/v1/actions", "/actions", "/plan", "/held", "/session")
URGENT_THREADS, OTHER_THREADS = 4, 12


class Handler(BaseHandler):
    def __init__(self) -> None:
        self.load_middleware()
        self._urgent = ThreadPoolExecutor(URGENT_THREADS, thread_name_prefix="actions")
        self._other = ThreadPoolExecutor(OTHER_THREADS, thread_name_prefix="pages")

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        with tempfile.SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            message: dict[str, Any] = {"more_body": True}
            while message.get("more_body"):
                message = await receive()
                if message["type"] == "http.disconnect":
                    return
                body.write(message.get("body", b""))
            body.seek(0)
            threads = self._urgent if scope["path"] in URGENT else self._other
            response = await asyncio.get_running_loop().run_in_executor(threads, self._respond, scope, body)
        headers = [
            *response.items(),
            *(("Set-Cookie", each.OutputString()) for each in response.cookies.values()),
        ]
        encoded = [(name.encode("ascii"), value.encode("latin-1")) for name, value in headers]
        await send({"type": "http.response.start", "status": response.status_code, "headers": encoded})
        await send({"type": "http.response.body", "body": response.content})

    def _respond(self, scope: dict[str, Any], body: IO[bytes]) -> Any:
        signals.request_started.send(type(self), scope=scope)
        response = self.get_response(ASGIRequest(scope, body))
        if response.status_code >= 500:
            connection.close()
        response.close()
        return response
