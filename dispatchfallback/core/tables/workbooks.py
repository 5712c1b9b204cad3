"""Reads .xlsx workbooks. Each cell becomes the text that a person would see in it."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time, timedelta
from typing import Any

from dispatchfallback.core.tables import table
from dispatchfallback.core.tables.table import Row, Table, UnreadableFile

MAX_COLUMNS = 1000


def read(content: bytes, known: set[str], sheet_name: str) -> Table:
    import openpyxl  # This is slow to import, and most commands never need it.

    try:
        _check_size(content)
        # openpyxl warns about styles and extensions that it ignores. None of them contain data.
        warnings.filterwarnings("ignore", module="openpyxl")
        with closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as book:
            return _best_sheet(book.worksheets, known, sheet_name)
    except UnreadableFile:
        raise
    except Exception as error:  # A bad zip file, bad XML and bad cells each raise different exceptions.
        raise UnreadableFile(
            f"This is a zip file, but not an Excel workbook that can be read ({error}). Save it "
            "again as .xlsx."
        ) from error


def _check_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # The declared sizes can be trusted, because zipfile never reads more than a member declares.
        if sum(member.file_size for member in archive.infolist()) > table.MAX_BYTES:
            raise table.too_large("The uncompressed workbook")
        for name in archive.namelist():
            if "worksheets/" in name:
                rows = len(re.findall(rb"</(?:\w+:)?row>", archive.read(name)))
                if rows > table.MAX_ROWS + table.HEADER_SEARCH_ROWS:
                    raise table.too_long()


def _best_sheet(sheets: list[Any], known: set[str], sheet_name: str) -> Table:
    """Read the named sheet, or else the visible sheet whose header best matches the known columns."""
    names = ", ".join(f"“{sheet.title}”" for sheet in sheets)
    chosen = [sheet for sheet in sheets if sheet.title.casefold() == sheet_name.casefold()]
    if sheet_name and not chosen:
        raise UnreadableFile(f"There is no sheet “{sheet_name}”. The sheets are {names}.")
    candidates = [
        (sheet, row)
        for sheet in chosen or [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        for row in itertools.islice(_rows(sheet), table.HEADER_SEARCH_ROWS)
    ]
    if not candidates:
        raise UnreadableFile("The workbook is empty.")
    sheet, header = max(candidates, key=lambda candidate: table.header_score(candidate[1], known))
    result = table.build_table(header, _rows(sheet))
    if any(other is not sheet for other, _ in candidates):
        result.notes.append(
            f"Of the sheets {names}, only “{sheet.title}” was read. Choose another with --sheet."
        )
    return result


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs write a wrong size, which would cut rows off.
    return table.nonblank_rows([_text(cell) for cell in row[:MAX_COLUMNS]] for row in sheet.iter_rows())


def _text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return table.tidy((value or "").replace("_x000D_", ""))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, timedelta):
        value = (datetime.min + value).time()
    if isinstance(value, time):
        return f"{_to_the_second(datetime.combine(datetime.min, value)):%H:%M:%S}"
    if isinstance(value, datetime):
        is_date = value.time() == time() and "h" not in cell.number_format.lower()
        return value.date().isoformat() if is_date else _to_the_second(value).isoformat(" ")
    if isinstance(value, int | float) and value == int(value):
        # A sheet shows the code 007 by storing the number 7 with the format 000.
        return str(int(value)).zfill(len(cell.number_format) if set(cell.number_format) == {"0"} else 0)
    return str(value)


def _to_the_second(moment: datetime) -> datetime:
    """Round to the nearest second. Excel stores fractions of a day, so 14:32:05 may read as 14:32:04.999."""
    return (moment + timedelta(milliseconds=500)).replace(microsecond=0)
