"""Decides which column of a file contains which field."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

from dispatchfallback.core.tables import UnreadableFile, column_key


@dataclass(frozen=True)
class Heading:
    """A field that a loader looks for in a file's header."""

    field: str
    label: str
    aliases: Sequence[str]
    """The names that files use for it, most likely first. If a file has several, the first is used."""
    required: bool = False
    may_share: bool = False
    """Whether it may use a column that another field has taken."""


def parse_map(options: Sequence[str], headings: Sequence[Heading]) -> dict[str, str]:
    """Turn `--map FIELD=COLUMN` options into column names by field."""
    fields = {column_key(heading.field): heading.field for heading in headings}
    column_map: dict[str, str] = {}
    for option in options:
        name, equals, column = option.partition("=")
        field = fields.get(column_key(name))
        if not equals or field is None:
            listing = ", ".join(fields.values())
            raise UnreadableFile(f"--map {option}: write FIELD=COLUMN, where FIELD is one of {listing}.")
        if column_map.setdefault(field, column.strip()) != column.strip():
            raise UnreadableFile(
                f"--map names two columns for {field}: “{column_map[field]}” and “{column}”."
            )
    return column_map


def match(header: Sequence[str], headings: Sequence[Heading], column_map: dict[str, str]) -> dict[str, int]:
    """Return each field's column index, found by its name in `column_map` or else by its common names."""
    keys = [column_key(name) for name in header]

    def index_of(key: str, field: str) -> int:
        if keys.count(key) > 1:
            name = header[keys.index(key)]
            raise UnreadableFile(f"Two columns are named “{name}”. Rename the one that is not the {field}.")
        return keys.index(key)

    indexes = {}
    for field, name in column_map.items():
        if name and header.count(name) == 1:
            indexes[field] = header.index(name)
        elif name and column_key(name) in keys:
            indexes[field] = index_of(column_key(name), field)
        elif name:
            closest = difflib.get_close_matches(name, header, n=1)
            advice = f"Did you mean “{closest[0]}”? " if closest else ""
            raise UnreadableFile(
                f"--map {field}={name}: there is no such column. {advice}{_describe_columns(header)}"
            )
    for heading in headings:
        alias_keys = map(column_key, heading.aliases)
        taken = () if heading.may_share else indexes.values()
        unclaimed = (key for key in alias_keys if key in keys and keys.index(key) not in taken)
        if heading.field not in column_map and (key := next(unclaimed, None)):
            indexes[heading.field] = index_of(key, heading.field)
    return {heading.field: indexes[heading.field] for heading in headings if heading.field in indexes}


def require(header: Sequence[str], headings: Sequence[Heading], indexes: dict[str, int]) -> None:
    """Raise `UnreadableFile` if a required field has no column."""
    for heading in headings:
        if heading.required and heading.field not in indexes:
            raise UnreadableFile(
                f"The file has no column for the {heading.label.lower()}, which is required. "
                f"If the column has another name, choose it (--map {heading.field}=COLUMN). "
                f"{_describe_columns(header)}"
            )


def _describe_columns(header: Sequence[str]) -> str:
    return "The file's columns are: " + ", ".join(name[:40] for name in header if name) + "."
