"""The ASGI application: Django for HTTP, the live feed for sockets."""

import os
from pathlib import Path
from typing import Any

import django
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatchfallback.settings")
django.setup(set_prefix=False)

# These import models, so they follow Django's start-up.
import django_htmx  # noqa: E402
import fontpkg  # noqa: E402
from channels.auth import AuthMiddlewareStack  # noqa: E402
from servestatic import ServeStaticASGI  # noqa: E402

from dispatchfallback.core.live.consumer import FeedConsumer  # noqa: E402
from dispatchfallback.core.live.hub import hub  # noqa: E402
from dispatchfallback.handler import Handler  # noqa: E402

_sockets: Any = AuthMiddlewareStack(FeedConsumer.as_asgi())
# Served from where they are installed, and revalidated each time, so an upgrade needs no extra step.
_http: Any = ServeStaticASGI(Handler(), max_age=0, allow_all_origins=False)
for _folder in (settings.ASSETS, Path(django_htmx.__file__).parent):
    _http.add_files(_folder / "static", prefix=settings.STATIC_URL)
_http.add_files(Path(fontpkg.path("IBM Plex Sans")).parent, prefix=f"{settings.STATIC_URL}fonts/")


async def application(scope: Any, receive: Any, send: Any) -> None:
    # Daphne has no start-up event. A process with no sockets needs the hub too, to ring the others.
    hub.start()
    await (_sockets if scope["type"] == "websocket" else _http)(scope, receive, send)
