"""A fast path that runs Django's middleware and views on long-lived threads.

It replaces `django.core.handlers.asgi.ASGIHandler`. That handler starts a new thread for each request, which
opens a new SQLite connection, and it switches between threads several times. Together those steps cost more
than an action does.

It uses these private parts of Django: `BaseHandler`, `ASGIRequest`, and a response's `_handler_class` and
`_iterator`. After upgrading Django or asgiref, run tests/project/test_handler.py.

It differs from Django's handler in these ways:

- A view runs to its end even if the client disconnects. An async view holds a thread while it runs.
- For a response that is not streamed, `request_finished` is sent just before the body, not after it.
- No script prefix is set. The console must be at the root of its address, as its browser code assumes.
"""

import asyncio
import contextvars
import tempfile
from collections.abc import AsyncGenerator
from concurrent.futures import ThreadPoolExecutor
from contextlib import aclosing
from typing import IO, Any

from asgiref.sync import ThreadSensitiveContext, sync_to_async
from django.conf import settings
from django.core import signals
from django.core.exceptions import BadRequest
from django.core.handlers.asgi import ASGIRequest
from django.core.handlers.base import BaseHandler
from django.db import close_old_connections, connection, connections
from django.http import FileResponse, HttpResponseBadRequest

from dispatchfallback.core import logs

# These paths have their own threads, so that sign-ins and PDFs can never keep a call waiting.
URGENT_PATHS = ("/api/v1/actions", "/actions", "/plan", "/held", "/session")
URGENT_THREADS, OTHER_THREADS = 4, 12
_FILE_CHUNK_BYTES = 64 << 10


class Handler(BaseHandler):
    """The ASGI application for every HTTP request that is not for a static file."""

    def __init__(self) -> None:
        self.load_middleware()
        self._urgent = ThreadPoolExecutor(URGENT_THREADS, thread_name_prefix="actions")
        self._other = ThreadPoolExecutor(OTHER_THREADS, thread_name_prefix="pages")

    async def __call__(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        if scope["type"] != "http":
            raise ValueError(f"This handler serves only HTTP, not {scope['type']}.")
        with tempfile.SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            message: dict[str, Any] = {"more_body": True}
            while message.get("more_body"):
                message = await receive()
                if message["type"] == "http.disconnect":
                    return
                body.write(message.get("body", b""))
            body.seek(0)
            threads = self._urgent if scope["path"] in URGENT_PATHS else self._other
            # An empty context keeps one request's state, such as its time zone, from reaching the next
            # request on the same thread. Database connections belong to the thread, so they are reused.
            response = await asyncio.get_running_loop().run_in_executor(
                threads, contextvars.Context().run, self._respond, scope, body
            )
            has_body = scope["method"] != "HEAD"
            if response.streaming:
                await _stream(response, has_body, receive, send)
            else:
                await send(_start_message(response))
                await send({"type": "http.response.body", "body": response.content if has_body else b""})

    def _respond(self, scope: dict[str, Any], body: IO[bytes]) -> Any:
        """Run the middleware and the view. Close the response too, unless it is still to be streamed."""
        signals.request_started.send(type(self), scope=scope)
        response: Any
        try:
            request = ASGIRequest(scope, body)
        except (BadRequest, LookupError, ValueError):
            response = HttpResponseBadRequest("The request's address or Content-Type cannot be decoded.")
        else:
            response = self.get_response(request)
        response._handler_class = type(self)
        if response.status_code >= 500:
            # The connection may be what failed, so the next request opens a new one.
            connection.close()
        if response.streaming:
            # `request_finished` will be sent on another thread, so it cannot release this one's connection.
            close_old_connections()
        else:
            response.close()
        return response


def _start_message(response: Any) -> dict[str, Any]:
    cookies = [("Set-Cookie", cookie.OutputString()) for cookie in response.cookies.values()]
    headers = [
        (name.encode("ascii"), value.encode("latin-1")) for name, value in (*response.items(), *cookies)
    ]
    return {"type": "http.response.start", "status": response.status_code, "headers": headers}


async def _stream(response: Any, has_body: bool, receive: Any, send: Any) -> None:
    """Send a streaming response until it ends or the client disconnects, and then close it.

    Each stream gets a thread of its own. A slow download therefore holds none of the handler's threads, and
    its iterator uses one database connection throughout. If the iterator raises an exception, the last
    message is never sent, and the server drops the connection.

    As in stock Django, the iterator runs after the middleware has returned, so the agency's time zone is not
    active in it.
    """

    async def send_all() -> None:
        await send(_start_message(response))
        if has_body:
            async with aclosing(_chunks(response)) as chunks:
                async for chunk in chunks:
                    await send({"type": "http.response.body", "body": chunk, "more_body": True})
                    # An async iterator that never waits would otherwise hold the event loop.
                    await asyncio.sleep(0)
        await send({"type": "http.response.body"})

    def close() -> None:
        try:
            response.close()
        finally:
            connections.close_all()

    async with ThreadSensitiveContext():
        # The request's body has been read, so the only message left to receive is a disconnect.
        sending, disconnect = asyncio.create_task(send_all()), asyncio.ensure_future(receive())
        try:
            await asyncio.wait([sending, disconnect], return_when=asyncio.FIRST_COMPLETED)
        finally:
            sending.cancel()
            disconnect.cancel()
            await asyncio.wait([sending, disconnect])
            await sync_to_async(close)()
        if not sending.cancelled() and (error := sending.exception()):
            # Daphne logs the exception's message, and the original one may contain a caller's details.
            failure = RuntimeError(f"A streamed response failed with {logs.cause_of(error)}")
            raise failure.with_traceback(error.__traceback__) from None


async def _chunks(response: Any) -> AsyncGenerator[bytes, None]:
    """Yield one chunk at a time. Django's own `aiter(response)` reads a whole sync iterator into memory."""
    if isinstance(response, FileResponse):
        response.block_size = _FILE_CHUNK_BYTES
    if response.is_async:
        try:
            async for chunk in response.streaming_content:
                yield chunk
        finally:
            # `response.close()` closes a sync generator, but not an async one.
            if hasattr(response._iterator, "aclose"):
                await response._iterator.aclose()
    else:
        chunks = iter(response)
        read = sync_to_async(lambda: next(chunks, None))
        while (chunk := await read()) is not None:
            yield chunk
