import os
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.db import Error as DatabaseError

from dispatchfallback.core import access_log, clock
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.backups import files, rotation, schedule
from dispatchfallback.core.commands import DataCommand
from dispatchfallback.core.models import Milestone


class Command(DataCommand):
    help = "Back up the database to one file. The server can keep running during the backup."

    def add_arguments(self, parser: ArgumentParser) -> None:
        where = parser.add_mutually_exclusive_group(required=True)
        where.add_argument(
            "path", type=Path, nargs="?", metavar="PATH", help="the file to write, or a folder to put it in"
        )
        where.add_argument(
            "--automatic",
            action="store_true",
            help="write to the automatic backup folder, and delete old backups",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        self.agency()
        if options["automatic"]:
            if hasattr(os, "nice"):
                os.nice(10)
            path = rotation.write_backup(rotation.AUTOMATIC, rotation.folder())
        else:
            path = options["path"]
            if path.is_dir():
                path /= f"dispatchfallback-{clock.now():%Y%m%d-%H%M%S}Z.zip"
            files.write(path)
            access_log.note(COMMAND_LINE.username, f"Backed up to {path}")
        # The backup may have been made because the database's disk is full, so this write is allowed to fail.
        with suppress(DatabaseError):
            details = {"at": clock.now(), "note": str(path.resolve())[:500]}
            Milestone.objects.update_or_create(name=schedule.LATEST, defaults=details)
        self.stdout.write(f"Backed up to {path}")
