"""Builds PDFs: pages with a heading and a footer, and the paragraphs, tables and barcodes on them."""

import functools
import io
import threading
from collections.abc import Callable, Container, Iterable, Sequence
from itertools import accumulate, chain, islice, zip_longest

from reportlab import rl_config
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfgen.canvas import Canvas

from dispatchfallback.core import barcodes, clock, fonts
from dispatchfallback.core.fonts import LABEL_FONT, TEXT_FONT, wrap
from dispatchfallback.core.models import Agency
from dispatchfallback.core.typesetting import Typesetter

MARGIN = 40.0
SUBHEADING_SIZE, BODY_SIZE, TABLE_SIZE, LEADING = 12.0, 9.5, 8.5, 1.37
MAX_LINES_KEPT_TOGETHER = 12
WRITING_HEIGHT = 22.0
"""The height of a line to write on by hand."""
# Saving a document reads the font files. All documents share each file's read position, so only one document
# can be saved at a time.
_saving = threading.Lock()
# By default ReportLab also encodes each compressed page as ASCII, in Python, which is slow and needless.
rl_config.useA85 = 0


def _cell_setter(typesetter: Typesetter, width: float) -> Callable[[str], list[str]]:
    """Return a function that wraps and encodes the cells of one column."""
    wrap_text = fonts.wrapper(width, TABLE_SIZE)
    # Most columns of a long table repeat a few texts, such as call signs, so each remembers its latest.
    return functools.lru_cache(1000)(lambda text: list(map(typesetter.encode, wrap_text(text))))


