"""Reads the procedure files that ship with the console."""

import functools
import tomllib
from importlib import resources
from typing import Any


@functools.cache
def sources() -> dict[str, str]:
    """Return the TOML of each shipped procedure, by id."""
    files = sorted((resources.files("outages.procedures") / "shipped").iterdir(), key=lambda file: file.name)
    texts = [file.read_text(encoding="utf-8") for file in files]
    return {tomllib.loads(text)["id"]: text for text in texts}


@functools.cache
def _levels(procedure_id: str) -> dict[str, Any]:
    levels: dict[str, Any] = tomllib.loads(sources().get(procedure_id, "")).get("levels", {})
    return levels


def item_keys(procedure_id: str, level_id: str, listed_in: str, item_id: str) -> dict[str, Any]:
    """Return the keys of the shipped item in the same place, or no keys if there is no such item."""
    item = _levels(procedure_id).get(level_id, {}).get(listed_in, {}).get(item_id)
    return item if isinstance(item, dict) else {}
