"""What our management commands share."""

import getpass
import os
import sys
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import Error as DatabaseError
from django.db import connection

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.backups import upgrading
from dispatchfallback.core.models import Agency

PASSWORD_VARIABLE = "DISPATCHFALLBACK_ADMIN_PASSWORD"


def given_password() -> str:
    if password := os.environ.get(PASSWORD_VARIABLE):
        return password
    if not sys.stdin.isatty():
        raise CommandError(f"There is no terminal to ask for a password on. Set {PASSWORD_VARIABLE}.")
    password = getpass.getpass("Password: ")
    if password != getpass.getpass("The same again: "):
        raise CommandError("The two passwords differ. Nothing was changed.")
    return password


class DataCommand(BaseCommand):
    """Brings the database up to date first, and reports failures as a message, not a traceback."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        # `--demo` is acted on before Django starts, where an abbreviation would be missed.
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            upgrading.upgrade(self.note)
            agency = Agency.if_set_up()
            with clock.for_agency(agency):
                return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        except DatabaseError as error:
            name = connection.settings_dict["NAME"]
            raise CommandError(f"The database ({name}) cannot be used: {error}") from error

    def agency(self) -> Agency:
        if agency := Agency.if_set_up():
            return agency
        raise CommandError(
            f"No agency is set up in {settings.DATA_DIR}. Run `dispatchfallback setup`, or open the link "
            "that `dispatchfallback serve` prints."
        )

    def note(self, message: str) -> None:
        """Progress or a warning: standard error, without an error's colour."""
        self.stderr.write(message, style_func=str)
