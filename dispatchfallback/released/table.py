"""Reads the table of aliases. The comment at the top of `names.toml` describes its format."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

# Maps each released name to today's name.
Renames = dict[str, str]


@dataclass(frozen=True)
class AliasTable:
    modules: Renames
    # Keyed by a module's released name.
    names: dict[str, Renames]
    # Keyed by today's name of a module, and then by today's name of a class or function in that module.
    members: dict[str, dict[str, Renames]]
    parameters: dict[str, dict[str, Renames]]

    @classmethod
    def parse(cls, text: str) -> Self:
        sections = tomllib.loads(text)
        table = cls(
            modules=sections.pop("modules", {}),
            names=sections.pop("names", {}),
            members=_group_by_owner(sections.pop("members", {})),
            parameters=_group_by_owner(sections.pop("parameters", {})),
        )
        if sections:
            raise ValueError(f"The table of aliases has an unknown section: {', '.join(sections)}.")
        return table

    def current_module_name(self, released_name: str) -> str:
        """Return today's name for a module. A module inside a renamed package moves with that package."""
        if released_name in self.modules:
            return self.modules[released_name]
        package, _, last_part = released_name.rpartition(".")
        return f"{self.current_module_name(package)}.{last_part}" if package else released_name


def require_unused(renames: Renames, names_in_use: Iterable[str], place: str) -> None:
    """Refuse a released name that today's code uses for something else, since it cannot mean both."""
    if reused := sorted(renames.keys() & names_in_use):
        raise ImportError(
            f"{place} uses {', '.join(reused)}, which dispatchfallback/released/names.toml keeps as "
            "an alias. Choose another name."
        )


def _group_by_owner(section: dict[str, Renames]) -> dict[str, dict[str, Renames]]:
    """Turn each module's `{"Cart.put": "add"}` into `{"Cart": {"put": "add"}}`."""
    grouped: dict[str, dict[str, Renames]] = {}
    for module_name, lines in section.items():
        for path, current_name in lines.items():
            owner, _, released_name = path.rpartition(".")
            grouped.setdefault(module_name, {}).setdefault(owner, {})[released_name] = current_name
    return grouped
