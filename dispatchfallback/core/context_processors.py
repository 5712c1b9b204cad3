from typing import Any

from django.http import HttpRequest
from django.http.request import split_domain_port

from dispatchfallback.core import clock, version
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.signing_in import shifts
from dispatchfallback.hosts import is_loopback


def page(request: HttpRequest) -> dict[str, Any]:
    """Return the template variables that the header and frame of every page need."""
    user = request.user
    return {
        "agency": Agency.if_set_up(),
        "me": str(Actor(user.username, request.session.get("position", "")))
        if isinstance(user, User)
        else "",
        "now": clock.now(),
        "shift": shifts.seconds_left(request),
        "is_unencrypted": not request.is_secure()
        and not is_loopback(split_domain_port(request.get_host())[0]),
        "locks": bool(request.resolver_match and getattr(request.resolver_match.func, "locks", False)),
        "version": version.current(),
        "may": {
            permission.name.lower(): isinstance(user, User) and user.may(permission)
            for permission in Permission
        },
    }
