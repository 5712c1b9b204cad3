"""The binder's sheets, and the page on which each of its sections begins."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from dispatchfallback.core.fonts import NO_BREAK
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import WRITING_HEIGHT, Sheets
from outages.procedures.definitions import PLACEHOLDER, Procedure

BLANK = "_" * 22
# What to write in a gap, where the placeholder's name does not say it.
_GAP_NAMES = {
    "since": "time it began",
    "needs": "what is needed",
    "duration": "how long",
    "came_on_duty": "who came on duty",
    "call": "type of call",
}


class Section(NamedTuple):
    part: str
    title: str
    page: int


class Book:
    def __init__(self, agency: Agency, earlier_layout: dict[str, Section]) -> None:
        self.agency, self.sheets, self.earlier_layout = agency, Sheets(agency, "Binder"), earlier_layout
        self.sections: dict[str, Section] = {}

    @property
    def is_settled(self) -> bool:
        """Whether every page number that this layout printed is right."""
        return self.sections == self.earlier_layout

    def begin(self, key: str, part: str, title: str, *, with_heading: bool = True) -> None:
        """Start a section on a new page, and list it in the index."""
        self.sheets.new_page()
        self.sections[key] = Section(part, title, self.sheets.page)
        if with_heading:
            self.sheets.heading(title)

    def page(self, key: str) -> int:
        section = self.earlier_layout.get(key)
        return section.page if section else 0

    def steps(self, *texts: str) -> None:
        """Draw a numbered list."""
        sheets = self.sheets
        for number, text in enumerate(texts, start=1):
            sheets.y -= 3
            sheets.make_room(40)
            sheets.text(sheets.left, sheets.y - 10, f"{number}.", 9.5, bold=True)
            sheets.paragraph(text, indent=18)
        sheets.y -= 4

    def form(
        self,
        columns: Sequence[tuple[str, float]],
        rows: Iterable[Sequence[str]] = (),
        *,
        continued: str = "",
        spare_rows: int | None = None,
    ) -> None:
        """Draw a table to write in. Spare rows fill the rest of the page, unless their number is given."""
        sheets, empty = self.sheets, [""] * len(columns)

        def all_rows() -> Iterable[Sequence[str]]:
            yield from ([*row, *empty[len(row) :]] for row in rows)
            yield from [empty] * (1 if spare_rows is None else spare_rows)
            while spare_rows is None and sheets.y - WRITING_HEIGHT >= sheets.bottom:
                yield empty

        sheets.table(columns, all_rows(), min_row_height=WRITING_HEIGHT, grid=True, continued=continued)


def blank_for(label: str) -> str:
    """Return a line to write on, followed by what to write."""
    return f"{BLANK}{NO_BREAK}[{label}]"


def with_blanks(procedure: Procedure, text: str, values: Mapping[str, str]) -> str:
    """Fill in a text's placeholders. One with no value becomes a line to write on, with what to write."""

    def gap(name: str) -> str:
        detail = procedure.details.get(name)
        label = detail.label.split(",")[0] if detail else _GAP_NAMES.get(name, name.replace("_", " "))
        return blank_for(label)

    return procedure.fill(text, {name: values.get(name) or gap(name) for name in PLACEHOLDER.findall(text)})
