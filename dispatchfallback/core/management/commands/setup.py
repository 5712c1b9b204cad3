from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from dispatchfallback.core import first_run
from dispatchfallback.core.commands import PASSWORD_VARIABLE, DataCommand, read_password
from dispatchfallback.core.forms import SetupForm
from dispatchfallback.core.models import Agency

OPTIONS = {"name": "--agency", "timezone": "--timezone", "username": "--admin", "password": "Password"}


class Command(DataCommand):
    help = (
        f"Set up the agency and its first account. The password comes from {PASSWORD_VARIABLE} or a prompt."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--agency", required=True, metavar="NAME")
        parser.add_argument("--timezone", required=True, metavar="ZONE", help="such as America/Chicago")
        parser.add_argument(
            "--admin", required=True, metavar="USER", help="the first account, which has every role"
        )
        parser.add_argument(
            "--date-order",
            choices=Agency.DateOrder.values,
            default="mdy",
            help="month first (the default) or day first",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if existing := Agency.if_set_up():
            raise CommandError(f"Setup has already been done for {existing.name}. Nothing was changed.")
        form = SetupForm(
            {
                "name": options["agency"],
                "timezone": options["timezone"],
                "date_order": options["date_order"],
                "username": options["admin"],
                "password": read_password(),
            }
        )
        if not form.is_valid():
            lines = (f"{OPTIONS[name]}: {text}" for name, texts in form.errors.items() for text in texts)
            raise CommandError("\n".join(lines))
        data = form.cleaned_data
        user = first_run.set_up(agency=form.agency(), username=data["username"], password=data["password"])
        self.stdout.write(f"Set up {data['name']} ({data['timezone']}). Sign in as {user.username}.")
