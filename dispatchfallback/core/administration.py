"""Changes to accounts and to the agency's settings. No password or password hash goes into the journal."""

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import Action, Actor, Conflict, Forbidden, Outcome, record
from dispatchfallback.core.changes import Change
from dispatchfallback.core.live.feeds import REDRAW
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission, Role

GUEST_ADMINISTRATOR = (
    "An account that came from a one-time code cannot be an administrator. Add a regular account for this "
    "person instead."
)


def save_account(*, user: User, actor: Actor) -> None:
    """Save a new or changed account, unless that would leave the agency with no administrator."""

    def apply(action: Action) -> Outcome:
        if User.objects.filter(username=user.username).exclude(pk=user.pk).exists():
            raise Conflict({"username": ["Someone already has this user name."]})
        before = User.objects.filter(pk=user.pk).first()
        # Checking a password takes a while. Saving the account as it was read before that would enable it
        # again, if its access had ended meanwhile.
        if before and not before.is_active and actor.username == user.username:
            raise Forbidden({"username": ["Your access has ended."]})
        if before and user.is_guest and Role.ADMINISTRATOR in {*user.roles} - {*before.roles}:
            raise Conflict({"roles": [GUEST_ADMINISTRATOR]})
        changes = differences(before, user, ("username", "name", "roles", "is_active"))
        if before is None or before.password != user.password:
            changes.append(Change(what="password", was=None, value=None))
        if (before.authenticator if before else "") != user.authenticator:
            changes.append(
                Change(what="authenticator", was=not user.authenticator, value=bool(user.authenticator))
            )
        user.save()
        was_administrator = before is not None and before.may(Permission.ADMINISTER)
        if was_administrator and not any(other.may(Permission.ADMINISTER) for other in User.objects.all()):
            raise Conflict({"roles": ["This is the only administrator. Give someone else that role first."]})
        outcome = Outcome(changes=changes)
        if before and before.is_active and not user.is_active:
            for on_disabled in hooks.account_disabled.values():
                on_disabled(user, outcome)
        return outcome

    record(Action(type="account.save", actor=actor, sent={"username": user.username}), apply)


def unlock_account(*, user: User, actor: Actor) -> None:
    """Unlock an account that was locked by failed sign-ins."""

    def apply(action: Action) -> Outcome:
        User.objects.filter(pk=user.pk).update(failures=0, locked_until=None)
        return Outcome()

    record(Action(type="account.release", actor=actor, sent={"username": user.username}), apply)


def save_agency(*, agency: Agency, actor: Actor) -> None:
    def apply(action: Action) -> Outcome:
        fields = ("name", "timezone", "date_order", "paper", "site_prefix")
        changes = differences(Agency.if_set_up(), agency, fields)
        agency.save()
        return Outcome(changes=changes, subjects={REDRAW})

    record(Action(type="agency.save", actor=actor), apply)


def differences(before: object, after: object, fields: tuple[str, ...]) -> list[Change]:
    """Return a journal change for each field that differs. `before` is None for a new object."""
    pairs = ((name, getattr(before, name, None), getattr(after, name)) for name in fields)
    return [Change(what=name, was=was, value=value) for name, was, value in pairs if was != value]
