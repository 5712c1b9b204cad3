"""Reads a TOML table one key at a time, so that each problem can be reported with its location."""

import difflib
import re
from collections.abc import Collection, Iterator
from datetime import timedelta
from typing import Any

from dispatchfallback.core.text import is_storable

MAX_TEXT_LENGTH = 1000
_UNITS = {"m": "minutes", "h": "hours", "d": "days"}


class Table:
    """One table of a file. A bad value adds to the shared `problems` list and is read as a default."""

    def __init__(self, content: object, place: str, problems: list[str]) -> None:
        self.place, self.problems = place, problems
        self.content: dict[str, Any] = content if isinstance(content, dict) else {}
        self._known_keys: list[str] = []
        if not isinstance(content, dict):
            problems.append(f"{place}: This must be a table of keys and values.")

    def add_problem(self, key: str, cause: str) -> None:
        self.problems.append(f"{'.'.join(filter(None, (self.place, key)))}: {cause}")

    def _take(self, key: str, kind: type, default: Any, expected: str) -> Any:
        self._known_keys.append(key)
        value = self.content.get(key, default)
        if isinstance(value, kind):
            return value
        self.add_problem(key, f"This must be {expected}.")
        return default

    def text(self, key: str, *, required: bool = False, among: Collection[str] | None = None) -> str:
        value: str = self._take(key, str, "", "text in quotes").strip()
        if required and not value and isinstance(self.content.get(key, ""), str):
            self.add_problem(key, "This is required, but it is missing or empty.")
        return self._checked(key, value, among) if value else ""

    def texts(self, key: str, *, among: Collection[str] | None = None) -> tuple[str, ...]:
        values = self._take(key, list, [], 'a list, such as ["one", "two"]')
        if not all(isinstance(value, str) for value in values):
            self.add_problem(key, "Each entry must be text in quotes.")
            return ()
        return tuple(filter(None, (self._checked(key, value, among) for value in values)))

    def _checked(self, key: str, value: str, among: Collection[str] | None) -> str:
        if len(value) > MAX_TEXT_LENGTH or not is_storable(value):
            self.add_problem(key, f"Use plain text of at most {MAX_TEXT_LENGTH:,} characters.")
        elif among is not None and value not in among:
            self.add_problem(key, f"“{value}” is not a valid choice. {suggestion(value, among)}")
        else:
            return value
        return ""

    def flag(self, key: str, *, default: bool = False) -> bool:
        return bool(self._take(key, bool, default, "true or false"))

    def duration(self, key: str) -> timedelta | None:
        text = self.text(key)
        if match := re.fullmatch(r"([1-9][0-9]{0,3}) ?([mhd])", text):
            return timedelta(**{_UNITS[match[2]]: int(match[1])})
        if text:
            self.add_problem(key, f"“{text}” is not a length of time. Write it like 30m, 2h or 3d.")
        return None

    def entries(self, key: str, *, short_for: str = "") -> Iterator[tuple[str, "Table"]]:
        """Yield the tables under a key. A plain string is short for a table with only the key `short_for`."""
        for name, content in self._take(key, dict, {}, "a table").items():
            if not re.fullmatch(r"[a-z0-9_]{1,40}", name):
                self.add_problem(f"{key}.{name}", "Use up to 40 lowercase letters, digits and underscores.")
            expanded = {short_for: content} if short_for and isinstance(content, str) else content
            table = Table(expanded, ".".join(filter(None, (self.place, key, name))), self.problems)
            yield name, table
            table.finish()

    def finish(self) -> None:
        """Report unknown keys, because ignoring a misspelled key could silently drop a step or condition."""
        for key in self.content:
            if key not in self._known_keys:
                self.add_problem(key, f"There is no such key. {suggestion(key, self._known_keys)}")


def suggestion(word: str, choices: Collection[str]) -> str:
    """Return a sentence that suggests what to write in place of an unknown word."""
    if closest := difflib.get_close_matches(word, list(choices), n=1):
        return f"Did you mean “{closest[0]}”?"
    return f"Use one of: {', '.join(choices)}." if choices else "No choices are defined earlier in the file."
