"""The roles, and what each role is allowed to do."""

from collections.abc import Collection
from enum import Enum

from django.db import models


class Role(models.TextChoices):
    DISPATCHER = "dispatcher", "Dispatcher"
    RELAY = "relay", "Relay unit"
    COMMANDER = "commander", "Watch commander"
    SUPERVISOR = "supervisor", "Supervisor"
    ADMINISTRATOR = "administrator", "Administrator"
    VIEWER = "viewer", "Viewer"


class Permission(Enum):
    """Each value completes the sentence "Your account is not allowed to …"."""

    WATCH_BOARD = "watch the board"
    WORK_CARDS = "open or change cards"
    PAST_CARDS = "open or change the cards of an outage that has ended"
    EXPORT = "export cards or read the journal"
    CATCH_UP = "enter cards into CAD"
    REVIEW = "review past outages"
    RECOMMEND = "file a recommendation"
    SIGN_OFF = "sign off an after-action report or write its account"
    COMMAND = "declare or end a failure, an outage or a drill"
    ADMIT = "issue one-time codes or unlock accounts"
    AUDIT = "read the access log"
    READ_LISTS = "read the agency's lists"
    MANAGE_LISTS = "load files or change the agency's lists"
    ADMINISTER = "change accounts, procedures or the agency's settings"

    @property
    def roles(self) -> tuple[Role, ...]:
        return _GRANTS[self]

    def is_held_by(self, roles: Collection[str]) -> bool:
        return any(role in roles for role in self.roles)

    @property
    def refusal(self) -> str:
        """The error message for someone who does not have this permission."""
        roles = ", ".join(role.label.lower() for role in self.roles)
        return f"Your account is not allowed to {self.value}. You need one of these roles: {roles}."


_GRANTS = {
    Permission.WATCH_BOARD: tuple(Role),
    Permission.WORK_CARDS: (Role.DISPATCHER, Role.RELAY, Role.COMMANDER, Role.SUPERVISOR),
    Permission.PAST_CARDS: (Role.DISPATCHER, Role.COMMANDER, Role.SUPERVISOR),
    Permission.EXPORT: (Role.DISPATCHER, Role.COMMANDER, Role.SUPERVISOR),
    Permission.CATCH_UP: (Role.DISPATCHER, Role.COMMANDER, Role.SUPERVISOR),
    Permission.REVIEW: (Role.COMMANDER, Role.SUPERVISOR),
    Permission.RECOMMEND: (Role.RELAY, Role.COMMANDER, Role.SUPERVISOR),
    Permission.SIGN_OFF: (Role.SUPERVISOR,),
    Permission.COMMAND: (Role.COMMANDER, Role.SUPERVISOR),
    Permission.ADMIT: (Role.COMMANDER, Role.SUPERVISOR, Role.ADMINISTRATOR),
    Permission.AUDIT: (Role.SUPERVISOR, Role.ADMINISTRATOR),
    Permission.READ_LISTS: tuple(role for role in Role if role != Role.VIEWER),
    Permission.MANAGE_LISTS: (Role.COMMANDER, Role.SUPERVISOR, Role.ADMINISTRATOR),
    Permission.ADMINISTER: (Role.ADMINISTRATOR,),
}
