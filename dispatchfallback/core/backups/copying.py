"""Copies every row from one database to another. Each can be SQLite or PostgreSQL."""

import itertools
import random
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.apps.registry import Apps
from django.db import connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import AutoField, Max

# These apps are not copied. Django recreates the rows of the first two. A session key in a backup would let
# anyone who read the backup sign in to the live server.
EXCLUDED_APPS = ("auth", "contenttypes", "sessions")
BATCH_ROWS = 2000


@contextmanager
def scratch_database(path: Path) -> Iterator[str]:
    """Yield a temporary database alias for an SQLite file that nothing else is using."""
    alias = uuid.uuid4().hex
    options = {"init_command": "PRAGMA synchronous=OFF; PRAGMA journal_mode=MEMORY; PRAGMA secure_delete=ON"}
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(path), "OPTIONS": options}
    connections.settings[alias] = connections.configure_settings({"default": database})["default"]
    try:
        yield alias
    finally:
        connections[alias].close()
        del connections[alias], connections.settings[alias]


@contextmanager
def snapshot(alias: str) -> Iterator[None]:
    """Make all reads inside the block see the database at one moment, without blocking any writer."""
    connection: Any = connections[alias]
    connection.ensure_connection()
    is_outermost, mode = not connection.in_atomic_block, getattr(connection, "transaction_mode", None)
    connection.transaction_mode = None
    with transaction.atomic(alias):
        connection.transaction_mode = mode
        if connection.vendor == "postgresql" and is_outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield


def unknown_migrations(executor: MigrationExecutor) -> list[str]:
    """Return the applied migrations that this version does not have. They come from a later version."""
    loader = executor.loader
    return [".".join(key) for key in loader.applied_migrations if key not in loader.graph.nodes]


def copy_to_file(source: str, path: Path) -> None:
    """Copy a database to a new SQLite file, without its sessions.

    The copy keeps the source's schema even if that is out of date, because a backup is also made just before
    migrating.
    """
    if connections[source].vendor == "sqlite":
        with connections[source].cursor() as cursor:
            cursor.execute("VACUUM INTO %s", [str(path)])
        with scratch_database(path) as target, connections[target].cursor() as cursor:
            if "django_session" in connections[target].introspection.table_names():
                cursor.execute("DELETE FROM django_session")
        return
    with scratch_database(path) as target, snapshot(source):
        applied = MigrationExecutor(connections[source]).loader.applied_migrations
        executor = MigrationExecutor(connections[target])
        full_plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
        plan = [step for step in full_plan if (step[0].app_label, step[0].name) in applied]
        state = executor.migrate([], plan=plan)
        with transaction.atomic(target):
            copy_rows(state.apps, source, target)


def _models(apps: Apps) -> list[Any]:
    return [
        model
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label not in EXCLUDED_APPS
    ]


def copy_rows(apps: Apps, source: str, target: str) -> None:
    """Replace the target's rows with the source's.

    Call this inside a transaction on the target, so that foreign keys are checked only at the commit.
    """
    for model in _models(apps):
        target_rows = model._base_manager.using(target)
        # Migrations put default rows in some lists, so even a new database is not empty.
        if target_rows.exists():
            # Not `QuerySet.delete`, which would follow or refuse the foreign keys that point at these rows.
            with connections[target].cursor() as cursor:
                cursor.execute(f"DELETE FROM {connections[target].ops.quote_name(model._meta.db_table)}")
        rows = model._base_manager.using(source).order_by("pk").iterator(BATCH_ROWS)
        while chunk := list(itertools.islice(rows, BATCH_ROWS)):
            target_rows.bulk_create(chunk)


def skip_ids(apps: Apps, alias: str) -> None:
    """Move each table's next id far ahead, after a restore.

    Pages that are still open refer to rows by ids that were assigned after the backup was made. A new row
    must never reuse one of those ids.
    """
    connection, gap = connections[alias], random.randrange(100_000, 1_000_000)
    with connection.cursor() as cursor:
        for model in (each for each in _models(apps) if isinstance(each._meta.pk, AutoField)):
            table = model._meta.db_table
            last = (model._base_manager.using(alias).aggregate(last=Max("pk"))["last"] or 0) + gap
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
            else:
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, last])
