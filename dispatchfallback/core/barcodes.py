"""Text as a barcode, for a scanner that types it. Pure.

Code 128 where it can be, since every scanner reads that. Text that is too wide for a page, or not
ASCII, is a QR code: a scanner ends each code with Enter, so a command must never be split in two.
"""

import functools
import itertools
from typing import NamedTuple

import segno
from django.utils.html import format_html
from django.utils.safestring import SafeString
from reportlab.graphics.barcode.code128 import Code128

# Across A4 this leaves bars of 0.2 mm, about the finest that an ordinary scanner reads.
MOST_MODULES = 880
# Far above any command. Only a narrative is ever in parts.
MOST_BYTES = 900
BAR_HEIGHT = 30


class Symbol(NamedTuple):
    """In modules from the top left, with the quiet zone included."""

    width: int
    height: int
    marks: list[tuple[int, int, int, int]]
    """Each as x, y, width and height."""

    @property
    def is_square(self) -> bool:
        return self.width == self.height


def in_parts(text: str) -> list[str]:
    parts, size = [""], 0
    for char in text:
        size += len(char.encode())
        if size > MOST_BYTES:
            parts.append("")
            size = len(char.encode())
        parts[-1] += char
    return parts


@functools.lru_cache(maxsize=256)
def symbol(text: str) -> Symbol:
    bars = _bars(text) if text.isascii() and text.isprintable() and len(text) < 160 else None
    return bars if bars and bars.width <= MOST_MODULES else _square(text)


def _bars(text: str) -> Symbol:
    code = Code128(text)
    code.validate()  # type: ignore[no-untyped-call]
    code.encode()  # type: ignore[no-untyped-call]
    x, marks = 10, []
    # A capital is a bar and a small letter a space, A being one module wide.
    for letter in code.decompose():  # type: ignore[no-untyped-call]
        width = ord(letter.lower()) - ord("a") + 1
        if letter.isupper():
            marks.append((x, 0, width, BAR_HEIGHT))
        x += width
    return Symbol(x + 10, BAR_HEIGHT, marks)


def _square(text: str) -> Symbol:
    # One fixed mask is as valid as the best of the eight, and several times quicker to make.
    rows = segno.make_qr(text, error="m", mask=2, encoding="utf-8", eci=not text.isascii()).matrix
    marks = []
    for y, row in enumerate(rows):
        x = 0
        for is_dark, run in itertools.groupby(row):
            width = len(list(run))
            if is_dark:
                marks.append((x + 4, y + 4, width, 1))
            x += width
    return Symbol(len(rows) + 8, len(rows) + 8, marks)


def svg(text: str, *, is_square: bool = False) -> SafeString:
    """In whole pixels, or bars of one width would be drawn unlike."""
    found = _square(text) if is_square else symbol(text)
    scale = 3 if found.is_square else 2 if found.width <= MOST_MODULES / 2 else 1
    margin = 0 if found.is_square else 3
    return format_html(
        '<svg class="barcode" width="{}" height="{}" viewBox="0 {} {} {}" preserveAspectRatio="none" '
        'shape-rendering="crispEdges" aria-hidden="true"><path d="{}"/></svg>',
        found.width * scale,
        found.height * scale if found.is_square else BAR_HEIGHT + 2 * margin,
        -margin,
        found.width,
        found.height + 2 * margin,
        "".join(f"M{x} {y}h{width}v{height}h-{width}z" for x, y, width, height in found.marks),
    )
