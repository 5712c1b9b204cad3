from typing import Any

from django.http import HttpRequest

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission


def page(request: HttpRequest) -> dict[str, Any]:
    """What the frame around every page needs."""
    user = request.user
    return {
        "agency": Agency.objects.first(),
        "me": str(Actor(user.username, request.session.get("position", "")))
        if isinstance(user, User)
        else "",
        "now": clock.now(),
        "may": {each.name.lower(): isinstance(user, User) and user.may(each) for each in Permission},
    }
