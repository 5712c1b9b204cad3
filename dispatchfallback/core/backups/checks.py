"""Checks that a database is undamaged, and that its journal's hash chain is unbroken.

An unbroken chain is not proof that nothing was changed, because anyone who can write to the database can
recompute every hash. Comparing a hash with a copy that was written down earlier shows whether the journal up
to that entry has changed since then.
"""

from collections.abc import Iterator
from typing import NamedTuple

from django.db import IntegrityError, connections

from dispatchfallback.core import hooks, journal
from dispatchfallback.core.backups.copying import snapshot
from dispatchfallback.core.models import JournalEntry

# For each kind of database: a query that counts the journal's triggers, and how many there should be.
_TRIGGERS = {
    "sqlite": ("SELECT count(*) FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'journal_no_%'", 2),
    "postgresql": (
        "SELECT count(*) FROM pg_trigger WHERE tgname = 'journal_append_only' AND tgenabled = 'O'",
        1,
    ),
}


class VerificationResult(NamedTuple):
    """The problems that `verify` found, with the journal's last sequence number and last hash."""

    problems: list[str]
    entries: int
    last_hash: str


def verify(alias: str) -> VerificationResult:
    """Check the storage and the hash chain, and then run the checks in `hooks.database_checks`."""
    with snapshot(alias):
        problems = list(_storage_problems(alias))
        try:
            problems += _chain_problems(alias)
            # The other checks compare the data with the journal, so they need an undamaged journal.
            if not problems:
                problems += [problem for check in hooks.database_checks.values() for problem in check(alias)]
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            problems.append(f"A stored value cannot be read ({type(error).__name__}).")
        last = JournalEntry.objects.using(alias).values_list("seq", "hash").last()
    return VerificationResult(problems, *(last or (0, journal.GENESIS)))


def _storage_problems(alias: str) -> Iterator[str]:
    connection = connections[alias]
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA integrity_check")
            yield from (f"The file is damaged: {text}" for (text,) in cursor.fetchall() if text != "ok")
        query, expected_count = _TRIGGERS[connection.vendor]
        cursor.execute(query)
        if cursor.fetchone()[0] != expected_count:
            yield "The triggers that keep the journal from being changed have been removed."
    try:
        connection.check_constraints()
    except IntegrityError as error:
        yield str(error)


def _chain_problems(alias: str) -> Iterator[str]:
    seq, previous = 0, journal.GENESIS
    for entry in JournalEntry.objects.using(alias).iterator(2000):
        if entry.seq != seq + 1:
            yield f"The journal is missing entries {seq + 1} to {entry.seq - 1}."
        elif entry.digest != journal.content_digest(entry) or entry.hash != journal.chain_hash(
            entry, previous
        ):
            yield f"Journal entry {entry.seq} has been altered, or the entry before it has."
        seq, previous = entry.seq, entry.hash
