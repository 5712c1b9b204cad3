"""Bringing the database up to this version, after a backup."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.backups import copying, rotation

_POSTGRESQL_LOCK = 0x6466_6D67


def upgrade(say: Callable[[str], None]) -> None:
    if not _is_behind():
        return
    with _alone():
        if not _is_behind():
            return
        if "core_journalentry" in connection.introspection.table_names():
            try:
                path = rotation.take(rotation.BEFORE_UPGRADE, rotation.folder())
            except Refusal as refusal:
                say(str(refusal))
                path = rotation.take(rotation.BEFORE_UPGRADE, rotation.default_folder())
            say(f"Upgrading the database. It was first backed up to {path}.")
        call_command("migrate", verbosity=0, interactive=False)


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    if copying.unknown_migrations(executor):
        advice = "Install that version again, or restore the backup from before the upgrade."
        raise CommandError(f"This database has been upgraded by a later version. {advice}")
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@contextmanager
def _alone() -> Iterator[None]:
    """Several processes on one PostgreSQL are started together."""

    def ask(function: str) -> None:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT {function}(%s)", [_POSTGRESQL_LOCK])

    ask("pg_advisory_lock")
    try:
        yield
    finally:
        ask("pg_advisory_unlock")
