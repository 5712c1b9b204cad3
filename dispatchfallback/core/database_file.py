"""SQLite goes on writing to a file that has been deleted or replaced. That must not pass for stored."""

from pathlib import Path
from typing import Any

from django.db import OperationalError
from django.db.backends.base.base import BaseDatabaseWrapper


def _identity(connection: Any) -> int | None:
    if connection.vendor != "sqlite" or connection.is_in_memory_db():
        return 0
    try:
        return Path(connection.settings_dict["NAME"]).stat().st_ino
    except OSError:
        return None


def remember(connection: BaseDatabaseWrapper, **_: Any) -> None:
    vars(connection)["file_identity"] = _identity(connection)


def demand_same(connection: Any) -> None:
    if _identity(connection) != connection.file_identity:
        raise OperationalError("the database file has been deleted or replaced")
