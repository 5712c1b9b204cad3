"""The append-only journal. Its entries are numbered in commit order, with no gaps.

Each entry's hash covers the hash of the entry before it. A hash that was written down somewhere else
therefore shows whether the journal up to that entry has changed since. By itself a hash proves nothing,
because anyone who can write to the database can recompute the whole chain.
"""

import hashlib
import json
import secrets
import threading
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import OperationalError, connection, transaction
from django.db.models import QuerySet

from dispatchfallback.core import clock, database_file, prepared
from dispatchfallback.core.changes import Subject, SubjectKind
from dispatchfallback.core.models import JournalEntry, Mention

# The first entry uses this in place of a previous hash.
GENESIS = "0" * 64
LOCK_WAIT_SECONDS = 10
_POSTGRESQL_LOCK = 0x6466_6A6C
_process_lock = threading.RLock()


@contextmanager
def writing() -> Iterator[None]:
    """Open a transaction that excludes all other writers, so that entries are numbered in commit order.

    On SQLite, BEGIN IMMEDIATE already provides that lock. But connections that wait for it poll, and one of
    them can keep missing its turn. So this process's threads first wait in line for a Python lock.
    """
    if not _process_lock.acquire(timeout=LOCK_WAIT_SECONDS):
        raise OperationalError("another write is taking too long")
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_POSTGRESQL_LOCK])
            yield
            database_file.require_same_file(connection)
    finally:
        _process_lock.release()


def append(entry: JournalEntry, subjects: Iterable[Subject]) -> None:
    """Give an entry its number and hashes, and save it. Call this inside `writing()`."""
    last_seq, last_hash = prepared.first(_last()) or (0, GENESIS)
    entry.seq = last_seq + 1
    entry.salt = secrets.token_hex(16)
    entry.digest = content_digest(entry)
    entry.hash = chain_hash(entry, last_hash)
    prepared.insert(entry)
    with connection.cursor() as cursor:
        mentions = [(entry.seq, *subject) for subject in sorted(subjects)]
        cursor.executemany("INSERT INTO core_mention (entry_id, kind, name) VALUES (%s, %s, %s)", mentions)


@prepared.query
def _last() -> QuerySet[JournalEntry, tuple[int, str]]:
    return JournalEntry.objects.values_list("seq", "hash").reverse()[:1]


@prepared.query
def stored_as(action_id: uuid.UUID) -> QuerySet[JournalEntry]:
    """Find the entry for the action with this id, if it has been saved."""
    return JournalEntry.objects.filter(action_id=action_id)


def content_digest(entry: JournalEntry) -> str:
    """Return the salted hash of an entry's content. Stored journals depend on this exact formula."""
    return digest_of([entry.salt, entry.username, entry.position, entry.sent, entry.changes])


def chain_hash(entry: JournalEntry, previous: str) -> str:
    """Return an entry's hash, given the previous entry's. Stored journals depend on this exact formula."""
    times = [int(entry.at.timestamp()), int(entry.recorded.timestamp())]
    header = [entry.seq, str(entry.action_id), entry.type, entry.outage, *times, entry.answer]
    return digest_of([previous, *header, entry.digest])


def digest_of(value: object) -> str:
    """Return the SHA-256 of a value's compact JSON, with sorted keys."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def head() -> int:
    """Return the last sequence number, or 0 if the journal is empty.

    Call this before reading the data that goes with the number, so that the data is at least that new.
    """
    return next((seq for seq, _ in _last()), 0)


def about(subject: Subject) -> QuerySet[JournalEntry]:
    """Find the entries that affected this subject."""
    return JournalEntry.objects.filter(mentions__kind=subject.kind, mentions__name=subject.name)


def changed_between(after: int, until: int) -> set[Subject]:
    """Return the subjects affected by the entries after number `after`, up to and including `until`."""
    return {Subject(SubjectKind(kind), name) for kind, name in _mentions(after, until)}


@prepared.query
def _mentions(after: int, until: int) -> QuerySet[Mention, tuple[str, str]]:
    return Mention.objects.filter(entry_id__gt=after, entry_id__lte=until).values_list("kind", "name")


def as_json(entry: JournalEntry) -> dict[str, Any]:
    return {
        **entry.answer,
        "seq": entry.seq,
        "id": str(entry.action_id),
        "type": entry.type,
        "outage": entry.outage,
        "at": clock.iso(entry.at),
        "recorded": clock.iso(entry.recorded),
        "user": entry.username,
        "position": entry.position,
        "sent": entry.sent,
        "changes": entry.changes,
        "hash": entry.hash,
    }
