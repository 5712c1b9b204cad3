"""Backs up the database, and then migrates it to this version."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.backups import copying, rotation

_POSTGRESQL_LOCK = 0x6466_6D67


def upgrade(say: Callable[[str], None]) -> None:
    """Apply any new migrations. `say` is called with each message for the user."""
    if not _is_behind():
        return
    with _upgrade_lock():
        if not _is_behind():
            return
        if "core_journalentry" in connection.introspection.table_names():
            try:
                path = rotation.write_backup(rotation.BEFORE_UPGRADE, rotation.folder())
            except Refusal as refusal:
                say(str(refusal))
                path = rotation.write_backup(rotation.BEFORE_UPGRADE, rotation.default_folder())
            say(f"Upgrading the database. It was first backed up to {path}.")
        call_command("migrate", verbosity=0, interactive=False)


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    if copying.unknown_migrations(executor):
        advice = "Install that version again, or restore the backup from before the upgrade."
        raise CommandError(f"This database has been upgraded by a later version. {advice}")
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@contextmanager
def _upgrade_lock() -> Iterator[None]:
    """Let only one process migrate at a time. Servers that share PostgreSQL often start together."""

    def call_lock_function(function: str) -> None:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT {function}(%s)", [_POSTGRESQL_LOCK])

    call_lock_function("pg_advisory_lock")
    try:
        yield
    finally:
        call_lock_function("pg_advisory_unlock")
