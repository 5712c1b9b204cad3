from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from dispatchfallback.core.backups import checks, files, restoring
from dispatchfallback.core.commands import DataCommand
from dispatchfallback.core.models import Agency


class Command(DataCommand):
    help = "Restore any backup into an empty data folder or an empty PostgreSQL database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, metavar="PATH")
        parser.add_argument(
            "--despite-faults", action="store_true", help="restore the backup even if it fails `verify`"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        restoring.require_empty_database()
        with files.opened(options["path"]) as source:
            verdict = checks.verify(source)
            for problem in verdict.problems[:20]:
                self.note(problem)
            if verdict.problems and not options["despite_faults"]:
                raise CommandError("Nothing was restored. Try another backup, or add --despite-faults.")
            if not Agency.objects.using(source).exists():
                raise CommandError("This backup was made before any agency was set up, so it is empty.")
            agency = restoring.restore(source)
        self.stdout.write(
            f"Restored {agency.name}, up to journal entry {verdict.entries}.\n"
            f"New cards start with {agency.site_prefix}. Everyone must sign in again.\n"
            "Report numbers are suspended until a commander or supervisor confirms the next one.\n"
            "Make sure that the server that made this backup is no longer in use."
        )
