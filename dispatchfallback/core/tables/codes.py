"""Codes and ids, which spreadsheets take for numbers and dates."""

import re

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"


def as_written(cell: str) -> str:
    """Undo a number format, or raise ValueError where the code is beyond recovery."""
    if re.fullmatch(r"\d[.,]\d+E\+\d+", cell, re.IGNORECASE):
        raise ValueError(
            f"“{cell}” was rounded by a spreadsheet. Format the column as text, and fill it again."
        )
    if re.fullmatch(rf"\d\d?-{_MONTH}|{_MONTH}-\d\d|(19|20)\d\d-\d\d-\d\d", cell, re.IGNORECASE):
        raise ValueError(
            f"“{cell}” was made a date by a spreadsheet. Format the column as text, and fill it again."
        )
    if re.fullmatch(r"\d+\.0|\d{1,3}(,\d{3})+|\d{1,3}([ .]\d{3}){2,}", cell):
        return re.sub(r"\D", "", cell.removesuffix(".0"))
    return cell
