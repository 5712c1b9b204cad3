"""First-time setup, which creates the agency and its first account."""

from django.utils.crypto import salted_hmac

from dispatchfallback.core import administration, journal
from dispatchfallback.core.actions import Actor, Conflict
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Role


def setup_code() -> str:
    """Return the secret part of the setup link. It comes from the secret key, so it survives a restart."""
    return salted_hmac("dispatchfallback.setup", "link", algorithm="sha256").hexdigest()[:32]


def set_up(*, agency: Agency, username: str, password: str) -> User:
    """Save the agency, and return its first account, which has every role."""
    user = User(username=username, roles=list(Role.values))
    user.set_password(password)
    with journal.writing():
        if existing := Agency.if_set_up():
            raise Conflict({"__all__": [f"Setup has already been done for {existing.name}."]})
        administration.save_agency(agency=agency, actor=Actor(username))
        administration.save_account(user=user, actor=Actor(username))
    return user
