"""Turns text into a barcode, for a scanner that types it into CAD. This module uses no database.

It uses Code 128 when it can, because every scanner reads that. Text that is too wide for a page, or is not
ASCII, becomes a QR code instead. A command is never split across two barcodes, because a scanner presses
Enter after each one.
"""

import functools
import itertools
from typing import NamedTuple

import segno
from django.utils.html import format_html
from django.utils.safestring import SafeString
from reportlab.graphics.barcode.code128 import Code128

# A module is the width of the narrowest bar. This many across an A4 page makes each 0.2 mm wide, which is
# about the finest that an ordinary scanner can read.
MAX_MODULES = 880
# This is far longer than any command, so only a narrative is ever split into parts.
MAX_BYTES = 900
BAR_HEIGHT = 30


class Symbol(NamedTuple):
    """A barcode's shape, measured in modules from the top left. It includes the blank margin."""

    width: int
    height: int
    marks: list[tuple[int, int, int, int]]
    """The dark rectangles, each as x, y, width and height."""

    @property
    def is_square(self) -> bool:
        return self.width == self.height


def in_parts(text: str) -> list[str]:
    """Split text into parts that each fit in one barcode."""
    parts, size = [""], 0
    for char in text:
        size += len(char.encode())
        if size > MAX_BYTES:
            parts.append("")
            size = len(char.encode())
        parts[-1] += char
    return parts


@functools.lru_cache(maxsize=256)
def symbol(text: str) -> Symbol:
    """Return a Code 128 barcode if the text fits in one, or else a QR code."""
    bars = _code_128(text) if text.isascii() and text.isprintable() and len(text) < 160 else None
    return bars if bars and bars.width <= MAX_MODULES else _qr_code(text)


def _code_128(text: str) -> Symbol:
    code = Code128(text)
    code.validate()  # type: ignore[no-untyped-call]
    code.encode()  # type: ignore[no-untyped-call]
    x, marks = 10, []
    # A capital letter is a bar and a lowercase letter is a space. A is one module wide, B is two, and so on.
    for letter in code.decompose():  # type: ignore[no-untyped-call]
        width = ord(letter.lower()) - ord("a") + 1
        if letter.isupper():
            marks.append((x, 0, width, BAR_HEIGHT))
        x += width
    return Symbol(x + 10, BAR_HEIGHT, marks)


def _qr_code(text: str) -> Symbol:
    # Any of the eight QR masks is valid, and using a fixed one is several times faster than finding the best.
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
    """Return the barcode as SVG. It is scaled by whole pixels, so that equal bars are drawn equally wide."""
    shape = _qr_code(text) if is_square else symbol(text)
    scale = 3 if shape.is_square else 2 if shape.width <= MAX_MODULES / 2 else 1
    margin = 0 if shape.is_square else 3
    return format_html(
        '<svg class="barcode" width="{}" height="{}" viewBox="0 {} {} {}" preserveAspectRatio="none" '
        'shape-rendering="crispEdges" aria-hidden="true"><path d="{}"/></svg>',
        shape.width * scale,
        shape.height * scale if shape.is_square else BAR_HEIGHT + 2 * margin,
        -margin,
        shape.width,
        shape.height + 2 * margin,
        "".join(f"M{x} {y}h{width}v{height}h-{width}z" for x, y, width, height in shape.marks),
    )
