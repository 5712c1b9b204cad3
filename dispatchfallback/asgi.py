"""The ASGI application: Django serves HTTP, and the live feed serves WebSockets."""

import os
from pathlib import Path
from typing import Any

import django
from django.conf import settings

from dispatchfallback import reloading

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatchfallback.settings")
django.setup(set_prefix=False)

# These import models, so they must come after Django's setup.
import django_htmx  # noqa: E402
import fontpkg  # noqa: E402
from channels.auth import AuthMiddlewareStack  # noqa: E402
from servestatic import ServeStaticASGI  # noqa: E402

from dispatchfallback.core.live.consumer import FeedConsumer  # noqa: E402
from dispatchfallback.core.live.hub import hub  # noqa: E402
from dispatchfallback.handler import Handler  # noqa: E402

_sockets: Any = AuthMiddlewareStack(FeedConsumer.as_asgi())
# Static files are served from where they are installed, and browsers revalidate them each time. An upgrade
# therefore needs no `collectstatic`. With `serve --reload`, each request also looks on the disk again.
_http: Any = ServeStaticASGI(Handler(), max_age=0, allow_all_origins=False, autorefresh=reloading.is_active())
for _folder in (settings.ASSETS, Path(django_htmx.__file__).parent):
    _http.add_files(_folder / "static", prefix=settings.STATIC_URL)
_http.add_files(Path(fontpkg.path("IBM Plex Sans")).parent, prefix=f"{settings.STATIC_URL}fonts/")


async def application(scope: Any, receive: Any, send: Any) -> None:
    # Daphne has no startup event, so the first request starts the hub. Even a process with no WebSockets
    # needs the hub, to tell the other processes about its changes.
    hub.start()
    await (_sockets if scope["type"] == "websocket" else _http)(scope, receive, send)
