"""Whether a database is whole, and its journal as it was written."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db import IntegrityError, connections

from dispatchfallback.core import hooks, journal
from dispatchfallback.core.backups.copying import snapshot
from dispatchfallback.core.models import JournalEntry

_TRIGGERS = {
    "sqlite": ("SELECT count(*) FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'journal_no_%'", 2),
    "postgresql": (
        "SELECT count(*) FROM pg_trigger WHERE tgname = 'journal_append_only' AND tgenabled = 'O'",
        1,
    ),
}


class Verdict(NamedTuple):
    faults: list[str]
    entries: int
    last_hash: str


def verify(alias: str) -> Verdict:
    with snapshot(alias):
        faults = list(_storage(alias))
        try:
            faults += _chain(alias)
            # What an altered journal says of the rest means nothing.
            faults += (
                []
                if faults
                else [fault for check in hooks.database_checks.values() for fault in check(alias)]
            )
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            faults.append(f"A stored value cannot be read ({type(error).__name__}).")
        last = JournalEntry.objects.using(alias).values_list("seq", "hash").last()
    return Verdict(faults, *(last or (0, journal.GENESIS)))


def _storage(alias: str) -> Iterator[str]:
    connection = connections[alias]
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA integrity_check")
            yield from (f"The file is damaged: {text}" for (text,) in cursor.fetchall() if text != "ok")
        question, wanted = _TRIGGERS[connection.vendor]
        cursor.execute(question)
        if cursor.fetchone()[0] != wanted:
            yield "The triggers that keep the journal from being changed have been removed."
    try:
        connection.check_constraints()
    except IntegrityError as error:
        yield str(error)


def _chain(alias: str) -> Iterator[str]:
    seq, previous = 0, journal.GENESIS
    for entry in JournalEntry.objects.using(alias).iterator(2000):
        if entry.seq != seq + 1:
            yield f"The journal lacks entries {seq + 1} to {entry.seq - 1}."
        elif entry.digest != journal.content_digest(entry) or entry.hash != journal.chain_hash(
            entry, previous
        ):
            yield f"Journal entry {entry.seq} has been altered, or the one before it has."
        seq, previous = entry.seq, entry.hash
