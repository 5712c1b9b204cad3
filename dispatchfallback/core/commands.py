"""The base class and helpers for this project's management commands."""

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


def read_password() -> str:
    """Return a password from the environment, or else prompt for one."""
    if password := os.environ.get(PASSWORD_VARIABLE):
        return password
    if not sys.stdin.isatty():
        raise CommandError(f"Cannot ask for a password without a terminal. Set {PASSWORD_VARIABLE}.")
    password = getpass.getpass("Password: ")
    if password != getpass.getpass("Password (again): "):
        raise CommandError("The two passwords do not match. Nothing was changed.")
    return password


class DataCommand(BaseCommand):
    """A command that uses the database.

    It migrates the database first, runs with the agency's time zone and date order, and reports a failure as
    a message instead of a traceback.
    """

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
        # `--demo` is read before Django starts, by code that would not recognize an abbreviation of it.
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
        """Return the agency, or stop the command if setup has not been done."""
        if agency := Agency.if_set_up():
            return agency
        raise CommandError(
            f"No agency is set up in {settings.DATA_DIR}. Run `dispatchfallback setup`, or open the link "
            "that `dispatchfallback serve` prints."
        )

    def note(self, message: str) -> None:
        """Write progress or a warning to standard error, without coloring it as an error."""
        self.stderr.write(message, style_func=str)
