"""Reads and writes CSV. Reading also accepts semicolons, tabs and vertical bars as separators."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from dispatchfallback.core.tables import encodings, table
from dispatchfallback.core.tables.table import Table, UnreadableFile

SEPARATORS = ",;\t|"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write(header: Sequence[str], rows: Iterable[Iterable[str]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows([header, *(map(_escape_formula, row) for row in rows)])
    text = file.getvalue()
    # Add a byte order mark only if it is needed. Excel garbles accented letters without one, but some scripts
    # misread the first column's name with one.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _escape_formula(text: str) -> str:
    """Keep a spreadsheet from running the text as a formula. Reading undoes this."""
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def read(content: bytes, known: set[str], encoding: str) -> Table:
    text, notes = encodings.decode(content, encoding)
    separators = SEPARATORS
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        separators, text = declared[1], text[declared.end() :]
    candidates = [
        (separator, row)
        for separator in separators
        for row in itertools.islice(
            table.nonblank_rows(_rows(text[:100_000], separator, strict=False)), table.HEADER_SEARCH_ROWS
        )
    ]
    if not candidates:
        raise UnreadableFile("The file is empty.")
    separator, header = max(candidates, key=lambda candidate: table.header_score(candidate[1], known))
    if max(text.count("\n"), text.count("\r")) > table.MAX_ROWS:
        _check_row_count(text, separator, header.number)
    result = table.build_table(
        header, table.nonblank_rows(_rows(text, separator, strict=True)), separator=separator
    )
    result.notes[:0] = notes
    return result


def _check_row_count(text: str, separator: str, header_row: int) -> None:
    """Reject a file that has too many rows, before any slow work is done on it."""
    rows = filter(any, csv.reader(io.StringIO(text, newline=""), delimiter=separator))
    try:
        if next(itertools.islice(rows, table.MAX_ROWS + header_row, None), None):
            raise table.too_long()
    except csv.Error:
        return  # Reading the file in full will report this error, with its row number.


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
    )
    number = 1
    try:
        for raw in reader:
            yield [_unescape_formula(table.tidy(cell)) for cell in raw]
            number += 1
    except csv.Error as error:
        advice = "Look for a quotation mark that is not closed, or is not doubled inside quoted text."
        raise UnreadableFile(
            f"Row {number}: This row cannot be split into cells ({error}). {advice}"
        ) from None


def _unescape_formula(cell: str) -> str:
    if cell.startswith("'") and cell.lstrip("'").startswith(_FORMULA_STARTS):
        return cell[1:]
    # Some programs export ="007" to stop Excel from dropping the leading zeros.
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return cell
