"""The base class for loading one kind of file."""

import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import IO, TypeVar

from dispatchfallback.core import journal, tables
from dispatchfallback.core.actions import Actor
from dispatchfallback.core.loading import columns
from dispatchfallback.core.loading.columns import Heading
from dispatchfallback.core.roles import Permission

PREVIEW_ROWS = 50
# A writer in another process retries SQLite's lock at least every 25 ms for its first 128 ms. With steps and
# pauses of these lengths, a dispatcher's action therefore waits for at most one step of a load.
STEP_SECONDS = 0.06
PAUSE_SECONDS = 0.025

Progress = Callable[[int], object]
Item = TypeVar("Item")


@dataclass(frozen=True, kw_only=True)
class Options:
    column_map: dict[str, str] = field(default_factory=dict)
    """The column name that the user chose for each field. An empty name means not to load that field."""
    encoding: str = ""
    sheet: str = ""
    date_order: str = ""
    outage: str = ""
    replace: bool = False


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What a validated file would change. Nothing is saved until `store` is called."""

    summary: str
    header: list[str]
    sample: list[list[str]]
    """The first few changes, as rows for the preview."""
    steps: int
    fingerprint: str
    """A hash of the changes. It ensures that the changes being confirmed are the ones that were previewed."""
    store: Callable[[Actor, Progress], str]


class Loader(ABC):
    name: str
    label: str
    about: str
    permission = Permission.MANAGE_LISTS
    options: tuple[str, ...] = ()
    """Which of the options `date_order`, `outage` and `replace` this loader accepts."""

    @property
    @abstractmethod
    def headings(self) -> Sequence[Heading]: ...

    @abstractmethod
    def plan(self, table: tables.Table, found: dict[str, int], options: Options) -> Plan:
        """Validate every row and return the plan. Add any warnings for the user to `table.notes`."""

    def read(self, file: IO[bytes], options: Options) -> tables.Table:
        known = [
            *options.column_map.values(),
            *(name for heading in self.headings for name in heading.aliases),
        ]
        return tables.read(file, known_columns=known, encoding=options.encoding, sheet=options.sheet)

    def match(self, header: Sequence[str], options: Options) -> dict[str, int]:
        return columns.match(header, self.headings, options.column_map)

    def check(self, table: tables.Table, found: dict[str, int], options: Options) -> Plan:
        columns.require(table.header, self.headings, found)
        return self.plan(table, found, options)


def in_short_steps(items: Iterable[Item], store: Callable[[Item], object], progress: Progress) -> None:
    """Save the items in short transactions, and pause between them so that other writers get a turn."""
    remaining = deque(items)
    while remaining:
        before = len(remaining)
        with journal.writing():
            deadline = time.monotonic() + STEP_SECONDS
            while len(remaining) == before or (remaining and time.monotonic() < deadline):
                store(remaining.popleft())
        progress(before - len(remaining))
        if remaining:
            time.sleep(PAUSE_SECONDS)
