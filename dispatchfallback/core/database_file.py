"""Detects that the SQLite file has been deleted or replaced while the server is running.

SQLite keeps writing to the old file without any error. Those writes are lost, so they must not be reported as
saved.
"""

from pathlib import Path
from typing import Any

from django.db import OperationalError
from django.db.backends.base.base import BaseDatabaseWrapper


def _inode(connection: Any) -> int | None:
    """Return the database file's inode number, None if the file is missing, or 0 if no file is used."""
    if connection.vendor != "sqlite" or connection.is_in_memory_db():
        return 0
    try:
        return Path(connection.settings_dict["NAME"]).stat().st_ino
    except OSError:
        return None


def remember(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Note which file a new connection has opened. This receives the `connection_created` signal."""
    vars(connection)["file_identity"] = _inode(connection)


def require_same_file(connection: Any) -> None:
    """Raise `OperationalError` unless the file that the connection opened is still at the database's path."""
    if _inode(connection) != connection.file_identity:
        raise OperationalError("the database file has been deleted or replaced")
