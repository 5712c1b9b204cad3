"""A screen that is connected to the live feed, and the check that its user may still watch it."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from django.contrib.sessions.models import Session

from dispatchfallback.core import clock
from dispatchfallback.core.live.feeds import Audience, Feed
from dispatchfallback.core.models import ApiToken, User

MAX_UNSENT_FRAMES = 100


@dataclass(eq=False, kw_only=True)
class Screen:
    feed: Feed
    audience: Audience
    user: User
    session_key: str | None
    """This is None for a client that uses an API token. Such a client does not have to answer heartbeats."""
    token: int | None = None
    seq: int | None
    """The last journal entry that the screen shows, if known."""
    heard: float
    """When the client last sent a message, by `time.monotonic()`."""
    greeted: bool = False
    """Whether the screen has been sent its first frame."""
    write: Callable[[str], bool] | None = None
    """Sends a frame directly, if the server supports that. Returns False if the socket is too far behind."""
    outbox: asyncio.Queue[str | None] = field(default_factory=asyncio.Queue)
    """The frames waiting to be sent. A None in the queue closes the socket."""


def no_longer_allowed(screens: Sequence[Screen]) -> list[Screen]:
    """Return the screens whose session or token has ended, or whose account has changed, since connecting."""
    users = User.objects.in_bulk({screen.user.pk for screen in screens})
    sessions = Session.objects.filter(
        session_key__in={screen.session_key for screen in screens}, expire_date__gt=clock.now()
    )
    live_sessions = {None, *sessions.values_list("session_key", flat=True)}
    revoked = set(ApiToken.objects.filter(is_revoked=True).values_list("pk", flat=True))

    def allowed(screen: Screen) -> bool:
        at_connect, latest = screen.user, users[screen.user.pk]
        unchanged = (latest.roles, latest.password) == (at_connect.roles, at_connect.password)
        return (
            latest.is_active
            and unchanged
            and screen.session_key in live_sessions
            and screen.token not in revoked
        )

    return [screen for screen in screens if not allowed(screen)]
