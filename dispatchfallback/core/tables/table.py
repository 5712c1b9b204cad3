"""Turns rows from any file format into a table: a header and the data rows under it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

MAX_BYTES = 50 * 1024 * 1024
MAX_ROWS = 500_000
HEADER_SEARCH_ROWS = 30

# East Asian keyboards can type full-width letters and digits. They are converted to the ordinary ones.
_FULL_WIDTH_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F) if chr(code - 0xFEE0).isalnum()}
_TIDY = _FULL_WIDTH_TO_ASCII | str.maketrans(
    {"\xa0": " ", "\u202f": " ", "\u2007": " ", "\u200b": "", "\ufeff": ""}
)
_FOOTER = re.compile(r"(grand )?totals?\b.{0,20}|page \d+( of \d+)?|```", re.IGNORECASE)


class UnreadableFile(Exception):
    """A file cannot be loaded. Each problem is a sentence that says where it is and what is wrong."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


def too_large(what: str = "The file") -> UnreadableFile:
    return UnreadableFile(f"{what} is larger than {MAX_BYTES // 2**20} MB. Split it and load each part.")


def too_long() -> UnreadableFile:
    return UnreadableFile(f"The file has more than {MAX_ROWS:,} rows. Split it and load each part.")


@dataclass(frozen=True)
class Row:
    number: int
    """The row's number as a spreadsheet shows it. The file's first row is 1."""
    cells: list[str]


@dataclass
class Table:
    header: list[str]
    rows: list[Row] = field(default_factory=list)
    problems: list[tuple[int, str]] = field(default_factory=list)
    """Row numbers with their errors. A loader adds its own errors, and then reports them all together."""
    notes: list[str] = field(default_factory=list)

    def raise_if_invalid(self) -> None:
        if self.problems:
            raise UnreadableFile(*(f"Row {number}: {text}" for number, text in sorted(self.problems)))
        if not self.rows:
            raise UnreadableFile("The file has a header but no rows.")


def column_key(name: str) -> str:
    """Normalize a column's name, so that `Call Type`, `call_type` and `CALLTYPE` all match."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold().replace("#", "number"))


def tidy(cell: str) -> str:
    """Trim a cell, and normalize its line endings, special spaces and Unicode form."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_TIDY))
    return cell.strip().replace("\r\n", "\n").replace("\r", "\n")


def nonblank_rows(rows: Iterable[list[str]]) -> Iterator[Row]:
    """Number the rows, and leave out the blank ones."""
    return (Row(number, cells) for number, cells in enumerate(rows, start=1) if any(cells))


def header_score(row: Row, known: set[str]) -> tuple[int, int]:
    """Score how much a row looks like the header. If several rows tie, callers use the first."""
    names = {column_key(cell) for cell in row.cells if cell}
    return len(names & known), len(names)


def build_table(header: Row, rows: Iterable[Row], *, separator: str = "") -> Table:
    """Build a table from the rows below the header, leaving out repeated titles, totals and page numbers.

    Pass `separator` for a CSV file, where a row's length shows whether it was split correctly.
    """
    table = Table(header.cells)
    width = len(header.cells)
    titles, short, footers = [], [], []
    for row in rows:
        used = [cell for cell in row.cells if cell]
        if row.number <= header.number:
            titles.append(used)
        elif used in titles:
            continue  # A report repeats its title and header at each page break.
        elif _FOOTER.fullmatch(used[0]) and all(re.fullmatch(r"[\d., ]+", cell) for cell in used[1:]):
            footers.append(row.number)
        elif separator and any(row.cells[width:]):
            advice = f"Put quotes around text that contains {separator!r}."
            table.problems.append(
                (row.number, f"This row has {len(row.cells)} cells for {width} columns. {advice}")
            )
        else:
            if separator and any(header.cells[len(row.cells) :]):
                short.append(row.number)
            table.rows.append(Row(row.number, row.cells + [""] * (width - len(row.cells))))
        if len(table.rows) > MAX_ROWS:
            raise too_long()
    for numbers, what in (
        (short, "Rows that end early (their missing cells were treated as empty)"),
        (footers, "Rows skipped as totals or page numbers"),
    ):
        if numbers:
            table.notes.append(f"{what}: {len(numbers)}, starting at row {numbers[0]}.")
    return table
