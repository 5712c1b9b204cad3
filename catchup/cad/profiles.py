"""A CAD profile: how one CAD wants a call written. Pure. docs/catch-up.md describes each setting."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from cards.fields import FIELDS
from cards.statuses import STAMPS

SLOT = re.compile(r"\{(\w*)\}")
TIME_SLOTS = tuple(STAMPS)
TRANSLATED = ("unit", "call_type", "priority", "disposition")
SLOTS = ("card", *FIELDS, "unit", "received", *TIME_SLOTS)
SEPARATORS = {
    ", ": "Comma and space",
    ",": "Comma",
    ";": "Semicolon",
    "|": "Bar",
    "/": "Slash",
    ".": "Full stop",
    " ": "Space",
}
PRIMARY_RULES = {"dispatched": "The first dispatched", "arrived": "The first to arrive"}
CLEARED_RULES = {"unit": "The primary unit's cleared time", "card": "The card's closing time"}
# Each with its strftime code, which means the same on every platform.
TIME_PARTS = {"YYYY": "%Y", "YY": "%y", "MM": "%m", "DD": "%d", "hh": "%H", "mm": "%M", "ss": "%S"}
TIME_PART = re.compile("|".join(TIME_PARTS))
LAYOUTS = ("closed", "amend", "backing")
TIME_FORMATS = ("received_format", "same_day_format", "other_day_format")


class Layout(NamedTuple):
    """One line: a command, or with a label one box of a form."""

    label: str
    parts: list[str]


@dataclass(frozen=True, kw_only=True)
class Profile:
    name: str
    closed: str
    amend: str
    backing: str
    separator: str = ", "
    empty: str = ""
    received_format: str = "YYMMDDhhmmss"
    same_day_format: str = "hhmmss"
    other_day_format: str = "YYMMDDhhmmss"
    primary: str = "dispatched"
    cleared: str = "unit"
    translations: str = ""

    @property
    def mark(self) -> str:
        """The character at which CAD splits a command."""
        return self.separator.strip() or " "

    def layouts(self, name: str) -> Iterator[Layout]:
        for line in filter(str.strip, getattr(self, name).splitlines()):
            labelled = re.fullmatch(r"\s*\[([^\]]*)\](.*)", line)
            label, text = (labelled[1].strip(), labelled[2]) if labelled else ("", line)
            yield Layout(label, [part.strip() for part in text.split("|")])

    @cached_property
    def codes(self) -> dict[tuple[str, str], str]:
        found = filter(None, map(_translation, self.translations.splitlines()))
        return {(kind, _plain(ours)): theirs for kind, ours, theirs in found}

    def translate(self, slot: str, text: str) -> str:
        return self.codes.get((slot, _plain(text)), text)


def _plain(text: str) -> str:
    return " ".join(text.split()).casefold()


def _translation(line: str) -> tuple[str, str, str] | None:
    found = re.fullmatch(r"\s*([\w ]+?)\s*:\s*(\S.*?)\s*=\s*(.*?)\s*", line)
    return (found[1].lower().replace(" ", "_"), found[2], found[3]) if found else None


COMMANDS = Profile(
    name="CU, CH and MR commands",
    closed="CU | {unit} | {received} | {dispatched} | {en_route} | {arrived} | {cleared} | {disposition}",
    amend="MR | {received} | {dispatched} | {en_route} | {arrived} | {cleared}",
    backing="CH | {unit} | {dispatched} | {en_route} | {arrived} | {cleared}",
)
_UNIT_BOXES = "\n".join(
    f"[{{unit}} {slot.replace('_', ' ')}] {{{slot}}}"
    for slot in ("dispatched", "en_route", "arrived", "cleared")
)
_CALL_BOXES = f"[Call type] {{call_type}}\n[Received] {{received}}\n[Unit] {{unit}}\n{_UNIT_BOXES}"
FORM = replace(
    COMMANDS,
    name="A form, box by box",
    closed=f"{_CALL_BOXES}\n[Disposition] {{disposition}}",
    amend=_CALL_BOXES,
    backing=f"[Another unit] {{unit}}\n{_UNIT_BOXES}",
    **dict.fromkeys(TIME_FORMATS, "YYYY-MM-DD hh:mm:ss"),
)
SHIPPED = {"commands": COMMANDS, "form": FORM}


def problems(profile: Profile) -> Iterator[tuple[str, str]]:
    """Each fault, with the setting that it is in."""
    layouts = {name: list(profile.layouts(name)) for name in LAYOUTS}
    has_commands = any(not each.label for lines in layouts.values() for each in lines)
    mark = profile.mark
    for name, lines in layouts.items():
        for number, layout in enumerate(lines, start=1):
            yield from ((name, f"Line {number}: {cause}") for cause in _layout_faults(layout))
    if "{received}" not in profile.closed:
        yield "closed", "This needs {received}. Without it CAD would silently use the current hour."
    for name in TIME_FORMATS:
        written = getattr(profile, name)
        if re.search(r"[^-/:., T]", TIME_PART.sub("", written)) or not all(
            each in written for each in ("hh", "mm")
        ):
            yield (
                name,
                "Use hh and mm, any of YYYY, YY, MM, DD and ss, and only - / : . , T or spaces between.",
            )
        elif name != "same_day_format" and "DD" not in written:
            yield name, "This needs the day, DD."
        elif has_commands and mark in written:
            yield name, "This holds the separator, so CAD would read it as two slots."
    if has_commands and mark in profile.empty:
        yield "empty", "This holds the separator."
    if has_commands and mark == " " and not profile.empty:
        yield "empty", "With spaces between slots, an empty one needs a mark, or those after it would shift."
    yield from (("translations", cause) for cause in _translation_faults(profile))


def _layout_faults(layout: Layout) -> Iterator[str]:
    text = " ".join([layout.label, *layout.parts])
    for slot in SLOT.findall(text):
        if slot not in SLOTS:
            yield f"There is no slot {{{slot}}}. Use: {', '.join(SLOTS)}."
    if re.search(r"[{}]", SLOT.sub("", text)):
        yield "A brace is not part of a slot such as {unit}."
    if not layout.label and not layout.parts[0][:1].isalnum():
        yield "Start a command with its own word, such as CU, or a form's box with its [label]."
    if not layout.label and any(re.search(r"\}\s*,\s*\{", part) for part in layout.parts):
        yield "Put | between slots. The separator takes its place."


def _translation_faults(profile: Profile) -> Iterator[str]:
    for number, line in enumerate(profile.translations.splitlines(), start=1):
        found = _translation(line)
        if line.strip() and not (found and found[0] in TRANSLATED):
            kinds = ", ".join(TRANSLATED)
            yield f"Line {number}: Write it like “disposition: Report taken = RPT”, for {kinds}."
        elif found and profile.translate(*found[:2]) != found[2]:
            yield f"Line {number}: “{found[1]}” is translated again further down, differently."
