"""Edits part of a procedure's TOML text and leaves the rest as it was written, including the comments."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit

from outages.procedures.definitions import LISTS
from outages.procedures.reading import MAIN_KEY


def item_of(source: str, level: str, listed_in: str, item_id: str) -> dict[str, Any] | None:
    """Return an item's keys and values from the file, or None if there is no such item."""
    item = tomllib.loads(source)["levels"].get(level, {}).get(listed_in, {}).get(item_id)
    return {MAIN_KEY[LISTS[listed_in]]: item} if isinstance(item, str) else item


def with_item(source: str, level: str, listed_in: str, item_id: str, values: Mapping[str, Any] | None) -> str:
    """Return the TOML with one item replaced, or removed if `values` is None.

    If `item_id` is empty, the item is added under a new id that is made from its first words.
    """
    document: Any = tomlkit.parse(source)
    items = document["levels"][level].setdefault(listed_in, {})
    if values is None:
        del items[item_id]
        return tomlkit.dumps(document)
    if not item_id:
        stem = (
            "_".join(re.findall(r"[a-z0-9]+", str(values[MAIN_KEY[LISTS[listed_in]]]).lower())[:3])[:30]
            or "item"
        )
        # The id must be new to the whole file, or this item could replace another and inherit its marks.
        item_id = next(name for count in range(1, 9999) if (name := f"{stem}_{count}") not in source)
    items[item_id] = _inline_table(values)
    return tomlkit.dumps(document)


def with_details(source: str, values: Mapping[str, str]) -> str:
    """Return the TOML with these local details filled in."""
    document: Any = tomlkit.parse(source)
    for name, value in values.items():
        detail = document["details"][name]
        if value == ("" if isinstance(detail, str) else detail.get("value", "")):
            # Rewriting it would turn a shipped procedure into the agency's own version.
            continue
        document["details"][name] = _inline_table(
            {"label": detail if isinstance(detail, str) else detail["label"], "value": value}
        )
    return tomlkit.dumps(document)


def _inline_table(values: Mapping[str, Any]) -> Any:
    table = tomlkit.inline_table()
    table.update({key: value for key, value in values.items() if value})
    return table
