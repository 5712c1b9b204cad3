"""The append-only journal: one gapless sequence in commit order, chained by hashes."""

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

GENESIS = "0" * 64
LOCK_WAIT_SECONDS = 10
_POSTGRESQL_LOCK = 0x6466_6A6C
_process_lock = threading.RLock()


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that is the only writer, which is what makes sequence order commit order.

    SQLite's BEGIN IMMEDIATE is that lock already, but its waiters poll and can starve, so this
    process's threads queue here first.
    """
    if not _process_lock.acquire(timeout=LOCK_WAIT_SECONDS):
        raise OperationalError("another write is taking too long")
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                with connection.cursor() as cursor:
                    cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_POSTGRESQL_LOCK])
            yield
            database_file.demand_same(connection)
    finally:
        _process_lock.release()


def append(entry: JournalEntry, subjects: Iterable[Subject]) -> None:
    """Number, seal and store an entry. Call it inside `writing()`."""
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
    return JournalEntry.objects.filter(action_id=action_id)


def content_digest(entry: JournalEntry) -> str:
    return digest_of([entry.salt, entry.username, entry.position, entry.sent, entry.changes])


def chain_hash(entry: JournalEntry, previous: str) -> str:
    times = [int(entry.at.timestamp()), int(entry.recorded.timestamp())]
    header = [entry.seq, str(entry.action_id), entry.type, entry.outage, *times, entry.answer]
    return digest_of([previous, *header, entry.digest])


def digest_of(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def head() -> int:
    """The last sequence number. Read it before the state that it is to vouch for."""
    return next((seq for seq, _ in _last()), 0)


def about(subject: Subject) -> QuerySet[JournalEntry]:
    return JournalEntry.objects.filter(mentions__kind=subject.kind, mentions__name=subject.name)


def changed_between(after: int, until: int) -> set[Subject]:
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
