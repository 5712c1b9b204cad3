"""API tokens."""

import hashlib
import secrets

from dispatchfallback.core.actions import Action, Actor, Outcome, record
from dispatchfallback.core.models import ApiToken, User


def issue(*, user: User, actor: Actor) -> str:
    token = "dfb_" + secrets.token_urlsafe(32)

    def apply(action: Action) -> Outcome:
        ApiToken.objects.create(user=user, digest=_digest(token), created=action.now)
        return Outcome()

    record(Action(type="token.issue", actor=actor, sent={"username": user.username}), apply)
    return token


def user_for(authorization: str) -> User | None:
    """The user whom an Authorization header stands for."""
    scheme, _, token = authorization.strip().partition(" ")
    if scheme.lower() != "bearer":
        return None
    return User.objects.filter(tokens__digest=_digest(token.strip()), is_active=True).first()


def _digest(token: str) -> str:
    # A token is 256 random bits, so a fast hash is enough.
    return hashlib.sha256(token.encode()).hexdigest()
