"""What each kind of file must offer in order to be loaded."""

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
# A writer in another process polls for SQLite's lock at most 25 ms apart for its first 128 ms, so
# with these a dispatcher's action waits for one step at most.
STEP_SECONDS = 0.06
PAUSE_SECONDS = 0.025

Progress = Callable[[int], object]
Item = TypeVar("Item")


@dataclass(frozen=True, kw_only=True)
class Options:
    wanted: dict[str, str] = field(default_factory=dict)
    """Columns by field. An empty name leaves the field out."""
    encoding: str = ""
    sheet: str = ""
    date_order: str = ""
    outage: str = ""
    replace: bool = False


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What a checked file would change. Nothing is stored until `store` is called."""

    summary: str
    header: list[str]
    sample: list[list[str]]
    """The first few changes."""
    steps: int
    fingerprint: str
    """Differs whenever the changes do, so that what is confirmed is what was shown."""
    store: Callable[[Actor, Progress], str]


class Loader(ABC):
    name: str
    label: str
    about: str
    permission = Permission.MANAGE_LISTS
    options: tuple[str, ...] = ()
    """Those of `date_order`, `outage` and `replace` that apply."""

    @property
    @abstractmethod
    def headings(self) -> Sequence[Heading]: ...

    @abstractmethod
    def plan(self, table: tables.Table, found: dict[str, int], options: Options) -> Plan:
        """Check every row. Anything that the user should know is added to the table's notes."""

    def read(self, file: IO[bytes], options: Options) -> tables.Table:
        known = [*options.wanted.values(), *(name for heading in self.headings for name in heading.usual)]
        return tables.read(file, known_columns=known, encoding=options.encoding, sheet=options.sheet)

    def match(self, header: Sequence[str], options: Options) -> dict[str, int]:
        return columns.match(header, self.headings, options.wanted)

    def check(self, table: tables.Table, found: dict[str, int], options: Options) -> Plan:
        columns.require(table.header, self.headings, found)
        return self.plan(table, found, options)


def in_short_steps(items: Iterable[Item], store: Callable[[Item], object], progress: Progress) -> None:
    """Store a few items to a transaction, and let other writers in between."""
    left = deque(items)
    while left:
        before = len(left)
        with journal.writing():
            deadline = time.monotonic() + STEP_SECONDS
            while len(left) == before or (left and time.monotonic() < deadline):
                store(left.popleft())
        progress(before - len(left))
        if left:
            time.sleep(PAUSE_SECONDS)
