import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from tqdm import tqdm

from dispatchfallback.core import hooks
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.commands import DataCommand
from dispatchfallback.core.loading import columns
from dispatchfallback.core.loading.loaders import Loader, Options, Plan
from dispatchfallback.core.models import Agency
from dispatchfallback.core.tables import UnreadableFile


class Command(DataCommand):
    help = "Load cards or an agency list from a CSV or .xlsx file. Loading a file twice adds no duplicates."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=hooks.loaders, metavar="KIND", help=", ".join(hooks.loaders))
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="FIELD=COLUMN",
            help="read FIELD from the file's COLUMN",
        )
        parser.add_argument(
            "--encoding", default="", help="the file's encoding, such as cp1250 (default: detect it)"
        )
        parser.add_argument(
            "--sheet", default="", help="the workbook sheet to read (default: the best match)"
        )
        parser.add_argument("--dry-run", action="store_true", help="show what would change, but save nothing")
        parser.add_argument(
            "--replace", action="store_true", help="for lists: remove rows that are not in the file"
        )
        parser.add_argument(
            "--outage",
            type=str.lower,
            default="",
            metavar="N|new",
            help="for cards: the number of the outage to load into, or 'new' to create a past outage",
        )
        parser.add_argument(
            "--date-order",
            choices=Agency.DateOrder.values,
            help="for cards: the date order to use if the file's dates could be read either way",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        self.agency()
        loader = hooks.loaders[options["kind"]]
        for name in ("replace", "outage", "date_order"):
            if options[name] and name not in loader.options:
                raise CommandError(f"--{name.replace('_', '-')} does not apply to {loader.name}.")
        try:
            plan = self.plan(loader, options)
        except UnreadableFile as error:
            raise CommandError(f"Nothing was saved from {options['file'].name}.\n{error}") from None
        if options["dry_run"]:
            self.stdout.write(f"{plan.summary} Nothing was saved.")
            return
        # Update the progress bar often on a terminal, but only every few seconds in a log file.
        interval = 0.1 if sys.stderr.isatty() else 5
        with tqdm(total=plan.steps, desc="Saving", mininterval=interval, disable=not plan.steps) as bar:
            try:
                result = plan.store(COMMAND_LINE, bar.update)
            except KeyboardInterrupt:
                raise CommandError("Stopped. Run the same command again to load the rest.") from None
        self.stdout.write(result)

    def plan(self, loader: Loader, given: dict[str, Any]) -> Plan:
        options = Options(
            column_map=columns.parse_map(given["map"], loader.headings),
            date_order=given["date_order"] or "",
            **{name: given[name] for name in ("encoding", "sheet", "outage", "replace")},
        )
        try:
            with given["file"].open("rb") as file:
                table = loader.read(file, options)
        except OSError as error:
            raise UnreadableFile(f"{given['file']} cannot be read: {error.strerror}.") from error
        indexes = loader.match(table.header, options)
        self.note(
            "Columns: " + ", ".join(f"{field}={table.header[index]}" for field, index in indexes.items())
        )
        if unused := [
            name for index, name in enumerate(table.header) if name and index not in indexes.values()
        ]:
            self.note(f"Not used: {', '.join(unused)}")
        self.note(f"Checking {len(table.rows):,} rows.")
        plan = loader.check(table, indexes, options)
        for note in table.notes:
            self.note(note)
        return plan
