"""One-time codes, and the guest accounts that they create. A guest account lasts until the outage ends."""

import hashlib
import re
import secrets
from datetime import timedelta

from django.db.models import Q, QuerySet
from django.utils.text import slugify

from dispatchfallback.core import clock
from dispatchfallback.core.actions import SERVER, Action, Actor, Conflict, Forbidden, Outcome, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Role
from outages import queries
from outages.models import AccessCode

# This leaves out the letters that look like digits. A code of twelve characters has 60 bits.
ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
# How long a guest keeps access if they use a sealed code while no outage is open, and no outage follows.
IDLE_ACCESS_LIMIT = timedelta(hours=12)


def grantable_roles(issuer: User) -> list[Role]:
    """Return the roles that this user can issue codes for. Nobody can grant more authority than they have."""
    senior = [
        role for role in (Role.COMMANDER, Role.SUPERVISOR) if {role, Role.ADMINISTRATOR} & {*issuer.roles}
    ]
    return [Role.DISPATCHER, Role.RELAY, *senior, Role.VIEWER]


def digest_of(typed: str) -> str:
    """Hash a code, ignoring case and punctuation, and reading O as 0 and I or L as 1."""
    plain = re.sub(r"[^0-9A-Z]", "", typed.upper().translate(str.maketrans("OIL", "011")))
    # The hash is slow, and uses no secret key so that sealed codes work after a restore on another server.
    return hashlib.pbkdf2_hmac("sha256", plain.encode(), b"dispatchfallback code", 20_000).hex()


def usable_codes() -> QuerySet[AccessCode]:
    """Return the codes that can still be used."""
    return AccessCode.objects.filter(Q(outage=None) | Q(outage__ended=None), is_spent=False)


def issue(*, role: str, actor: Actor, name: str = "", count: int = 1) -> list[tuple[AccessCode, str]]:
    """Create codes, and return each with its text, which is never stored.

    A code with a name is valid only for the open outage. A code without a name is a sealed code, which is
    valid until it is used or revoked.
    """
    texts = [
        "-".join("".join(secrets.choice(ALPHABET) for _ in range(4)) for _ in range(3)) for _ in range(count)
    ]
    codes = [
        AccessCode(digest=digest_of(text), role=role, name=name, issued_by=actor.username) for text in texts
    ]

    def apply(action: Action) -> Outcome:
        outage = queries.open_outage() if name else None
        if name and outage is None:
            raise Conflict({"name": ["No outage is open. Declare the failure first, or use a sealed code."]})
        for code in codes:
            code.outage, code.issued = outage, action.now
            code.save()
        return Outcome(changes=[Change(what="code", was=None, value=str(code)) for code in codes])

    record(Action(type="code.issue", actor=actor, sent={"role": role, "name": name}), apply)
    return list(zip(codes, texts, strict=True))


def revoke(codes: QuerySet[AccessCode], *, actor: Actor) -> None:
    def apply(action: Action) -> Outcome:
        changes = [Change(what="code", was=str(code), value=None) for code in codes]
        codes.update(is_spent=True)
        return Outcome(changes=changes)

    record(Action(type="code.revoke", actor=actor), apply)


def redeem(typed: str, *, name: str, password: str) -> User:
    """Use a code to create a guest account. The guest picks a password, to sign in again or elsewhere."""
    digest, user = digest_of(typed), User(guest_since=clock.now())
    refusal = Forbidden({"code": ["That code is incorrect, already used, revoked or expired."]})
    code = usable_codes().filter(digest=digest).first()
    if code is None:
        raise refusal
    if not (code.name or name):
        raise Forbidden({"name": ["Enter your name. A sealed code requires it for the record."]})
    user.name, user.roles = code.name or name, [code.role]
    user.username = User.normalize_username(f"{slugify(user.name)[:30] or 'guest'}.{code.pk}")
    while User.objects.filter(username=user.username).exists():
        user.username += "x"
    user.set_password(password)

    def apply(action: Action) -> Outcome:
        if not usable_codes().filter(pk=code.pk).update(is_spent=True, name=user.name):
            raise refusal
        user.save()
        return Outcome(changes=[Change(what="roles", was=None, value=user.roles)])

    record(Action(type="code.use", actor=Actor(user.username), sent={"code": code.pk}), apply)
    return user


def active_guests() -> QuerySet[User]:
    """Return the guests who currently have access."""
    return User.objects.filter(is_active=True, guest_since__isnull=False)


def dismiss(guests: QuerySet[User], outcome: Outcome) -> Outcome:
    """End these guests' access, as part of an action that is already running."""
    outcome.changes += [Change(what="guest", was=guest.username, value=None) for guest in guests]
    guests.update(is_active=False)
    return outcome


def dismiss_now(guests: QuerySet[User], *, actor: Actor) -> None:
    """End these guests' access in a separate action."""
    record(Action(type="guest.dismiss", actor=actor), lambda _: dismiss(guests, Outcome()))


def dismiss_idle_guests() -> None:
    """If no outage is open, end the access of guests who have had it for longer than `IDLE_ACCESS_LIMIT`."""
    expired = active_guests().filter(guest_since__lt=clock.now() - IDLE_ACCESS_LIMIT)
    if expired.exists() and queries.open_outage() is None:
        dismiss_now(expired, actor=SERVER)
