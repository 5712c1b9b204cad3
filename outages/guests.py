"""One-time codes, and the accounts that they make, which last until the outage ends."""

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

# Without the letters that are taken for digits. Twelve of these are 60 bits.
ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
# For a sealed code that is used when no outage is open, and none follows.
IDLE_STAY = timedelta(hours=12)


def roles_to_give(issuer: User) -> list[Role]:
    """Nobody can let in someone with more authority than their own."""
    senior = [
        role for role in (Role.COMMANDER, Role.SUPERVISOR) if {role, Role.ADMINISTRATOR} & {*issuer.roles}
    ]
    return [Role.DISPATCHER, Role.RELAY, *senior, Role.VIEWER]


def digest_of(typed: str) -> str:
    plain = re.sub(r"[^0-9A-Z]", "", typed.upper().translate(str.maketrans("OIL", "011")))
    # Slow, and with no secret key, so that sealed codes still work after a restore elsewhere.
    return hashlib.pbkdf2_hmac("sha256", plain.encode(), b"dispatchfallback code", 20_000).hex()


def unspent() -> QuerySet[AccessCode]:
    return AccessCode.objects.filter(Q(outage=None) | Q(outage__ended=None), is_spent=False)


def issue(*, role: str, actor: Actor, name: str = "", count: int = 1) -> list[tuple[AccessCode, str]]:
    """With a name it is for the open outage. Without, it is sealed, and good until it is used."""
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
    """The password is the guest's own choice, to renew the sign-in with or use on another screen."""
    digest, user = digest_of(typed), User(guest_since=clock.now())
    refusal = Forbidden({"code": ["That code is not right, or has been used, revoked or has lapsed."]})
    code = unspent().filter(digest=digest).first()
    if code is None:
        raise refusal
    if not (code.name or name):
        raise Forbidden({"name": ["A sealed code needs your name, for the record."]})
    user.name, user.roles = code.name or name, [code.role]
    user.username = User.normalize_username(f"{slugify(user.name)[:30] or 'guest'}.{code.pk}")
    while User.objects.filter(username=user.username).exists():
        user.username += "x"
    user.set_password(password)

    def apply(action: Action) -> Outcome:
        if not unspent().filter(pk=code.pk).update(is_spent=True, name=user.name):
            raise refusal
        user.save()
        return Outcome(changes=[Change(what="roles", was=None, value=user.roles)])

    record(Action(type="code.use", actor=Actor(user.username), sent={"code": code.pk}), apply)
    return user


def present() -> QuerySet[User]:
    return User.objects.filter(is_active=True, guest_since__isnull=False)


def dismiss(guests: QuerySet[User], outcome: Outcome) -> Outcome:
    outcome.changes += [Change(what="guest", was=guest.username, value=None) for guest in guests]
    guests.update(is_active=False)
    return outcome


def dismiss_now(guests: QuerySet[User], *, actor: Actor) -> None:
    """As an action of its own."""
    record(Action(type="guest.dismiss", actor=actor), lambda _: dismiss(guests, Outcome()))


def dismiss_the_idle() -> None:
    lapsed = present().filter(guest_since__lt=clock.now() - IDLE_STAY)
    if lapsed.exists() and queries.open_outage() is None:
        dismiss_now(lapsed, actor=SERVER)
