from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.db import DEFAULT_DB_ALIAS

from dispatchfallback.core.backups import checks, files
from dispatchfallback.core.commands import DataCommand

MAX_PROBLEMS_SHOWN = 50


class Command(DataCommand):
    help = (
        "Check the database and the journal's hash chain, and compare every card with the journal. This "
        "changes nothing. It prints the journal's last hash."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, nargs="?", metavar="PATH", help="a backup to check instead")

    def handle(self, *args: Any, **options: Any) -> None:
        if not options["path"]:
            self.agency()
        with files.opened(options["path"]) if options["path"] else nullcontext(DEFAULT_DB_ALIAS) as alias:
            verdict = checks.verify(alias)
        if verdict.problems:
            raise CommandError(
                "\n".join([f"Problems: {len(verdict.problems)}.", *verdict.problems[:MAX_PROBLEMS_SHOWN]])
            )
        # Scripts that record the hash read this line, so its wording must not change.
        self.stdout.write(
            f"Sound. The journal has {verdict.entries} entries, and ends in {verdict.last_hash}"
        )
        self.note(
            "No problems were found. Write down the number of entries and the hash. They can show later "
            "whether the journal up to this entry has changed."
        )
