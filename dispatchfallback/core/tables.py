"""Reads a CSV file as people really save it, down to a header and numbered rows of text."""

import codecs
import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import charset_normalizer

MOST_BYTES = 50 * 1024 * 1024
MOST_ROWS = 500_000
SEPARATORS = ",;\t|"
HEADER_SEARCH_ROWS = 30

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_CSV = {b"PK\x03\x04": "an Excel workbook or a zip file", b"\xd0\xcf\x11\xe0": "an old Excel workbook"}
_NOT_CSV |= {b"%PDF": "a PDF", b"\x1f\x8b": "a compressed file"}
_SPACES = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2007": " ", "\u200b": "", "\ufeff": ""})
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class UnreadableFile(Exception):
    """Each problem is a sentence that names its place and cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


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
    """Rows that do not fit the header. The caller adds its own and reports all together."""
    notes: list[str] = field(default_factory=list)


def column_key(name: str) -> str:
    """`Call Type`, `call_type` and `CALLTYPE` are one name."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold().replace("#", "number"))


def guard_cell(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula. Reading a table undoes this."""
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def read_file(path: Path, *, known_columns: Collection[str], encoding: str | None = None) -> Table:
    """Read a table whose header is the early row that holds most of `known_columns`."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise UnreadableFile(f"{path} cannot be read: {error.strerror}.") from error
    if len(content) > MOST_BYTES:
        raise UnreadableFile(
            f"The file is larger than {MOST_BYTES // 2**20} MB. Split it and load each part."
        )
    notes: list[str] = []
    table = _split(_decode(content, encoding, notes), {column_key(name) for name in known_columns})
    table.notes[:0] = notes
    return table


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    for start, kind in _NOT_CSV.items():
        if content.startswith(start):
            raise UnreadableFile(f"This is {kind}, not CSV. Save it as CSV and load that.")
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None:
        encoding = _detect(content)
        if not encoding.startswith("utf"):
            notes.append(f"The file is not UTF-8. It was read as {encoding}; --encoding names another.")
    try:
        text = content.decode(encoding)
    except LookupError:
        raise UnreadableFile(f"“{encoding}” is not an encoding. Try utf-8, utf-16 or cp1252.") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UnreadableFile(
            f"Line {line} is not {encoding} text. Name the encoding with --encoding."
        ) from None
    text = text.rstrip("\x00\x1a").translate(_SPACES)
    if "\x00" in text:
        raise UnreadableFile("This is not a text file: it holds NUL bytes. Save it as CSV and load that.")
    return text


def _detect(content: bytes) -> str:
    start = content[:200]
    if start.count(0) > len(start) // 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        # Western text has its accents singly among plain letters, which is too little for detection
        # to go on. Other scripts come in runs.
        runs = re.findall(rb"[\x80-\xff]{3,}", content)
        if runs and (best := charset_normalizer.from_bytes(content).best()):
            return best.encoding
        return "cp1252"
    return "utf-8"


def _split(text: str, known: set[str]) -> Table:
    separators = SEPARATORS
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        separators, text = declared[1], text[declared.end() :]
    candidates = [
        (separator, row)
        for separator in separators
        for row in itertools.islice(_rows(text[:100_000], separator, strict=False), HEADER_SEARCH_ROWS)
    ]
    if not candidates:
        raise UnreadableFile("The file is empty.")

    def likeness(candidate: tuple[str, Row]) -> tuple[int, int]:
        names = {column_key(cell) for cell in candidate[1].cells if cell}
        return len(names & known), len(names)

    separator, header = max(candidates, key=likeness)
    table = Table(header.cells)
    width = len(header.cells)
    short = []
    for row in _rows(text, separator, strict=True):
        if row.number <= header.number or row.cells == header.cells:
            continue
        if any(row.cells[width:]):
            advice = f"Put quotes round text that holds {separator!r}."
            table.problems.append(
                (row.number, f"It has {len(row.cells)} cells for {width} columns. {advice}")
            )
            continue
        if any(header.cells[len(row.cells) :]):
            short.append(row.number)
        table.rows.append(Row(row.number, row.cells + [""] * (width - len(row.cells))))
        if len(table.rows) > MOST_ROWS:
            raise UnreadableFile(f"The file has more than {MOST_ROWS:,} rows. Split it and load each part.")
    if short:
        table.notes.append(
            f"Rows that end early, whose last cells were taken as empty: {len(short)}, from row {short[0]}."
        )
    return table


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    """The rows that are not blank."""
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    number = 0
    try:
        for number, raw in enumerate(reader, start=1):
            cells = [_tidy(cell) for cell in raw]
            if any(cells):
                yield Row(number, cells)
    except csv.Error as error:
        advice = "Look for a quotation mark that is not closed, or not doubled inside quoted text."
        raise UnreadableFile(f"Row {number + 1}: It cannot be split into cells ({error}). {advice}") from None


def _tidy(cell: str) -> str:
    cell = re.sub(r"\r\n?", "\n", cell.strip())
    if cell.startswith("'") and cell.lstrip("'").startswith(_FORMULA_STARTS):
        return cell[1:]
    # ="007" is how exports keep a leading zero from Excel.
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return unicodedata.normalize("NFC", cell)