class Sheets:
    """A black and white PDF. `y` is the height of the next item, and decreases as the page fills."""

    def __init__(self, agency: Agency, title: str, *, is_drill: bool = False) -> None:
        size = A4 if agency.paper == Agency.Paper.A4 else LETTER
        self._file = io.BytesIO()
        self.canvas = Canvas(self._file, pagesize=size, pageCompression=1)
        self.canvas.setTitle(title)
        self._typesetter = functools.cache(functools.partial(Typesetter, self.canvas))
        self.left, self.right = MARGIN, size[0] - MARGIN
        demo_label = "DEMONSTRATION: made-up data · " if agency.is_demo else ""
        self._is_drill = is_drill
        self._heading = wrap(f"{demo_label}{agency.name} · {title}", self.right - self.left, 9)
        self._footer = f"Printed {clock.full_text(clock.now())} · Time zone: {agency.timezone}"
        self._page_top = size[1] - MARGIN
        self.top = self._page_top - 12 * len(self._heading)
        self.bottom = MARGIN + 8
        self.y: float = self.top
        self._begin_page()

    @property
    def page(self) -> int:
        """The number of the page that is being drawn."""
        return self.canvas.getPageNumber()

    def text(
        self, x: float, y: float, line: str, size: float, font: str = TEXT_FONT, *, bold: bool = False
    ) -> None:
        """Draw one line that has been through `wrap` or `printable`."""
        if font != TEXT_FONT:
            self.canvas.setFont(font, size)
            self.canvas.drawString(x, y, line)
            return
        operators = self._typesetter(size).operators(x, y, line)
        # The fonts have only one weight, so bold text is outlined as well as filled.
        self.canvas.addLiteral(f"q {size / 42:.2f} w 2 Tr {operators} Q" if bold else operators)

    def heading(self, text: str) -> None:
        self.paragraph(text, size=15, bold=True)
        self.y -= 4

    def subheading(self, text: str) -> None:
        """Draw a subheading. It moves to the next page if there is no room for anything below it."""
        self.make_room(70)
        self.y -= 10
        self.paragraph(text, size=SUBHEADING_SIZE, bold=True)

    def paragraph(self, text: str, *, size: float = BODY_SIZE, indent: float = 0, bold: bool = False) -> None:
        for line in wrap(text, self.right - self.left - indent, size):
            self.make_room(size * LEADING)
            self.y -= size * LEADING
            self.text(self.left + indent, self.y + 3, line, size, bold=bold)

    def write_in(self, *labels: str) -> None:
        """Draw one line to write on by hand, divided equally among the labels, such as Name and Date."""
        self.make_room(WRITING_HEIGHT)
        self.y -= WRITING_HEIGHT
        width = (self.right - self.left + 10) / len(labels)
        self.canvas.setLineWidth(0.4)
        for index, label in enumerate(map(fonts.printable, labels)):
            x = self.left + width * index
            self.text(x, self.y + 2, label, TABLE_SIZE)
            start = x + fonts.width_of(label, TABLE_SIZE) + 4 if label else x
            self.canvas.line(start, self.y, x + width - 10, self.y)

    def entry(self, title: str, lines: list[str]) -> None:
        """Draw a rule, a title and indented lines. They stay on one page unless they are over half a page."""
        width = self.right - self.left - 12
        height = 8 + BODY_SIZE * LEADING * (1 + sum(len(wrap(line, width, BODY_SIZE)) for line in lines))
        self.make_room(min(height, (self.top - self.bottom) / 2))
        self.y -= 6
        self.rule()
        self.paragraph(title, size=BODY_SIZE + 1)
        for line in lines:
            self.paragraph(line, indent=12)

    def table(
        self,
        columns: Sequence[tuple[str, float]],
        rows: Iterable[Sequence[str]],
        *,
        title: str = "",
        notes: Sequence[str] = (),
        min_row_height: float = 0,
        grid: bool = False,
        continued: str = "",
        bold_rows: Container[int] = (),
    ) -> None:
        """Draw a table. Each column is given as its name and its share of the width.

        `min_row_height` leaves room to write by hand, and `grid` rules the columns for that. The title, the
        notes and the column names stay on the same page as the first row. `continued` heads each later page.
        """
        unit, line_height = (
            (self.right - self.left) / sum(share for _, share in columns),
            TABLE_SIZE * LEADING,
        )
        *edges, _ = accumulate((unit * share for _, share in columns), initial=self.left)
        typesetter, draw = self._typesetter(TABLE_SIZE), self.canvas.addLiteral
        setters = [_cell_setter(typesetter, unit * share - 6) for _, share in columns]
        row_line = typesetter.row_template([x + 2 for x in edges])
        bold_row_line = f"q {TABLE_SIZE / 32:.2f} w 2 Tr {row_line} Q"
        rule = functools.cache(lambda y: f"{self.left:g} {y:.2f} m {self.right:g} {y:.2f} l S")

        @functools.cache
        def header(y: float) -> str:
            names = self.canvas.beginText()
            names.setFont(LABEL_FONT, 7.5)
            for x, (name, _) in zip(edges, columns, strict=True):
                names.setTextOrigin(x + 2, y + 4)
                names.textOut(name)
            return f"{names.getCode()} 0.75 w {rule(y)} 0.25 w"

        def draw_header() -> None:
            self.y -= line_height + 2
            draw(header(self.y))

        def turn_page() -> None:
            self.new_page()
            if continued:
                self.paragraph(continued, size=SUBHEADING_SIZE, bold=True)
            draw_header()

        def cells_of(row: Sequence[str]) -> list[list[str]]:
            return [set_cell(text) for set_cell, text in zip(setters, row, strict=True)]

        def room_needed(cells: list[list[str]]) -> float:
            """A row moves to the next page instead of being split, unless it is very long."""
            return max(min_row_height, line_height * min(max(map(len, cells)), MAX_LINES_KEPT_TOGETHER))

        wrapped = map(cells_of, rows)
        first = list(islice(wrapped, 1))
        intro_height = 10 + self._height_of(title, SUBHEADING_SIZE) if title else 0
        intro_height += sum(self._height_of(note, TABLE_SIZE) for note in notes)
        self.make_room(intro_height + line_height + 3 + max([3 * line_height, *map(room_needed, first)]))
        if title:
            self.subheading(title)
        for note in notes:
            self.paragraph(note, size=TABLE_SIZE)
        draw_header()
        tallest_kept_whole = max(min_row_height, line_height * MAX_LINES_KEPT_TOGETHER)
        for number, cells in enumerate(chain(first, wrapped)):
            if self.y - tallest_kept_whole < self.bottom and self.y - room_needed(cells) < self.bottom:
                turn_page()
            row_top, template = self.y, bold_row_line if number in bold_rows else row_line
            for texts in zip_longest(*cells, fillvalue=""):
                if self.y - line_height < self.bottom:
                    turn_page()
                    row_top = self.y
                self.y -= line_height
                draw(template % (self.y + 2, *texts))
            self.y = min(self.y - 2, row_top - min_row_height)
            draw(rule(self.y))
            if grid:
                self.canvas.lines([(x, row_top, x, self.y) for x in (*edges, self.right)])

    def _height_of(self, text: str, size: float) -> float:
        return size * LEADING * len(wrap(text, self.right - self.left, size))

    def rule(self, thickness: float = 0.25) -> None:
        self.canvas.setLineWidth(thickness)
        self.canvas.line(self.left, self.y, self.right, self.y)

    def barcode_size(self, text: str) -> tuple[float, float]:
        shape = barcodes.symbol(text)
        module = 1.5 if shape.is_square else min(0.96, (self.right - self.left) / shape.width)
        return shape.width * module, shape.height * module if shape.is_square else 20

    def barcode(self, x: float, top: float, text: str) -> None:
        shape, (width, height) = barcodes.symbol(text), self.barcode_size(text)
        self.canvas.saveState()
        self.canvas.transform(width / shape.width, 0, 0, -height / shape.height, x, top)
        self.canvas.addLiteral(" ".join(f"{a} {b} {c} {d} re" for a, b, c, d in shape.marks) + " f")
        self.canvas.restoreState()

    def make_room(self, height: float) -> None:
        """Start a new page unless this much height is left on the current one."""
        if self.y - height < self.bottom:
            self.new_page()

    def new_page(self) -> None:
        self.canvas.showPage()
        self._begin_page()

    def _begin_page(self) -> None:
        for index, line in enumerate(self._heading):
            self.text(self.left, self._page_top - 12 * index, line, 9)
        self.text(self.left, MARGIN - 8, self._footer, 8)
        # The number of pages is not known yet, so the page refers to a form that `finish` will define.
        self.canvas.doForm(f"page{self.page}")
        if self._is_drill:
            self.text(self.left, self._page_top + 13, "DRILL: NOT REAL CALLS", 14, LABEL_FONT)
        self.y = self.top

    def finish(self) -> bytes:
        """Return the finished PDF."""
        total = self.page
        self.canvas.showPage()
        self.canvas.setPageCompression(0)
        for page in range(1, total + 1):
            label = f"Page {page} of {total}"
            self.canvas.beginForm(f"page{page}")
            self.text(self.right - fonts.width_of(label, 8), MARGIN - 8, label, 8)
            self.canvas.endForm()
        self.canvas.setPageCompression(1)
        with _saving:
            self.canvas.save()
        return self._file.getvalue()
