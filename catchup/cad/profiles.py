"""CAD profiles, which describe the format in which one CAD system accepts a call.

docs/catch-up.md describes each setting. This module does not use the database.
"""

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
    "|": "Vertical bar",
    "/": "Slash",
    ".": "Period",
    " ": "Space",
}
PRIMARY_RULES = {"dispatched": "The first unit dispatched", "arrived": "The first unit to arrive"}
CLEARED_RULES = {"unit": "The primary unit's cleared time", "card": "The card's closing time"}
# Each part of a time format, with a strftime code that means the same on every platform.
TIME_PARTS = {"YYYY": "%Y", "YY": "%y", "MM": "%m", "DD": "%d", "hh": "%H", "mm": "%M", "ss": "%S"}
TIME_PART = re.compile("|".join(TIME_PARTS))
LAYOUTS = ("closed", "amend", "backing")
TIME_FORMATS = ("received_format", "same_day_format", "other_day_format")


class Layout(NamedTuple):
    """One line of a profile. It is a command if it has no label, and a box on a form if it has one."""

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
            labeled = re.fullmatch(r"\s*\[([^\]]*)\](.*)", line)
            label, text = (labeled[1].strip(), labeled[2]) if labeled else ("", line)
            yield Layout(label, [part.strip() for part in text.split("|")])

    @cached_property
    def codes(self) -> dict[tuple[str, str], str]:
        """CAD's codes, keyed by the slot and by our own text for the code."""
        translations = filter(None, map(_parse_translation, self.translations.splitlines()))
        return {(kind, _normalized(our_text)): cad_code for kind, our_text, cad_code in translations}

    def translate(self, slot: str, text: str) -> str:
        return self.codes.get((slot, _normalized(text)), text)


def _normalized(text: str) -> str:
    return " ".join(text.split()).casefold()


def _parse_translation(line: str) -> tuple[str, str, str] | None:
    match = re.fullmatch(r"\s*([\w ]+?)\s*:\s*(\S.*?)\s*=\s*(.*?)\s*", line)
    return (match[1].lower().replace(" ", "_"), match[2], match[3]) if match else None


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
    """Yield the name of the setting and a message for each problem in the profile."""
    layouts = {name: list(profile.layouts(name)) for name in LAYOUTS}
    has_commands = any(not each.label for lines in layouts.values() for each in lines)
    mark = profile.mark
    for name, lines in layouts.items():
        for number, layout in enumerate(lines, start=1):
            yield from ((name, f"Line {number}: {cause}") for cause in _layout_problems(layout))
    if "{received}" not in profile.closed:
        yield "closed", "Include {received}. Without it, CAD would use the current hour with no warning."
    for name in TIME_FORMATS:
        time_format = getattr(profile, name)
        if re.search(r"[^-/:., T]", TIME_PART.sub("", time_format)) or not all(
            each in time_format for each in ("hh", "mm")
        ):
            yield (
                name,
                "Include hh and mm. You can also use YYYY, YY, MM, DD and ss. "
                "Between them, use only spaces or these characters: - / : . , T",
            )
        elif name != "same_day_format" and "DD" not in time_format:
            yield name, "Include the day, DD."
        elif has_commands and mark in time_format:
            yield name, "Remove the separator from this format, or CAD will read the time as two slots."
    if has_commands and mark in profile.empty:
        yield "empty", "This cannot contain the separator. Choose another mark."
    if has_commands and mark == " " and not profile.empty:
        yield (
            "empty",
            "When spaces separate the slots, an empty slot needs a mark, or later slots would shift.",
        )
    yield from (("translations", cause) for cause in _translation_problems(profile))


def _layout_problems(layout: Layout) -> Iterator[str]:
    text = " ".join([layout.label, *layout.parts])
    for slot in SLOT.findall(text):
        if slot not in SLOTS:
            yield f"There is no slot {{{slot}}}. Use: {', '.join(SLOTS)}."
    if re.search(r"[{}]", SLOT.sub("", text)):
        yield "There is a stray brace. Use braces only around a slot, such as {unit}."
    if not layout.label and not layout.parts[0][:1].isalnum():
        yield "Start the line with a command word, such as CU, or with the [label] of a box on a form."
    if not layout.label and any(re.search(r"\}\s*,\s*\{", part) for part in layout.parts):
        yield "Put | between slots, not a comma. Each | is replaced by the separator."


def _translation_problems(profile: Profile) -> Iterator[str]:
    for number, line in enumerate(profile.translations.splitlines(), start=1):
        translation = _parse_translation(line)
        if line.strip() and not (translation and translation[0] in TRANSLATED):
            advice = f"Start with one of: {', '.join(TRANSLATED)}."
            yield f"Line {number}: Write it like “disposition: Report taken = RPT”. {advice}"
        elif translation and profile.translate(*translation[:2]) != translation[2]:
            yield f"Line {number}: “{translation[1]}” has a different code on a later line. Remove one."
