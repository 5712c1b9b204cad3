"""The folder of automatic backups."""

import os
import re
import shutil
import tempfile
from datetime import timedelta
from pathlib import Path

from django.conf import settings

from dispatchfallback.core import clock
from dispatchfallback.core.backups import files

VARIABLE = "DISPATCHFALLBACK_BACKUP_DIR"
AUTOMATIC, BEFORE_UPGRADE = "automatic", "before-upgrade"
NEWEST_KEPT, DAYS_KEPT = 12, 14


def _choice() -> Path:
    """Kept beside the database, not in it: it is this machine's, and is needed before any migration."""
    return Path(settings.DATA_DIR, "backup-folder")


def default_folder() -> Path:
    return Path(settings.DATA_DIR, "backups")


def folder() -> Path:
    chosen = _choice().read_text(encoding="utf-8").strip() if _choice().exists() else ""
    return Path(os.environ.get(VARIABLE) or chosen or default_folder()).expanduser()


def choose_folder(text: str) -> None:
    """Nothing means the default."""
    if text and not Path(text).is_absolute():
        raise files.refusal(
            "Give the folder's whole path on the server, such as E:\\backups or /mnt/backups."
        )
    try:
        tempfile.TemporaryFile(dir=text or settings.DATA_DIR).close()
        _choice().write_text(text, encoding="utf-8")
    except OSError as error:
        raise files.refusal(f"The server cannot write in {text}: {error.strerror}.") from error


def take(kind: str, place: Path) -> Path:
    # Only our own folder is made. One that the agency chose and that has gone is a drive that has come out.
    if place == default_folder():
        place.mkdir(mode=0o700, exist_ok=True)
    path = place / f"dispatchfallback-{kind}-{clock.now():%Y%m%d-%H%M%S}Z.zip"
    files.write(path)
    prune(kind, place)
    return path


def prune(kind: str, place: Path) -> None:
    """The newest few stay, and the last of each recent day. So does any file that is not one of ours."""
    pattern = re.compile(rf"dispatchfallback-{kind}-(\d{{8}})-\d{{6}}Z\.zip")
    ours = [(found[1], path) for path in sorted(place.iterdir()) if (found := pattern.fullmatch(path.name))]
    kept = {*(path for _, path in ours[-NEWEST_KEPT:]), *list(dict(ours).values())[-DAYS_KEPT:]}
    for path in {path for _, path in ours} - kept:
        path.unlink(missing_ok=True)
    for left in place.glob(".unfinished-*"):
        if left.stat().st_mtime < (clock.now() - timedelta(days=1)).timestamp():
            shutil.rmtree(left, ignore_errors=True)
