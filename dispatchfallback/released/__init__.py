"""Keeps every released Python name working after it has been renamed or moved.

`names.toml` lists the aliases and explains how to add one. The modules beside it apply that table while
Python imports the project, so ordinary modules hold no aliases. mypy cannot see the aliases, which stops the
project's own code from using them. `tests/released/` fails when a released name has gone and has no alias.
"""

import sys
from functools import cache
from pathlib import Path

from dispatchfallback.released.importing import AliasFinder
from dispatchfallback.released.table import AliasTable

TABLE_FILE = Path(__file__).with_name("names.toml")


def keep_released_names(package_name: str) -> None:
    """Turn on the aliases. Each top-level package calls this, since any of them may be imported first."""
    _installed_finder().add_aliases(sys.modules[package_name])


@cache
def _installed_finder() -> AliasFinder:
    finder = AliasFinder(AliasTable.parse(TABLE_FILE.read_text(encoding="utf-8")))
    sys.meta_path.insert(0, finder)
    return finder
