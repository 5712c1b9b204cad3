"""Edits part of a procedure's TOML text and leaves the rest as it was written, including the comments."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import tomlkit

from outages.procedures import radio_scripts, shipped_files
from outages.procedures.definitions import LISTS
from outages.procedures.reading import MAIN_KEY, read

# An item that lacks one of these keys takes it from the shipped item, so turning one off must be explicit.
_INHERITED = ("decision", "tied_to", "expected", "on_paper", "send_to")
# These fields of the editor's form are not keys of the file.
_NOT_KEYS = ("paper_is_right", "checks_itself")


def item_of(source: str, level: str, listed_in: str, item_id: str) -> dict[str, Any] | None:
    """Return an item's keys and values from the file, or None if there is no such item."""
    item = tomllib.loads(source)["levels"].get(level, {}).get(listed_in, {}).get(item_id)
    return {MAIN_KEY[LISTS[listed_in]]: item} if isinstance(item, str) else item


def shipped_item(procedure_id: str, level: str, listed_in: str, item_id: str) -> dict[str, Any]:
    """Return the keys of the shipped item in the same place, or no keys if there is none."""
    source = shipped_files.sources().get(procedure_id)
    return (source and item_of(source, level, listed_in, item_id)) or {}


def changed_item(
    stored: Mapping[str, Any], shipped: Mapping[str, Any], typed: Mapping[str, Any]
) -> dict[str, Any]:
    """Return an item's keys after an edit. A key that the form does not have stays as it was."""
    keys = {**stored, **{key: value for key, value in typed.items() if key not in _NOT_KEYS}}
    if keys.get("owner") == "commander" and "owner" not in stored:
        del keys["owner"]
    if not keys.get("due_after"):
        keys.pop("expected", None)
    if "checks_itself" in typed:
        tie = stored.get("tied_to") or shipped["tied_to"]
        keys["tied_to"] = tie if typed["checks_itself"] else ""
        # A reworded step that inherits its tie still shows the work's progress, but a person checks it off.
        if not typed["checks_itself"] and tie == shipped.get("tied_to") and keys["text"] != shipped["text"]:
            del keys["tied_to"]
    return {key: value for key, value in keys.items() if value or (key in _INHERITED and shipped.get(key))}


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


def with_radio_script(source: str, name: str, text: str) -> str:
    """Return the TOML with one of `radio_scripts.SCRIPTS` reworded."""
    document: Any = tomlkit.parse(source)
    document.setdefault(radio_scripts.SCRIPTS[name].table, {})[name] = text
    return tomlkit.dumps(document)


def as_shipped_if_same(source: str) -> str:
    """Return the shipped TOML if this says exactly the same, so that the procedure follows upgrades again."""
    procedure = read(source)
    shipped = shipped_files.sources().get(procedure.id)
    return shipped if shipped and replace(procedure, source=shipped) == read(shipped) else source


def _inline_table(values: Mapping[str, Any]) -> Any:
    table = tomlkit.inline_table()
    table.update({key: value for key, value in values.items() if value or key in _INHERITED})
    return table
