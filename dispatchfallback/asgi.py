"""The ASGI application: Django for HTTP, the live feed for sockets."""

import os
from typing import Any

from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatchfallback.settings")
_http = get_asgi_application()

# These import models, so they follow Django's start-up.
from channels.auth import AuthMiddlewareStack  # noqa: E402

from dispatchfallback.core.live.consumer import FeedConsumer  # noqa: E402
from dispatchfallback.core.live.hub import hub  # noqa: E402

_sockets: Any = AuthMiddlewareStack(FeedConsumer.as_asgi())


async def application(scope: Any, receive: Any, send: Any) -> None:
    # Daphne has no start-up event. A process with no sockets needs the hub too, to ring the others.
    hub.start()
    await (_sockets if scope["type"] == "websocket" else _http)(scope, receive, send)
