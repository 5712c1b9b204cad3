"""The socket at /ws/FEED/?after=SEQ."""

import asyncio
import re
import time
from typing import Any
from urllib.parse import parse_qs, urlsplit

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.http.request import split_domain_port, validate_host

from dispatchfallback.core import tokens
from dispatchfallback.core.live.feeds import FEEDS
from dispatchfallback.core.live.hub import hub
from dispatchfallback.core.live.screens import Screen
from dispatchfallback.core.models import User

DROPPED = 4000


class FeedConsumer(AsyncWebsocketConsumer):
    # No layer has this name, so the socket gets no channel of its own: the hub subscribes for all.
    channel_layer_alias = "none"
    screen: Screen | None = None

    async def connect(self) -> None:
        path = re.fullmatch(r"/ws/([\w-]+)/", self.scope["path"])
        feed = FEEDS.get(path[1]) if path else None
        user, session_key = await self._identify()
        if feed is None or user is None or not user.may(feed.permission):
            await self.close()
            return
        after = parse_qs(self.scope["query_string"].decode("latin-1")).get("after", [""])[0]
        await self.accept()
        self.screen = Screen(
            feed=feed,
            audience=feed.audience(user),
            user=user,
            session_key=session_key,
            seq=int(after) if re.fullmatch(r"[0-9]{1,18}", after) else None,
            heard=time.monotonic(),
        )
        self._writer = asyncio.create_task(self._write(self.screen))
        hub.join(self.screen)

    async def _identify(self) -> tuple[User | None, str | None]:
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in self.scope["headers"]}
        if "authorization" in headers:
            return await database_sync_to_async(tokens.user_for)(headers["authorization"]), None
        scope: Any = self.scope
        if not (scope["user"].is_authenticated and _is_our_own_page(headers)):
            return None, None
        return scope["user"], scope["session"].session_key

    async def _write(self, screen: Screen) -> None:
        while (frame := await screen.outbox.get()) is not None:
            await self.send(frame)
        await self.close(DROPPED)

    async def dispatch(self, message: Any) -> None:
        # Channels would take every heartbeat through the one thread that all consumers share.
        if message["type"] != "websocket.receive":
            await super().dispatch(message)
        elif self.screen:
            self.screen.heard = time.monotonic()

    async def disconnect(self, code: int) -> None:
        if self.screen:
            hub.drop(self.screen)
            self._writer.cancel()


def _is_our_own_page(headers: dict[str, str]) -> bool:
    """Browsers send our cookie for any site's socket, but say truthfully which site opened it."""
    host = headers.get("host", "").lower()
    if not validate_host(split_domain_port(host)[0], settings.ALLOWED_HOSTS):
        return False
    return "origin" not in headers or urlsplit(headers["origin"]).netloc.lower() == host
