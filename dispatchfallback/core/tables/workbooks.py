"""Reading .xlsx workbooks, with each cell as the text that a person would see in it."""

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

MOST_COLUMNS = 1000


def read(content: bytes, known: set[str], sheet_name: str) -> Table:
    import openpyxl  # Slow to import, and most commands never need it.

    try:
        _check_size(content)
        # openpyxl warns of styles and extensions that it leaves out, none of which hold data.
        warnings.filterwarnings("ignore", module="openpyxl")
        with closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as book:
            return _best_sheet(book.worksheets, known, sheet_name)
    except UnreadableFile:
        raise
    except Exception as error:  # The zip, the XML and each kind of cell all fail in their own ways.
        raise UnreadableFile(
            f"This is a zip file, but not an Excel workbook that can be read ({error}). Save it "
            "again as .xlsx."
        ) from error


def _check_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never gives more than the size that a member declares.
        if sum(member.file_size for member in archive.infolist()) > table.MOST_BYTES:
            raise table.too_large("Unpacked, the workbook")
        for name in archive.namelist():
            if "worksheets/" in name:
                rows = len(re.findall(rb"</(?:\w+:)?row>", archive.read(name)))
                if rows > table.MOST_ROWS + table.HEADER_SEARCH_ROWS:
                    raise table.too_long()


def _best_sheet(sheets: list[Any], known: set[str], wanted: str) -> Table:
    names = ", ".join(f"“{sheet.title}”" for sheet in sheets)
    chosen = [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]
    if wanted and not chosen:
        raise UnreadableFile(f"There is no sheet “{wanted}”. The sheets are {names}.")
    candidates = [
        (sheet, row)
        for sheet in chosen or [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        for row in itertools.islice(_rows(sheet), table.HEADER_SEARCH_ROWS)
    ]
    if not candidates:
        raise UnreadableFile("The workbook is empty.")
    sheet, header = max(candidates, key=lambda candidate: table.likeness(candidate[1], known))
    found = table.under(header, _rows(sheet))
    if any(other is not sheet for other, _ in candidates):
        found.notes.append(
            f"Of the sheets {names}, only “{sheet.title}” was read. Name another with --sheet."
        )
    return found


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs write a wrong size, which would cut rows off.
    return table.filled([_text(cell) for cell in row[:MOST_COLUMNS]] for row in sheet.iter_rows())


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
        # The format 000 is how a sheet shows the code 007.
        return str(int(value)).zfill(len(cell.number_format) if set(cell.number_format) == {"0"} else 0)
    return str(value)


def _to_the_second(moment: datetime) -> datetime:
    """A sheet keeps times as fractions of a day, so 14:32:05 can come back as 14:32:04.999."""
    return (moment + timedelta(milliseconds=500)).replace(microsecond=0)
