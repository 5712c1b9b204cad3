from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models

from dispatchfallback.core import clock
from dispatchfallback.core.roles import Permission, Role


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))


class User(AbstractBaseUser):
    username = models.CharField(
        "user name",
        max_length=60,
        unique=True,
        validators=[UnicodeUsernameValidator(message="Use only letters, digits and @ . + - _ (no spaces).")],
        error_messages={"unique": "Someone already has this user name."},
    )
    name = models.CharField("full name", max_length=100, blank=True)
    roles = models.JSONField(default=list)
    is_active = models.BooleanField("may sign in", default=True)
    failures = models.PositiveSmallIntegerField(
        default=0, help_text="Failed sign-ins since the last success or lockout."
    )
    locked_until = models.DateTimeField(null=True)
    authenticator = models.CharField(
        max_length=32, blank=True, help_text="The secret shared with the authenticator app."
    )
    authenticator_step = models.PositiveBigIntegerField(
        default=0, help_text="The time step of the last code that was used."
    )
    guest_since = models.DateTimeField(
        null=True, help_text="When the account was created, if it came from a one-time code."
    )

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        """Convert a user name to lowercase, so that Caps Lock cannot make a name unknown."""
        return str(super().normalize_username(username)).strip().lower()

    def may(self, permission: Permission) -> bool:
        return permission.is_held_by(self.held_roles)

    @property
    def is_guest(self) -> bool:
        return self.guest_since is not None

    @property
    def held_roles(self) -> list[str]:
        """The roles that the user can act in now.

        A guest is never an administrator, who could create accounts that outlast the guest's own.
        """
        refused = [Role.ADMINISTRATOR] if self.is_guest else []
        return [role for role in self.roles if role not in refused] if self.is_active else []

    @property
    def is_locked(self) -> bool:
        """Whether new sign-ins are blocked after too many wrong passwords.

        Anyone who is already signed in stays signed in. Otherwise a stranger could sign a dispatcher out just
        by guessing passwords.
        """
        return self.locked_until is not None and self.locked_until > clock.now()

    @property
    def role_names(self) -> list[str]:
        return [role.label for role in Role if role in self.roles]


class ApiToken(models.Model):
    """An API token. Only its hash is stored, and the token itself is shown once, when it is created."""

    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField()
    is_revoked = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Token {self.pk}"
