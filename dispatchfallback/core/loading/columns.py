"""Decides which column of a file holds which field."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

from dispatchfallback.core.tables import UnreadableFile, column_key


@dataclass(frozen=True)
class Heading:
    field: str
    label: str
    usual: Sequence[str]
    """What files call it. The likeliest name comes first, and wins where a file has several."""
    required: bool = False


def parse_map(options: Sequence[str], headings: Sequence[Heading]) -> dict[str, str]:
    """Turn FIELD=COLUMN options into a mapping."""
    fields = {column_key(heading.field): heading.field for heading in headings}
    wanted: dict[str, str] = {}
    for option in options:
        name, equals, column = option.partition("=")
        field = fields.get(column_key(name))
        if not equals or field is None:
            listing = ", ".join(fields.values())
            raise UnreadableFile(f"--map {option}: write FIELD=COLUMN, where FIELD is one of {listing}.")
        if wanted.setdefault(field, column.strip()) != column.strip():
            raise UnreadableFile(f"--map names two columns for {field}: “{wanted[field]}” and “{column}”.")
    return wanted


def match(header: Sequence[str], headings: Sequence[Heading], wanted: dict[str, str]) -> dict[str, int]:
    """Each field's column index: as asked, and otherwise by its usual names."""
    keys = [column_key(name) for name in header]

    def index_of(key: str, field: str) -> int:
        if keys.count(key) > 1:
            name = header[keys.index(key)]
            raise UnreadableFile(f"Two columns are called “{name}”, and {field} needs one. Rename the other.")
        return keys.index(key)

    found = {}
    for field, name in wanted.items():
        if name and header.count(name) == 1:
            found[field] = header.index(name)
        elif name and column_key(name) in keys:
            found[field] = index_of(column_key(name), field)
        elif name:
            near = difflib.get_close_matches(name, header, n=1)
            advice = f"Did you mean “{near[0]}”? " if near else ""
            raise UnreadableFile(f"--map {field}={name}: there is no such column. {advice}{_listing(header)}")
    for heading in headings:
        usual = map(column_key, heading.usual)
        free = (key for key in usual if key in keys and keys.index(key) not in found.values())
        if heading.field not in wanted and (key := next(free, None)):
            found[heading.field] = index_of(key, heading.field)
    return {heading.field: found[heading.field] for heading in headings if heading.field in found}


def require(header: Sequence[str], headings: Sequence[Heading], found: dict[str, int]) -> None:
    for heading in headings:
        if heading.required and heading.field not in found:
            raise UnreadableFile(
                f"The file has no column for the {heading.label.lower()}, and every row needs "
                "one. If one of its "
                f"columns holds it, say which (--map {heading.field}=COLUMN). {_listing(header)}"
            )


def _listing(header: Sequence[str]) -> str:
    return "The file's columns are: " + ", ".join(name[:40] for name in header if name) + "."
