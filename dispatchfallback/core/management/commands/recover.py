from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError

from dispatchfallback.core import administration
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.commands import PASSWORD_VARIABLE, DataCommand, read_password
from dispatchfallback.core.forms import NewPasswordField
from dispatchfallback.core.lists.people import UserName
from dispatchfallback.core.models import User
from dispatchfallback.core.roles import Role


class Command(DataCommand):
    help = (
        "Let someone back in. This sets their password, enables and unlocks their account, and removes "
        f"their authenticator. The password comes from {PASSWORD_VARIABLE} or a prompt."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", metavar="USER")
        parser.add_argument(
            "--every-role",
            action="store_true",
            help="also give the user every role, and create the account if it does not exist",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        self.agency()
        try:
            username = UserName().clean(options["user"])
            user = User.objects.filter(username=username).first()
            if user is None and not options["every_role"]:
                known = ", ".join(User.objects.values_list("username", flat=True)[:30])
                raise CommandError(f"There is no user named “{username}”. Add --every-role, or use: {known}.")
            user = user or User(username=username)
            user.set_password(NewPasswordField().clean(read_password()))
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        user.is_active, user.failures, user.locked_until, user.authenticator = True, 0, None, ""
        user.guest_since, user.roles = None, list(Role.values) if options["every_role"] else user.roles
        administration.save_account(user=user, actor=COMMAND_LINE)
        self.stdout.write(f"{user.username} can sign in with these roles: {', '.join(user.role_names)}.")
