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
    help = "Load cards or one of the agency's lists from a CSV or .xlsx file. Loading it twice adds nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=hooks.loaders, metavar="KIND", help=", ".join(hooks.loaders))
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--map", action="append", default=[], metavar="FIELD=COLUMN", help="the column that holds a field"
        )
        parser.add_argument("--encoding", default="", help="such as cp1250; default: detected")
        parser.add_argument("--sheet", default="", help="a workbook's sheet; default: the one that fits best")
        parser.add_argument("--dry-run", action="store_true", help="say what would change, and store nothing")
        parser.add_argument("--replace", action="store_true", help="lists: remove rows that the file lacks")
        parser.add_argument(
            "--outage", type=str.lower, default="", metavar="N|new", help="cards: new makes a past outage"
        )
        parser.add_argument(
            "--date-order", choices=Agency.DateOrder.values, help="cards: where the dates do not show it"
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
            raise CommandError(f"Nothing was stored from {options['file'].name}.\n{error}") from None
        if options["dry_run"]:
            self.stdout.write(f"{plan.summary} Nothing was stored.")
            return
        # A log file gets a line now and then; a terminal gets a moving bar.
        interval = 0.1 if sys.stderr.isatty() else 5
        with tqdm(total=plan.steps, desc="Storing", mininterval=interval, disable=not plan.steps) as bar:
            try:
                result = plan.store(COMMAND_LINE, bar.update)
            except KeyboardInterrupt:
                raise CommandError("Stopped. Run the same command again to load the rest.") from None
        self.stdout.write(result)

    def plan(self, loader: Loader, given: dict[str, Any]) -> Plan:
        options = Options(
            wanted=columns.parse_map(given["map"], loader.headings),
            date_order=given["date_order"] or "",
            **{name: given[name] for name in ("encoding", "sheet", "outage", "replace")},
        )
        try:
            with given["file"].open("rb") as file:
                table = loader.read(file, options)
        except OSError as error:
            raise UnreadableFile(f"{given['file']} cannot be read: {error.strerror}.") from error
        found = loader.match(table.header, options)
        self.note("Columns: " + ", ".join(f"{field}={table.header[index]}" for field, index in found.items()))
        if unused := [
            name for index, name in enumerate(table.header) if name and index not in found.values()
        ]:
            self.note(f"Not used: {', '.join(unused)}")
        self.note(f"Checking {len(table.rows):,} rows.")
        plan = loader.check(table, found, options)
        for note in table.notes:
            self.note(note)
        return plan
