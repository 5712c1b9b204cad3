"""The WebSocket at /ws/FEED/?after=SEQ, through which a screen receives the live feed."""

import asyncio
import re
import time
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.http.request import split_domain_port, validate_host

from dispatchfallback.core import hooks, limits, tokens
from dispatchfallback.core.live.hub import hub
from dispatchfallback.core.live.screens import Screen
from dispatchfallback.core.models import User

DIRECT_WRITE = "dispatchfallback.write"
DROPPED, TOO_MANY = 4000, 4429


class FeedConsumer(AsyncWebsocketConsumer):
    # No channel layer has this name, so a socket gets no channel of its own. The hub listens for them all.
    channel_layer_alias = "none"
    screen: Screen | None = None

    async def connect(self) -> None:
        path = re.fullmatch(r"/ws/([\w-]+)/", self.scope["path"])
        feed = hooks.feeds.get(path[1]) if path else None
        query = dict(parse_qsl(self.scope["query_string"].decode("latin-1")))
        user, session_key, token = await self._identify()
        # A browser's tabs share one session. A page that the previous user left open must not reconnect as
        # the person who is signed in now.
        is_same_user = user is not None and query.get("user", user.username) == user.username
        if feed is None or user is None or not is_same_user or not user.may(feed.permission):
            await self.close()
            return
        after = query.get("after", "")
        await self.accept()
        if sum(screen.user.pk == user.pk for screen in hub.screens) >= limits.MAX_SOCKETS:
            await self.close(TOO_MANY, f"One account may open up to {limits.MAX_SOCKETS} sockets.")
            return
        self.screen = Screen(
            feed=feed,
            audience=feed.audience(user),
            user=user,
            session_key=session_key,
            token=token,
            write=dict(self.scope).get(DIRECT_WRITE),  # type: ignore[arg-type]
            seq=int(after) if re.fullmatch(r"[0-9]{1,18}", after) else None,
            heard=time.monotonic(),
        )
        self._writer = asyncio.create_task(self._write(self.screen))
        hub.join(self.screen)

    async def _identify(self) -> tuple[User | None, str | None, int | None]:
        """Return the user, their session key and their API token's id. Any of these can be None."""
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in self.scope["headers"]}
        if "authorization" in headers:
            token = await database_sync_to_async(tokens.find)(headers["authorization"])
            return (token.user, None, token.pk) if token else (None, None, None)
        scope: Any = self.scope
        if not (scope["user"].is_authenticated and _is_same_origin(headers)):
            return None, None, None
        return scope["user"], scope["session"].session_key, None

    async def _write(self, screen: Screen) -> None:
        while (frame := await screen.outbox.get()) is not None:
            await self.send(frame)
        await self.close(DROPPED)

    async def dispatch(self, message: Any) -> None:
        # Handle heartbeats here, because Channels would pass each through a thread that all consumers share.
        if message["type"] != "websocket.receive":
            await super().dispatch(message)
        elif self.screen:
            self.screen.heard = time.monotonic()

    async def disconnect(self, code: int) -> None:
        if self.screen:
            hub.drop(self.screen)
            self._writer.cancel()


def _is_same_origin(headers: dict[str, str]) -> bool:
    """Return whether the socket was opened by one of this server's own pages.

    A browser can send the session cookie whichever site opens the socket, but the Origin header reliably
    names that site.
    """
    host = headers.get("host", "").lower()
    if not validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS):
        return False
    return "origin" not in headers or urlsplit(headers["origin"]).netloc.lower() == host
