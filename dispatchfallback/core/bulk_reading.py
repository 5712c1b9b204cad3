"""Helps a printout to read hundreds of thousands of rows quickly."""

import gc
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from itertools import islice
from typing import Any

from django.db.models import DateTimeField, JSONField, QuerySet, TextField
from django.db.models.functions import Cast

CHUNK_SIZE = 2000


def rows_of(queryset: QuerySet[Any], *names: str) -> Iterator[tuple[Any, ...]]:
    """Yield what `queryset.values_list(*names)` would, in about a third of the time.

    Django converts each time and each JSON value through several calls in Python. This asks the database for
    them as text, and converts a whole column of a chunk at once.
    """
    by_type = {DateTimeField: _times, JSONField: _json_values}
    parsers = [by_type.get(type(queryset.model._meta.get_field(name.partition("__")[0]))) for name in names]
    columns = [Cast(name, TextField()) if parse else name for name, parse in zip(names, parsers, strict=True)]
    rows = queryset.values_list(*columns).iterator(CHUNK_SIZE)
    while chunk := list(islice(rows, CHUNK_SIZE)):
        pairs = zip(parsers, zip(*chunk, strict=True), strict=True)
        yield from zip(*(parse(column) if parse else column for parse, column in pairs), strict=True)


def _times(texts: Sequence[str | None]) -> list[datetime | None]:
    """Both databases give UTC. PostgreSQL ends it with +00, and SQLite does not."""
    parse = datetime.fromisoformat
    return [parse(text.removesuffix("+00") + "Z") if text else None for text in texts]


def _json_values(texts: Sequence[str | None]) -> list[Any]:
    values: list[Any] = json.loads(f"[{','.join(text or 'null' for text in texts)}]")
    return values


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause Python's search for reference cycles. Use it as a `with` block or a decorator.

    While a big list grows, the search scans all of it again and again, and stops every thread each time.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
