"""Chooses the folder for automatic backups, writes backups there, and deletes old ones."""

import os
import re
import shutil
import tempfile
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

from django.conf import settings

from dispatchfallback.core import clock
from dispatchfallback.core.backups import files

VARIABLE = "DISPATCHFALLBACK_BACKUP_DIR"
AUTOMATIC, BEFORE_UPGRADE = "automatic", "before-upgrade"
NEWEST_KEPT, DAYS_KEPT = 12, 14


def _setting_file() -> Path:
    """Return the file that names the chosen backup folder.

    This setting is kept outside the database because it applies only to this machine, and because it is
    needed before migrations run.
    """
    return Path(settings.DATA_DIR, "backup-folder")


def default_folder() -> Path:
    return Path(settings.DATA_DIR, "backups")


def folder() -> Path:
    """Return the backup folder: from the environment, or as chosen in the console, or the default."""
    chosen = _setting_file().read_text(encoding="utf-8").strip() if _setting_file().exists() else ""
    return Path(os.environ.get(VARIABLE) or chosen or default_folder()).expanduser()


def choose_folder(text: str) -> None:
    """Save the backup folder, after checking that it can be written to. Empty text selects the default."""
    if text and not Path(text).is_absolute():
        raise files.path_error(
            "Enter the folder's full path on the server, such as E:\\backups or /mnt/backups."
        )
    try:
        tempfile.TemporaryFile(dir=text or settings.DATA_DIR).close()
        _setting_file().write_text(text, encoding="utf-8")
    except OSError as error:
        raise files.path_error(f"The server cannot write to {text}: {error.strerror}.") from error


def write_backup(kind: str, place: Path) -> Path:
    """Write a backup in the folder `place`, delete old backups of that kind, and return the new path."""
    # Create only the default folder. If the agency's chosen folder is missing, its drive has probably been
    # unplugged, and the backup should fail so that someone notices.
    if place == default_folder():
        place.mkdir(mode=0o700, exist_ok=True)
    path = place / f"dispatchfallback-{kind}-{clock.now():%Y%m%d-%H%M%S}Z.zip"
    files.write(path)
    prune(kind, place)
    return path


def automatic_backups(place: Path) -> list[tuple[datetime, Path]]:
    """Return the automatic backups in a folder with the time in each one's name, oldest first."""
    found = []
    with suppress(OSError):
        for path in place.iterdir():
            with suppress(ValueError):
                made = datetime.strptime(path.name, f"dispatchfallback-{AUTOMATIC}-%Y%m%d-%H%M%SZ.zip")
                found.append((made.replace(tzinfo=UTC), path))
    return sorted(found)


def prune(kind: str, place: Path) -> None:
    """Delete old backups of this kind, and temporary folders that are more than a day old.

    The newest few backups are kept, and so is the last one of each recent day. Other files are never touched.
    """
    pattern = re.compile(rf"dispatchfallback-{kind}-(\d{{8}})-\d{{6}}Z\.zip")
    backups = [
        (match[1], path) for path in sorted(place.iterdir()) if (match := pattern.fullmatch(path.name))
    ]
    kept = {*(path for _, path in backups[-NEWEST_KEPT:]), *list(dict(backups).values())[-DAYS_KEPT:]}
    for path in {path for _, path in backups} - kept:
        path.unlink(missing_ok=True)
    for unfinished in place.glob(".unfinished-*"):
        if unfinished.stat().st_mtime < (clock.now() - timedelta(days=1)).timestamp():
            shutil.rmtree(unfinished, ignore_errors=True)
