"""Repairs codes and ids that a spreadsheet has mistaken for numbers or dates."""

import re

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"


def as_written(cell: str) -> str:
    """Return a code without its number formatting. Raise `ValueError` if the original cannot be recovered."""
    if re.fullmatch(r"\d[.,]\d+E\+\d+", cell, re.IGNORECASE):
        raise ValueError(
            f"“{cell}” was rounded by a spreadsheet. Format the column as text, and retype the values."
        )
    if re.fullmatch(rf"\d\d?-{_MONTH}|{_MONTH}-\d\d|(19|20)\d\d-\d\d-\d\d", cell, re.IGNORECASE):
        raise ValueError(
            f"“{cell}” was turned into a date by a spreadsheet. "
            "Format the column as text, and retype the values."
        )
    if re.fullmatch(r"\d+\.0|\d{1,3}(,\d{3})+|\d{1,3}([ .]\d{3}){2,}", cell):
        return re.sub(r"\D", "", cell.removesuffix(".0"))
    return cell
