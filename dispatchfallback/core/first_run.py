"""Set-up: the agency and its first account, made once."""

from django.utils.crypto import salted_hmac

from dispatchfallback.core import administration, journal
from dispatchfallback.core.actions import Actor, Conflict
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Role


def setup_code() -> str:
    """The secret part of the set-up link. It follows from the secret key, so a restart keeps the link."""
    return salted_hmac("dispatchfallback.setup", "link", algorithm="sha256").hexdigest()[:32]


def set_up(*, agency: Agency, username: str, password: str) -> User:
    user = User(username=username, roles=list(Role.values))
    user.set_password(password)
    with journal.writing():
        if existing := Agency.if_set_up():
            raise Conflict({"__all__": [f"Set-up has been done already, for {existing.name}."]})
        administration.save_agency(agency=agency, actor=Actor(username))
        administration.save_account(user=user, actor=Actor(username))
    return user
