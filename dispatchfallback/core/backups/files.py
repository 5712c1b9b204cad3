"""Writes and opens backup files."""

import json
import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections
from django.db import Error as DatabaseError
from django.db.migrations.executor import MigrationExecutor

from dispatchfallback.core import clock
from dispatchfallback.core.actions import Invalid
from dispatchfallback.core.backups import copying

FORMAT = 1
MANIFEST, DATABASE = "dispatchfallback-backup.json", "db.sqlite3"


def path_error(cause: str) -> Invalid:
    """Return an error about a backup's path, for the caller to raise."""
    return Invalid({"path": [cause]})


def write(path: Path) -> None:
    """Write a backup. The file appears at `path` only when it is complete and flushed to the disk."""
    if path.exists() and not _is_backup(path):
        raise path_error(f"{path} already exists and is not a backup, so it was not overwritten.")
    try:
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=path.parent) as folder:
            copy, draft = Path(folder, DATABASE), Path(folder, "backup")
            copying.copy_to_file(DEFAULT_DB_ALIAS, copy)
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                    archive.writestr(MANIFEST, json.dumps({"format": FORMAT, "made": clock.iso(clock.now())}))
                    archive.write(copy, DATABASE)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise path_error(f"Cannot write the backup to {path}: {error.strerror}.") from error


def _is_backup(path: Path) -> bool:
    """An empty file counts as a backup, because a script may have created it to reserve the name."""
    try:
        return not path.stat().st_size or is_complete(path)
    except OSError:
        return False


def is_complete(path: Path) -> bool:
    """Return whether the file is a backup that has not been cut short. `verify` checks what is inside."""
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


@contextmanager
def opened(path: Path) -> Iterator[str]:
    """Yield a database alias for a temporary copy of the backup, migrated to this version."""
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=settings.DATA_DIR) as folder:
        _unpack(path, Path(folder, DATABASE))
        with copying.scratch_database(Path(folder, DATABASE)) as alias:
            try:
                executor = MigrationExecutor(connections[alias])
                if copying.unknown_migrations(executor):
                    raise path_error(f"{path} was made by a later version. Upgrade dispatchfallback first.")
                executor.migrate(executor.loader.graph.leaf_nodes())
            except DatabaseError as error:
                raise path_error(f"The database in {path} is damaged: {error}.") from error
            yield alias


def _unpack(path: Path, copy: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            if json.loads(archive.read(MANIFEST))["format"] > FORMAT:
                raise path_error(f"{path} was made by a later version. Upgrade dispatchfallback first.")
            if archive.getinfo(DATABASE).file_size > shutil.disk_usage(copy.parent).free:
                raise path_error(f"There is not enough disk space in {settings.DATA_DIR} to unpack {path}.")
            archive.extract(DATABASE, copy.parent)
    except OSError as error:
        raise path_error(f"{path} cannot be read: {error.strerror or error}.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError) as error:
        raise path_error(f"{path} is not a dispatchfallback backup, or is damaged or incomplete.") from error
