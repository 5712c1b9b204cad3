"""Who may reach the cards of an outage or a drill that has ended. A relay unit works only the present."""

from django.core.exceptions import PermissionDenied

from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission
from outages.models import Outage


def refusal(outage: Outage) -> str:
    who = "a dispatcher, a watch commander or a supervisor"
    return f"{outage} has ended. Only {who} can open or change its cards."


def is_closed_to(user: User, outage: Outage) -> bool:
    return not (outage.is_open or user.may(Permission.PAST_CARDS))


def require_access(user: User, outage: Outage) -> None:
    """Raise `PermissionDenied`, which becomes a 403, unless the user may read this outage's cards."""
    if is_closed_to(user, outage):
        raise PermissionDenied(refusal(outage))
