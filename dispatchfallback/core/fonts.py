"""Loads the fonts for PDFs, and wraps text so that no character is silently lost."""

import functools
import itertools
import unicodedata
from collections.abc import Iterator

import fontpkg
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

# ReportLab's built-in fonts have no Vietnamese or Cyrillic, so they are used only for fixed ASCII labels.
TEXT_FONT = "NotoSans"
LABEL_FONT = "Helvetica-Bold"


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
    return [line for part in text.splitlines() or [""] for line in _fit(printable(part), width, size)]


def _fit(text: str, width: float, size: float) -> Iterator[str]:
    known, start, used = glyphs(), 0, 0.0
    for index, char in enumerate(text):
        used += known[char][1] * size
        if used > width and index > start:
            space = text.rfind(" ", start + 1, index + 1)
            yield text[start : space if space > 0 else index]
            start = space + 1 if space > 0 else index
            used = width_of(text[start : index + 1], size)
    yield text[start:]
