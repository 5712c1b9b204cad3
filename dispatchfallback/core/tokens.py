"""Issues, revokes and looks up API tokens."""

import hashlib
import secrets

from django.db.models import QuerySet

from dispatchfallback.core import prepared
from dispatchfallback.core.actions import Action, Actor, Outcome, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import ApiToken, User


def issue(*, user: User, actor: Actor) -> str:
    """Create a token and return its text, which is not stored and cannot be shown again."""
    token = "dfb_" + secrets.token_urlsafe(32)

    def apply(action: Action) -> Outcome:
        ApiToken.objects.create(user=user, digest=_digest(token), created=action.now)
        return Outcome()

    record(Action(type="token.issue", actor=actor, sent={"username": user.username}), apply)
    return token


def revoke(*, tokens: QuerySet[ApiToken], actor: Actor) -> int:
    """Revoke these tokens, and return how many of them were still active."""

    def apply(action: Action) -> Outcome:
        active = tokens.filter(is_revoked=False)
        changes = [Change(what="token", was=token.pk, value=None) for token in active]
        return Outcome(changes=changes, answer={"count": active.update(is_revoked=True)})

    return int(record(Action(type="token.revoke", actor=actor), apply)["count"])


def find(authorization: str) -> ApiToken | None:
    """Return the token in an Authorization header, if it is valid and its user is active."""
    scheme, _, text = authorization.strip().partition(" ")
    if scheme.lower() != "bearer":
        return None
    return prepared.first(_valid_token(_digest(text.strip())))


@prepared.query
def _valid_token(digest: str) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(digest=digest, is_revoked=False, user__is_active=True).select_related(
        "user"
    )


def _digest(token: str) -> str:
    # A token is 256 random bits, so a fast hash is enough.
    return hashlib.sha256(token.encode()).hexdigest()
