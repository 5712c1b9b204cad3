"""The socket at /ws/FEED/?after=SEQ."""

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
    # No layer has this name, so the socket gets no channel of its own: the hub subscribes for all.
    channel_layer_alias = "none"
    screen: Screen | None = None

    async def connect(self) -> None:
        path = re.fullmatch(r"/ws/([\w-]+)/", self.scope["path"])
        feed = hooks.feeds.get(path[1]) if path else None
        query = dict(parse_qsl(self.scope["query_string"].decode("latin-1")))
        user, session_key, token = await self._identify()
        # Tabs share one sign-in, and a page that was left open by someone else is not this person's.
        is_theirs = user is not None and query.get("user", user.username) == user.username
        if feed is None or user is None or not is_theirs or not user.may(feed.permission):
            await self.close()
            return
        after = query.get("after", "")
        await self.accept()
        if sum(screen.user.pk == user.pk for screen in hub.screens) >= limits.MOST_SOCKETS:
            await self.close(TOO_MANY, f"One account may hold {limits.MOST_SOCKETS} sockets.")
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
        """The user, with their sign-in's key or their token's id."""
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in self.scope["headers"]}
        if "authorization" in headers:
            token = await database_sync_to_async(tokens.find)(headers["authorization"])
            return (token.user, None, token.pk) if token else (None, None, None)
        scope: Any = self.scope
        if not (scope["user"].is_authenticated and _is_our_own_page(headers)):
            return None, None, None
        return scope["user"], scope["session"].session_key, None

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
