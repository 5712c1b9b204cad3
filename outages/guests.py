"""One-time codes, and the guest accounts that they create. A guest account lasts until the outage ends.

Access that a guest grants ends with the guest's own. Every way of ending it must therefore go through
`end_granted_access`.
"""

import hashlib
import re
import secrets
from collections.abc import Iterable
from datetime import timedelta

from django.db.models import Q, QuerySet
from django.utils.text import slugify

from dispatchfallback.core import clock
from dispatchfallback.core.actions import SERVER, Action, Actor, Conflict, Forbidden, Outcome, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.models import ApiToken, User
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
        role
        for role in (Role.COMMANDER, Role.SUPERVISOR)
        if {role, Role.ADMINISTRATOR} & {*issuer.held_roles}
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


def lasting_sealed_codes() -> QuerySet[AccessCode]:
    """Return the sealed codes that will still work at the next outage, which a guest's will not."""
    return usable_codes().filter(outage=None).exclude(issued_by__in=active_guests().values("username"))


def issue(*, role: str, actor: Actor, name: str = "", count: int = 1) -> list[tuple[AccessCode, str]]:
    """Create codes, and return each with its text, which is never stored.

    A code with a name is valid only for the open outage. A code without a name is a sealed code, which is
    valid until it is used or revoked. Either kind also ends with the access of a guest who issued it.
    """
    texts = [
        "-".join("".join(secrets.choice(ALPHABET) for _ in range(4)) for _ in range(3)) for _ in range(count)
    ]
    codes = [
        AccessCode(digest=digest_of(text), role=role, name=name, issued_by=actor.username) for text in texts
    ]

    def apply(action: Action) -> Outcome:
        # Hashing the codes takes a while, and the issuer's access may have ended meanwhile.
        if User.objects.filter(username=actor.username, is_active=False).exists():
            raise Forbidden({"role": ["Your own access has ended, so you cannot issue a code."]})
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
        if not usable_codes().filter(pk=code.pk).update(is_spent=True, name=user.name, used_by=user.username):
            raise refusal
        user.save()
        return Outcome(changes=[Change(what="roles", was=None, value=user.roles)])

    record(Action(type="code.use", actor=Actor(user.username), sent={"code": code.pk}), apply)
    return user


def active_guests() -> QuerySet[User]:
    """Return the guests who currently have access."""
    return User.objects.filter(is_active=True, guest_since__isnull=False)


def admitted_by(usernames: Iterable[str]) -> list[str]:
    """Return the user names of the guests whom these guests let in, directly or through other guests."""
    found: list[str] = []
    issuers = list(usernames)
    while issuers:
        used_by = AccessCode.objects.filter(issued_by__in=issuers).values("used_by")
        admitted = active_guests().filter(username__in=used_by).exclude(username__in=found)
        issuers = list(admitted.values_list("username", flat=True))
        found += issuers
    return found


def dismiss(guests: QuerySet[User], outcome: Outcome) -> Outcome:
    """End these guests' access, as part of an action that is already running."""
    usernames = list(guests.values_list("username", flat=True))
    _deactivate(usernames, outcome)
    end_granted_access(usernames, outcome)
    return outcome


def _deactivate(usernames: list[str], outcome: Outcome) -> None:
    outcome.changes += [Change(what="guest", was=username, value=None) for username in usernames]
    User.objects.filter(username__in=usernames).update(is_active=False)


def end_granted_access(usernames: list[str], outcome: Outcome) -> None:
    """Given guests whose access has just ended, end that of everyone whom they let in.

    The unused codes and the tokens of all of them are revoked, so that enabling one of the accounts again
    brings back nothing else.
    """
    admitted = admitted_by(usernames)
    _deactivate(admitted, outcome)
    everyone = [*usernames, *admitted]
    codes = AccessCode.objects.filter(issued_by__in=everyone, is_spent=False)
    tokens = ApiToken.objects.filter(user__username__in=everyone, is_revoked=False)
    outcome.changes += [Change(what="code", was=str(code), value=None) for code in codes]
    outcome.changes += [Change(what="token", was=token.pk, value=None) for token in tokens]
    codes.update(is_spent=True)
    tokens.update(is_revoked=True)


def after_account_disabled(user: User, outcome: Outcome) -> None:
    """The codes of a regular account stay valid, because they may be the ones in the manual dispatch kit."""
    if user.is_guest:
        end_granted_access([user.username], outcome)


def dismiss_now(guests: QuerySet[User], *, actor: Actor) -> None:
    """End these guests' access in a separate action."""
    record(Action(type="guest.dismiss", actor=actor), lambda _: dismiss(guests, Outcome()))


def dismiss_idle_guests() -> None:
    """If no outage is open, end the access of guests who have had it for longer than `IDLE_ACCESS_LIMIT`."""
    expired = active_guests().filter(guest_since__lt=clock.now() - IDLE_ACCESS_LIMIT)
    if expired.exists() and queries.open_outage() is None:
        dismiss_now(expired, actor=SERVER)
