import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from tqdm import tqdm

from cards.loading import columns, store
from cards.loading.calls import Call, gather
from cards.loading.rows import RowReader
from dispatchfallback.core import tables
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.commands import DataCommand
from dispatchfallback.core.models import Agency


class Command(DataCommand):
    help = "Load cards from a CAD's or a spreadsheet's CSV file. Loading a file twice adds nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=["cards"], metavar="KIND", help="cards")
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="FIELD=COLUMN",
            help=f"the column that holds a field. The fields: {', '.join(columns.USUAL_NAMES)}",
        )
        parser.add_argument(
            "--outage", type=str.lower, metavar="N|new", help="default: the open outage; new makes a past one"
        )
        parser.add_argument("--encoding", help="such as cp1250; default: detected")
        parser.add_argument(
            "--date-order", choices=Agency.DateOrder.values, help="for a file whose dates do not show it"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            calls = self.read(options)
        except tables.UnreadableFile as error:
            raise CommandError(f"Nothing was stored from {options['file'].name}.\n{error}") from None
        # A log file gets a line now and then; a terminal gets a moving bar.
        interval = 0.1 if sys.stderr.isatty() else 5
        with tqdm(total=len(calls), desc="Storing", unit=" cards", mininterval=interval) as bar:
            try:
                result = store.store(
                    calls, outage_option=options["outage"], actor=COMMAND_LINE, progress=bar.update
                )
            except KeyboardInterrupt:
                raise CommandError("Stopped. Run the same command again to load the rest.") from None
            finally:
                bar.leave = bar.n > 0
        self.report(result)

    def read(self, options: dict[str, Any]) -> list[Call]:
        agency = self.agency()
        wanted = columns.parse_map(options["map"])
        known = columns.known_names(wanted)
        table = tables.read_file(options["file"], known_columns=known, encoding=options["encoding"])
        found = columns.match(table.header, wanted)
        self.note("Columns: " + ", ".join(f"{field}={table.header[index]}" for field, index in found.items()))
        if unused := [
            name for index, name in enumerate(table.header) if name and index not in found.values()
        ]:
            self.note(f"Not used: {', '.join(unused)}")
        self.note(f"Checking {len(table.rows):,} rows.")
        date_order = options["date_order"] or agency.date_order
        rows = RowReader(table, found, zone=agency.zone, date_order=date_order).read()
        if not rows:
            raise tables.UnreadableFile("The file has a header but no rows.")
        calls = gather(rows, table.notes, closing_field="closed" if "closed" in found else "cleared")
        for note in table.notes:
            self.note(note)
        return calls

    def report(self, result: store.Result) -> None:
        where = f" into outage {result.outage.number}" if result.outage and result.added else ""
        lines = [f"Loaded {result.added} card{'' if result.added == 1 else 's'}{where}."]
        if result.present:
            outages = ", ".join(str(number) for number in sorted({card.outage_id for card in result.present}))
            lines.append(f"Already here, in outage {outages}, and not added again: {len(result.present)}.")
        self.stdout.write(" ".join(lines))
        if result.differing:
            numbers = ", ".join(card.number for card in result.differing)
            self.note(
                f"The file now says something else about these cards, which were not changed: {numbers}."
            )
