"""From rows of any format to a header and the rows under it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

MOST_BYTES = 50 * 1024 * 1024
MOST_ROWS = 500_000
HEADER_SEARCH_ROWS = 30

# Full-width letters and digits, from East Asian keyboards, are the same letters and digits.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F) if chr(code - 0xFEE0).isalnum()}
_TIDY = _PLAIN | str.maketrans({"\xa0": " ", "\u202f": " ", "\u2007": " ", "\u200b": "", "\ufeff": ""})
_FOOTER = re.compile(r"(grand )?totals?\b.{0,20}|page \d+( of \d+)?|```", re.IGNORECASE)


class UnreadableFile(Exception):
    """Each problem is a sentence that names its place and cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


def too_large(what: str = "The file") -> UnreadableFile:
    return UnreadableFile(f"{what} is larger than {MOST_BYTES // 2**20} MB. Split it and load each part.")


def too_long() -> UnreadableFile:
    return UnreadableFile(f"The file has more than {MOST_ROWS:,} rows. Split it and load each part.")


@dataclass(frozen=True)
class Row:
    number: int
    """As a spreadsheet numbers it: the file's first row is 1."""
    cells: list[str]


@dataclass
class Table:
    header: list[str]
    rows: list[Row] = field(default_factory=list)
    problems: list[tuple[int, str]] = field(default_factory=list)
    """By row number. The caller adds its own, and then reports all together."""
    notes: list[str] = field(default_factory=list)

    def refuse_if_faulty(self) -> None:
        if self.problems:
            raise UnreadableFile(*(f"Row {number}: {text}" for number, text in sorted(self.problems)))
        if not self.rows:
            raise UnreadableFile("The file has a header but no rows.")


def column_key(name: str) -> str:
    """`Call Type`, `call_type` and `CALLTYPE` are one name."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold().replace("#", "number"))


def tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_TIDY))
    return cell.strip().replace("\r\n", "\n").replace("\r", "\n")


def filled(rows: Iterable[list[str]]) -> Iterator[Row]:
    """Number the rows, and leave out the blank ones."""
    return (Row(number, cells) for number, cells in enumerate(rows, start=1) if any(cells))


def likeness(row: Row, known: set[str]) -> tuple[int, int]:
    """How much a row looks like the header. Of rows that are equally alike, the first is taken."""
    names = {column_key(cell) for cell in row.cells if cell}
    return len(names & known), len(names)


def under(header: Row, rows: Iterable[Row], *, separator: str = "") -> Table:
    """`separator` is given for text, where a row's length says whether it was split rightly."""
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
            advice = f"Put quotes round text that holds {separator!r}."
            table.problems.append(
                (row.number, f"It has {len(row.cells)} cells for {width} columns. {advice}")
            )
        else:
            if separator and any(header.cells[len(row.cells) :]):
                short.append(row.number)
            table.rows.append(Row(row.number, row.cells + [""] * (width - len(row.cells))))
        if len(table.rows) > MOST_ROWS:
            raise too_long()
    for numbers, what in (
        (short, "Rows that end early, whose last cells were taken as empty"),
        (footers, "Rows left out as totals or page numbers"),
    ):
        if numbers:
            table.notes.append(f"{what}: {len(numbers)}, from row {numbers[0]}.")
    return table
