"""Reads a page's template and fills it in. This module does not use the database.

A receiving system splits a page at the template's separators and labels. A value therefore loses every
character that could be read as one, so that typed text cannot add a field or a line.
"""

import difflib
import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from dispatchfallback.core.sending.syntax import one_line

MAX_LENGTH = 1000
MIN_VALUE_LENGTH = 4
# Long text is cut at this length unless the template sets another, so that later fields still fit a pager.
DEFAULT_VALUE_LENGTH = 400
DRILL = "DRILL"

_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_NAME_AND_LENGTH = re.compile(r"\s*(\w+)\s*(?::\s*([0-9]{1,4})\s*)?")
# A gateway that converts a page to ASCII turns these into real colons and semicolons.
_LOOKALIKES = str.maketrans("\uff1a\ufe55\ufe13\uff1b\ufe54\ufe14\u037e", ":::;;;;")
_TIME_OR_COLON = re.compile(r"(?<![\w:])([0-9]{1,2}(?::[0-9]{2}){1,2})|:")
_SEPARATOR_SYMBOLS = frozenset("|~^*=\\")


class Shipped(NamedTuple):
    label: str
    template: str


SHIPPED = {
    "plain": Shipped("Short and plain", "{units}: {nature} at {location}. {caution} {narrative:80}"),
    "active911-semicolons": Shipped(
        "Active911, with semicolons", "{nature};{location};{city};{units} {caution} {narrative}"
    ),
    "active911-lines": Shipped(
        "Active911, with labeled lines",
        "CALL: {nature}\nPLACE:\nADDR: {location}\nCITY: {city}\nID: {card}\nPRI: {priority}\nDATE: {date}\n"
        "TIME: {time}\nMAP: {district}\nUNIT: {units}\nINFO: {caution} {narrative}",
    ),
}
DEFAULT_SUBJECT = "Dispatch {card}"


def names_in(template: str) -> list[str]:
    """Return the name of each well-formed placeholder, in order."""
    matches = map(_NAME_AND_LENGTH.fullmatch, _PLACEHOLDER.findall(template))
    return [match[1].lower() for match in matches if match]


def problems(template: str, known: Collection[str]) -> list[str]:
    """Return a sentence about each thing that is wrong with a template."""
    found = []
    for inside in _PLACEHOLDER.findall(template):
        match = _NAME_AND_LENGTH.fullmatch(inside)
        if match is None or match[1].lower() not in known:
            closest = difflib.get_close_matches(inside.partition(":")[0].lower(), known, n=1)
            advice = f"Did you mean {{{closest[0]}}}?" if closest else "Use one from the list on this page."
            found.append(f"{{{inside}}} is not a placeholder. {advice}")
        elif match[2] and int(match[2]) < MIN_VALUE_LENGTH:
            found.append(f"{{{inside}}} is too short. Allow at least {MIN_VALUE_LENGTH} characters.")
    if set(_PLACEHOLDER.sub("", template)) & set("{}"):
        found.append("A brace has no partner. Write each placeholder like this: {location}.")
    return list(dict.fromkeys(found))


def fill(template: str, values: Mapping[str, str], *, is_drill: bool = False) -> str:
    """Return the page's text. A placeholder with no value is left empty."""
    separators = _separators_of(template)

    def value_of(placeholder: re.Match[str]) -> str:
        match = _NAME_AND_LENGTH.fullmatch(placeholder[1])
        if match is None:
            return ""
        text = _as_one_field(values.get(match[1].lower(), ""), separators)
        limit = max(int(match[2] or DEFAULT_VALUE_LENGTH), MIN_VALUE_LENGTH)
        ellipsis = "" if "." in separators else "..."
        return text if len(text) <= limit else text[: limit - len(ellipsis)].rstrip(" :") + ellipsis

    lines = [re.sub(" +", " ", line).strip(" ") for line in _PLACEHOLDER.sub(value_of, template).split("\n")]
    if is_drill and not lines[0].startswith(f"{DRILL} "):
        # In a layout of labeled lines, the word gets its own line so that the first label can still be read.
        lines[:1] = [DRILL, lines[0]] if len(lines) > 1 else [f"{DRILL} {lines[0]}"]
    return "\n".join(lines)


def _separators_of(template: str) -> set[str]:
    """Return the symbols that divide this template's fields, apart from semicolons and colons.

    An everyday symbol, such as a comma, counts only if it stands alone between two placeholders.
    """
    literals = _PLACEHOLDER.split(template)[::2]
    alone = {text for text in literals[1:-1] if len(text) == 1 and not (text.isalnum() or text.isspace())}
    return alone | (_SEPARATOR_SYMBOLS & set("".join(literals)))


def _as_one_field(text: str, separators: set[str]) -> str:
    text = text.translate(_LOOKALIKES).replace(";", ",")
    text = _TIME_OR_COLON.sub(lambda match: match[1] or " - ", text)
    return one_line("".join(" " if character in separators else character for character in text))
