"""Reads CSV and Excel files into rows of text, allowing for the many ways in which people save them."""

from collections.abc import Collection
from typing import IO

from dispatchfallback.core.tables import csv_files, workbooks
from dispatchfallback.core.tables.table import MAX_BYTES, Table, UnreadableFile, column_key, too_large

__all__ = ["Table", "UnreadableFile", "column_key", "read"]

_UNSUPPORTED_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected Excel workbook",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a compressed file",
}


def read(file: IO[bytes], *, known_columns: Collection[str], encoding: str = "", sheet: str = "") -> Table:
    """Read a table. Its header is whichever of the first rows contains the most `known_columns`."""
    content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise too_large()
    for start, kind in _UNSUPPORTED_FORMATS.items():
        if content.startswith(start):
            raise UnreadableFile(f"This is {kind}. Save it as CSV or as a plain .xlsx, and load that file.")
    known = {column_key(name) for name in known_columns}
    if content.startswith(b"PK\x03\x04"):
        return workbooks.read(content, known, sheet)
    return csv_files.read(content, known, encoding)
