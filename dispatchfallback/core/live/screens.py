"""A connected screen, and whether it may still watch."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from django.contrib.sessions.models import Session

from dispatchfallback.core import clock
from dispatchfallback.core.live.feeds import Audience, Feed
from dispatchfallback.core.models import ApiToken, User

MOST_UNSENT_FRAMES = 100


@dataclass(eq=False, kw_only=True)
class Screen:
    feed: Feed
    audience: Audience
    user: User
    session_key: str | None
    """None for a token client, which need not answer heartbeats."""
    token: int | None = None
    seq: int | None
    heard: float
    greeted: bool = False
    write: Callable[[str], bool] | None = None
    """If the server offers it: sends a frame at once, or says that the socket is too far behind."""
    outbox: asyncio.Queue[str | None] = field(default_factory=asyncio.Queue)
    """Frames to send. None means: close the socket."""


def no_longer_allowed(screens: Sequence[Screen]) -> list[Screen]:
    """Those whose sign-in or token has ended, or whose user has been changed, since they connected."""
    users = User.objects.in_bulk({screen.user.pk for screen in screens})
    sessions = Session.objects.filter(
        session_key__in={screen.session_key for screen in screens}, expire_date__gt=clock.now()
    )
    current = {None, *sessions.values_list("session_key", flat=True)}
    revoked = set(ApiToken.objects.filter(is_revoked=True).values_list("pk", flat=True))

    def allowed(screen: Screen) -> bool:
        then, now = screen.user, users[screen.user.pk]
        unchanged = (now.roles, now.password) == (then.roles, then.password)
        return now.is_active and unchanged and screen.session_key in current and screen.token not in revoked

    return [screen for screen in screens if not allowed(screen)]
