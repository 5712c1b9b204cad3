"""Checks the backups by the files that are really in the backup folder."""

import os
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings

from catchup.readiness.entries import Facts, Finding
from dispatchfallback.core import clock
from dispatchfallback.core.backups import files, rotation, schedule
from dispatchfallback.core.models import JournalEntry

MAX_TIME_UNSAVED = timedelta(hours=1)


def _is_in_data_folder() -> bool:
    return Path(os.path.realpath(rotation.folder())).is_relative_to(os.path.realpath(settings.DATA_DIR))


def backups(facts: Facts) -> Iterator[Finding]:
    folder = rotation.folder()
    if _is_in_data_folder():
        state = f"Backups go to {folder}, which is in the data folder. They would be lost with the database."
        yield Finding(False, state, "Backup folder")
    elif os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises if a network share is unreachable)
        yield Finding(True, f"Backups go to {folder}.", "Backup folder")
    else:
        state = f"The backup folder, {folder}, cannot be found. Its drive may be unplugged."
        yield Finding(False, state, "Backup folder", is_failing=True)
    yield _last_backup(facts, folder)._replace(label="Last backup")


def _last_backup(facts: Facts, folder: Path) -> Finding:
    if failure := schedule.failure():
        return Finding(False, f"Backups are FAILING: {failure.note}", is_failing=True)
    last = facts.milestones.get(schedule.LATEST)
    if last is None:
        return Finding(False, "No backup has been made.")
    made = _newest_in(folder, Path(last.note), last.at)
    if made is None:
        state = (
            f"That folder has no backup. The last one was made {clock.full_text(last.at)}, as {last.note}."
        )
        return Finding(False, state)
    state = f"The last backup there was made {clock.full_text(made)}."
    if JournalEntry.objects.filter(recorded__gt=made, recorded__lt=clock.now() - MAX_TIME_UNSAVED).exists():
        return Finding(False, f"{state} Later changes have gone more than an hour without a backup.")
    return Finding(True, state)


def _newest_in(folder: Path, last: Path, last_made: datetime) -> datetime | None:
    """Return when the newest backup that is still in the folder was made, or None if there is none."""
    if str(last.parent) == os.path.realpath(folder) and files.is_complete(last):
        return last_made
    # The last backup was made by hand somewhere else, or is gone. A file that is older than this database,
    # or newer than its last backup, belongs to another one.
    first = JournalEntry.objects.values_list("recorded", flat=True).first() or last_made
    for made, path in reversed(rotation.automatic_backups(folder)):
        if first <= made <= last_made and files.is_complete(path):
            return made
    return None


def separate_drive(facts: Facts) -> Iterator[Finding]:
    try:
        is_shared = rotation.folder().stat().st_dev == Path(settings.DATA_DIR).stat().st_dev
    except OSError:
        return
    if is_shared and not _is_in_data_folder():
        yield Finding(False, "The backup folder is on the same drive as the data folder.")
