"""User accounts as a list. A file may set passwords, but they never appear in an export or in the journal."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password

from dispatchfallback.core import administration
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.lists.columns import Column, Words, YesNo
from dispatchfallback.core.lists.kinds import Change, ListKind, Values
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Permission, Role
from dispatchfallback.core.tables import UnreadableFile, column_key

_ROLES = {column_key(name): role for role in Role for name in (role.value, role.label)}
_ROLES |= {"admin": Role.ADMINISTRATOR, "dispatch": Role.DISPATCHER, "calltaker": Role.DISPATCHER}


class UserName(forms.CharField):
    def to_python(self, value: Any) -> str:
        return str(User._meta.get_field("username").clean(User.normalize_username(value), None))


class Roles(forms.Field):
    def to_python(self, value: Any) -> list[str]:
        roles = set()
        for piece in re.split(r"[,;/|+&\n]| and ", value or ""):
            for word in [piece] if column_key(piece) in _ROLES else piece.split():
                if column_key(word) not in _ROLES:
                    raise forms.ValidationError(
                        f"“{piece.strip()}” is not a role. Use {', '.join(Role.values)}."
                    )
                roles.add(_ROLES[column_key(word)])
        return [role.value for role in Role if role in roles]


class People(ListKind):
    name, label = "users", "People"
    about = "Who may sign in, and in which roles."
    model = User
    columns = (
        Column("username", UserName(label="User name"), "user, login, user id, account, badge, badge number"),
        Column("name", Words("Full name", 100), "full name, display name, employee name"),
        Column("roles", Roles(label="Roles"), "role, access, group"),
        Column("active", YesNo("May sign in", default=True), "is active, enabled"),
    )
    parts = (
        Column("password", forms.CharField(label="Password", required=False, validators=[validate_password])),
    )
    read_permission = permission = Permission.ADMINISTER
    editor = "people"
    rows_per_action = 1

    def rows(self, **filters: Any) -> dict[str, Values]:
        rows = [
            {"username": user.username, "name": user.name, "roles": user.roles, "active": user.is_active}
            for user in User.objects.filter(**filters)
        ]
        return {self.key_of(row): row for row in rows}

    def combine(self, values: Values) -> Values:
        # A file can set only a person's first password. Loading an old file must not undo a password change.
        password = values.pop("password", "")
        user = User.objects.filter(username=values["username"]).first() if password else None
        return values | (
            {"password": password} if password and not (user and user.has_usable_password()) else {}
        )

    def advice(self, changes: Sequence[Change]) -> list[str]:
        after = self.rows() | {change.key: change.values for change in changes if change.values}
        if not any(map(_is_active_administrator, after.values())):
            raise UnreadableFile("This would leave no administrator who may sign in. Give someone that role.")
        promoted = [
            change.values["username"]
            for change in changes
            if change.was
            and change.values
            and Role.ADMINISTRATOR in {*change.values["roles"]} - {*change.was["roles"]}
        ]
        if guest := User.objects.filter(username__in=promoted, guest_since__isnull=False).first():
            raise UnreadableFile(f"{guest.username}: {administration.GUEST_ADMINISTRATOR}")
        without_password = sum(
            change.was is None and "password" not in (change.values or {}) for change in changes
        )
        text = f"New people with no password: {without_password}. Set their passwords under People."
        return [text] if without_password else []

    def prepare(self, changes: list[Change]) -> None:
        # Save administrators first, so that the agency has at least one after every step.
        changes.sort(key=lambda change: not _is_active_administrator(change.values))
        for change in changes:
            if change.values and "password" in change.values:
                change.values["password"] = make_password(change.values["password"])

    def save(self, changes: Sequence[Change], actor: Actor) -> None:
        for values in filter(None, (change.values for change in changes)):
            user = User.objects.filter(username=values["username"]).first()
            user = user or User(username=values["username"], password=make_password(None))
            user.name, user.roles, user.is_active = values["name"], values["roles"], values["active"]
            user.password = values.get("password", user.password)
            administration.save_account(user=user, actor=actor)


def _is_active_administrator(row: Values | None) -> bool:
    return bool(row and row["active"] and Role.ADMINISTRATOR in row["roles"])
