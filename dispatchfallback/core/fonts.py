"""Loads the fonts for PDFs, and wraps text so that no character is silently lost."""

import bisect
import functools
import itertools
import unicodedata
from collections.abc import Callable, Iterator

import fontpkg
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

# ReportLab's built-in fonts have no Vietnamese or Cyrillic, so they are used only for fixed ASCII labels.
TEXT_FONT = "NotoSans"
LABEL_FONT = "Helvetica-Bold"
NO_BREAK = "\N{NO-BREAK SPACE}"
"""A space at which `wrap` does not break a line."""


@functools.cache
def _glyphs(extra: tuple[str, ...]) -> dict[str, tuple[str, float]]:
    """Map each printable character to the first font that has it, and to its width at font size 1."""
    by_character: dict[str, tuple[str, float]] = {}
    for name, path in ((TEXT_FONT, str(fontpkg.path("Noto Sans"))), *zip(extra, extra, strict=True)):
        try:
            font = TTFont(name, path)
        except (TTFError, OSError) as error:
            raise ImproperlyConfigured(
                f"DISPATCHFALLBACK_FONTS: {path} is not a usable TrueType font ({error})."
            ) from None
        pdfmetrics.registerFont(font)
        for point, glyph in font.face.charToGlyph.items():
            if glyph and point >= ord(" "):
                by_character.setdefault(
                    chr(point), (name, font.face.charWidths.get(point, font.face.defaultWidth) / 1000)
                )
    return by_character


def glyphs() -> dict[str, tuple[str, float]]:
    return _glyphs(tuple(settings.EXTRA_FONTS))


def printable(text: str) -> str:
    """Replace each character that no font has with its code, because ReportLab would print nothing for it."""
    known, text = glyphs(), unicodedata.normalize("NFC", text).replace("\t", " ")
    return "".join(char if char in known else f"[U+{ord(char):04X}]" for char in text)


def runs(line: str) -> Iterator[tuple[str, str]]:
    """Split a printable line into runs that each use one font. Yield each run's font and text."""
    known = glyphs()
    for font, chars in itertools.groupby(line, lambda char: known[char][0]):
        yield font, "".join(chars)


def width_of(line: str, size: float) -> float:
    known = glyphs()
    return size * sum(known[char][1] for char in line)


def wrap(text: str, width: float, size: float) -> list[str]:
    """Return printable lines that fit the width. A word too long for one line continues on the next."""
    return wrapper(width, size)(text)


def wrapper(width: float, size: float) -> Callable[[str], list[str]]:
    """Return a function that does what `wrap` does. It is quicker for a whole column of texts."""
    width_at_size_1, limit = _widths(tuple(settings.EXTRA_FONTS)).__getitem__, width / size

    def fit(line: str) -> list[str]:
        if sum(map(width_at_size_1, line)) <= limit:
            return [line]
        return list(_break(line, [0, *itertools.accumulate(map(width_at_size_1, line))], limit))

    def wrap_text(text: str) -> list[str]:
        lines = []
        for part in unicodedata.normalize("NFC", text).splitlines() or [""]:
            try:
                lines += fit(part)
            except KeyError:
                # No font has one of the characters, so it needs its code.
                lines += fit(printable(part))
        return lines

    return wrap_text


@functools.cache
def _widths(extra: tuple[str, ...]) -> dict[str, float]:
    return {character: width for character, (_, width) in _glyphs(extra).items()}


def _break(text: str, offsets: list[float], limit: float) -> Iterator[str]:
    """Break a line at its spaces where possible. `offsets[n]` is the width of its first n characters."""
    start = 0
    while (end := max(bisect.bisect(offsets, offsets[start] + limit) - 1, start + 1)) < len(text):
        space = text.rfind(" ", start + 1, end + 1)
        yield text[start : space if space > 0 else end]
        start = space + 1 if space > 0 else end
    yield text[start:]
