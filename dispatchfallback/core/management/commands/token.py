from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from dispatchfallback.core import tokens
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.commands import DataCommand
from dispatchfallback.core.models import User


class Command(DataCommand):
    help = "Print a new API token, which has the same permissions as its user. It is shown only once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", metavar="USER")
        parser.add_argument("--revoke", action="store_true", help="revoke all of this user's tokens instead")

    def handle(self, *args: Any, **options: Any) -> None:
        self.agency()
        try:
            user = User.objects.get_by_natural_key(options["user"])
        except User.DoesNotExist:
            raise CommandError(f"There is no user named “{options['user']}”.") from None
        if options["revoke"]:
            self.stdout.write(
                f"Tokens revoked: {tokens.revoke(tokens=user.tokens.all(), actor=COMMAND_LINE)}."
            )
            return
        if not user.is_active:
            raise CommandError(f"{user.username} is disabled, so a token would not work.")
        self.stdout.write(tokens.issue(user=user, actor=COMMAND_LINE))
