"""Paper: pages with a heading and a footer, and text that is never silently lost."""

import functools
import io
import unicodedata
from collections.abc import Iterator

import fontpkg
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from dispatchfallback.core import clock
from dispatchfallback.core.models import Agency

# ReportLab's own fonts lack Vietnamese and Cyrillic, so they serve only for our own ASCII labels.
TEXT_FONT = "NotoSans"
LABEL_FONT = "Helvetica-Bold"
MARGIN = 40.0
BODY_SIZE, LEADING = 9.5, 1.37


@functools.cache
def _font() -> TTFont:
    font = TTFont(TEXT_FONT, str(fontpkg.path("Noto Sans")))
    pdfmetrics.registerFont(font)
    return font


def printable(text: str) -> str:
    """ReportLab prints a character that the font lacks as nothing, so give its code instead."""
    glyphs = _font().face.charToGlyph
    text = unicodedata.normalize("NFC", text).replace("\t", " ")
    return "".join(char if char >= " " and ord(char) in glyphs else f"[U+{ord(char):04X}]" for char in text)


def wrap(text: str, width: float, size: float) -> list[str]:
    """Printable lines that fit the width. A word too long for a line is cut, and goes on in the next."""
    return [line for part in text.splitlines() or [""] for line in _fit(printable(part), width, size)]


def _fit(text: str, width: float, size: float) -> Iterator[str]:
    face = _font().face
    start, used = 0, 0.0
    for index, char in enumerate(text):
        used += face.charWidths.get(ord(char), face.defaultWidth) * size / 1000
        if used > width and index > start:
            space = text.rfind(" ", start + 1, index + 1)
            yield text[start : space if space > 0 else index]
            start = space + 1 if space > 0 else index
            used = _font().stringWidth(text[start : index + 1], size)
    yield text[start:]


class Sheets:
    """A black and white document. `y` is where the next thing goes, and falls as the page fills."""

    def __init__(self, agency: Agency, title: str, *, is_drill: bool = False) -> None:
        size = A4 if agency.paper == Agency.Paper.A4 else LETTER
        self._file = io.BytesIO()
        self.canvas = Canvas(self._file, pagesize=size, pageCompression=1)
        self.canvas.setTitle(title)
        self.left, self.right = MARGIN, size[0] - MARGIN
        mark = "DEMONSTRATION: made-up data · " if agency.is_demo else ""
        self._is_drill = is_drill
        self._heading = wrap(f"{mark}{agency.name} · {title}", self.right - self.left, 9)
        self._footer = f"Printed {clock.full_text(clock.now())} · Times are {agency.timezone}"
        self._page_top = size[1] - MARGIN
        self.top = self._page_top - 12 * len(self._heading)
        self.bottom = MARGIN + 8
        self._begin_page()

    def text(self, x: float, y: float, line: str, size: float, font: str = TEXT_FONT) -> None:
        """Draw one line that has been through `wrap` or `printable`."""
        self.canvas.setFont(font, size)
        self.canvas.drawString(x, y, line)

    def heading(self, text: str) -> None:
        self.paragraph(text, size=15)
        self.y -= 4

    def paragraph(self, text: str, *, size: float = BODY_SIZE, indent: float = 0) -> None:
        for line in wrap(text, self.right - self.left - indent, size):
            self.make_room(size * LEADING)
            self.y -= size * LEADING
            self.text(self.left + indent, self.y + 3, line, size)

    def entry(self, title: str, lines: list[str]) -> None:
        """A ruled-off title and its lines, on one page if they fit on one."""
        width = self.right - self.left - 12
        height = 8 + BODY_SIZE * LEADING * (1 + sum(len(wrap(line, width, BODY_SIZE)) for line in lines))
        self.make_room(min(height, (self.top - self.bottom) / 2))
        self.y -= 6
        self.canvas.setLineWidth(0.25)
        self.canvas.line(self.left, self.y, self.right, self.y)
        self.paragraph(title, size=BODY_SIZE + 1)
        for line in lines:
            self.paragraph(line, indent=12)

    def make_room(self, height: float) -> None:
        if self.y - height < self.bottom:
            self.new_page()

    def new_page(self) -> None:
        self.canvas.showPage()
        self._begin_page()

    def _begin_page(self) -> None:
        for index, line in enumerate(self._heading):
            self.text(self.left, self._page_top - 12 * index, line, 9)
        self.text(self.left, MARGIN - 8, self._footer, 8)
        self.canvas.drawRightString(self.right, MARGIN - 8, f"Page {self.canvas.getPageNumber()}")
        if self._is_drill:
            self.text(self.left, self._page_top + 13, "DRILL: NOT REAL CALLS", 14, LABEL_FONT)
        self.y = self.top

    def finish(self) -> bytes:
        self.canvas.save()
        return self._file.getvalue()
