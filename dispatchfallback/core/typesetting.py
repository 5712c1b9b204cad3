"""Writes lines of text as PDF operators, many times faster than `Canvas.drawString`.

ReportLab embeds a TrueType font in subsets of 256 glyphs, and works out each character's subset and code
every time that it draws one. This module asks ReportLab once for each character, and remembers the answer.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from reportlab.pdfgen.canvas import Canvas

from dispatchfallback.core import fonts

_FONT_AND_CODE = re.compile(r"(/\S+) \S+ Tf .*?\((.+)\) Tj", re.DOTALL)


class Typesetter(dict[int, str]):
    """Sets text at one size in one document. It is a table for `str.translate`, which fills itself."""

    def __init__(self, canvas: Canvas, size: float) -> None:
        self._canvas, self._size = canvas, size
        self._usual_subset = self._look_up(" ")[0]
        self._start = f"BT {self._usual_subset} {size:g} Tf 1 0 0 1"

    def operators(self, x: float, y: float, line: str) -> str:
        """Return the operators that draw one line that has been through `fonts.wrap` or `fonts.printable`."""
        return f"{self._start} {x:.2f} {y:.2f} Tm ({self.encode(line)}) Tj ET"

    def encode(self, line: str) -> str:
        return line.translate(self)

    def row_template(self, offsets: Sequence[float]) -> str:
        """Return a template for `%`, which takes a height and then an encoded text for each offset."""
        rest = "".join(f" {right - left:.2f} 0 Td (%s) Tj" for left, right in pairwise(offsets))
        return f"{self._start} {offsets[0]:.2f} %.2f Tm (%s) Tj{rest} ET"

    def __missing__(self, point: int) -> str:
        subset, code = self._look_up(chr(point))
        if subset != self._usual_subset:
            # End the string, draw this character from its own subset, and begin another string.
            code = f") Tj {subset} {self._size:g} Tf ({code}) Tj {self._usual_subset} {self._size:g} Tf ("
        self[point] = code
        return code

    def _look_up(self, character: str) -> tuple[str, str]:
        """Return the name of the subset that has this character, and the character's code in that subset."""
        text = self._canvas.beginText()
        text.setFont(fonts.glyphs().get(character, (fonts.TEXT_FONT,))[0], self._size)
        text.textOut(character)
        found = _FONT_AND_CODE.search(text.getCode())
        assert found is not None
        return found[1], found[2]
