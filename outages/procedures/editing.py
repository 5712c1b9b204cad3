"""Changes to a procedure's TOML that leave the rest of it, comments included, as it was written. Pure."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit

from outages.procedures.reading import MAIN_KEY
from outages.procedures.shapes import LISTS


def item_of(source: str, level: str, listed_in: str, item_id: str) -> dict[str, Any] | None:
    written = tomllib.loads(source)["levels"].get(level, {}).get(listed_in, {}).get(item_id)
    return {MAIN_KEY[LISTS[listed_in]]: written} if isinstance(written, str) else written


def with_item(source: str, level: str, listed_in: str, item_id: str, values: Mapping[str, Any] | None) -> str:
    """Set an item, or with no values remove it. With no id it is added, under one made from its words."""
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
        # An id used anywhere else would replace that item, or inherit its ticks.
        item_id = next(name for count in range(1, 9999) if (name := f"{stem}_{count}") not in source)
    items[item_id] = _inline(values)
    return tomlkit.dumps(document)


def with_details(source: str, values: Mapping[str, str]) -> str:
    document: Any = tomlkit.parse(source)
    for name, value in values.items():
        written = document["details"][name]
        document["details"][name] = _inline(
            {"label": written if isinstance(written, str) else written["label"], "value": value}
        )
    return tomlkit.dumps(document)


def _inline(values: Mapping[str, Any]) -> Any:
    table = tomlkit.inline_table()
    table.update({key: value for key, value in values.items() if value})
    return table
