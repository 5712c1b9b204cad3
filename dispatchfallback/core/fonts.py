"""The fonts for paper, and text fitted to them so that none of it is silently lost."""

import functools
import itertools
import unicodedata
from collections.abc import Iterator

import fontpkg
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

# ReportLab's own fonts lack Vietnamese and Cyrillic, so they serve only for our own ASCII labels.
TEXT_FONT = "NotoSans"
LABEL_FONT = "Helvetica-Bold"


@functools.cache
def _glyphs(extra: tuple[str, ...]) -> dict[str, tuple[str, float]]:
    """For each character that can be printed, the first font that has it and its width at size 1."""
    found: dict[str, tuple[str, float]] = {}
    for name, path in ((TEXT_FONT, str(fontpkg.path("Noto Sans"))), *zip(extra, extra, strict=True)):
        try:
            font = TTFont(name, path)
        except (TTFError, OSError) as error:
            raise ImproperlyConfigured(
                f"DISPATCHFALLBACK_FONTS: {path} is no usable TrueType font ({error})."
            ) from None
        pdfmetrics.registerFont(font)
        for point, glyph in font.face.charToGlyph.items():
            if glyph and point >= ord(" "):
                found.setdefault(
                    chr(point), (name, font.face.charWidths.get(point, font.face.defaultWidth) / 1000)
                )
    return found


def glyphs() -> dict[str, tuple[str, float]]:
    return _glyphs(tuple(settings.EXTRA_FONTS))


def printable(text: str) -> str:
    """ReportLab prints a character that the font lacks as nothing, so give its code instead."""
    known, text = glyphs(), unicodedata.normalize("NFC", text).replace("\t", " ")
    return "".join(char if char in known else f"[U+{ord(char):04X}]" for char in text)


def runs(line: str) -> Iterator[tuple[str, str]]:
    """A printable line as stretches of one font, each with that font."""
    known = glyphs()
    for font, chars in itertools.groupby(line, lambda char: known[char][0]):
        yield font, "".join(chars)


def width_of(line: str, size: float) -> float:
    known = glyphs()
    return size * sum(known[char][1] for char in line)


def wrap(text: str, width: float, size: float) -> list[str]:
    """Printable lines that fit the width. A word too long for a line is cut, and goes on in the next."""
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
