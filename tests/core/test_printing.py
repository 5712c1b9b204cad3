import random
import re

import pytest

from dispatchfallback.core import fonts
from dispatchfallback.core.printing import Sheets
from tests.support.pdf import pages_of


@pytest.mark.parametrize("lines", [1, 9])
@pytest.mark.parametrize("notes", [[], ["A note that runs on. " * 30]])
def test_a_tables_title_is_on_the_page_of_its_first_row_wherever_it_starts(agency, notes, lines):
    sheets, rooms = Sheets(agency, "Tables"), range(0, 240, 4)
    for room in rooms:
        sheets.y = sheets.bottom + room
        sheets.table([("Name", 1)], [["Row\n" * (lines - 1) + "Last"]], title="Title", notes=notes)
        sheets.new_page()
    pages = pages_of(sheets.finish())
    assert len(rooms) + 1 < len(pages) < 2 * len(rooms), "some tables fit, and some move to the next page"
    counts = [[page.count(word) for word in ("Title", "Name", "Last")] for page in pages]
    assert [each for each in counts if any(each)] == [[1, 1, 1]] * len(rooms)


def test_every_page_has_its_number_and_the_number_of_pages(agency):
    sheets = Sheets(agency, "Long")
    sheets.table([("Row", 1)], ([str(number)] for number in range(600)), continued="Rows (continued)")
    pages = pages_of(sheets.finish())
    assert len(pages) > 9
    assert [re.findall(r"Page \d+ of \d+", page) for page in pages] == [
        [f"Page {number} of {len(pages)}"] for number in range(1, len(pages) + 1)
    ]
    assert ["Rows (continued)" in page for page in pages] == [False] + [True] * (len(pages) - 1)


def test_more_letters_than_one_font_subset_holds_are_all_printed(agency):
    letters = [each for each in fonts.glyphs() if each.isalpha() and fonts.printable(each) == each][:900]
    text = "".join(letters) + r"(a)\b)(" + "Nguyễn·Жуков"
    sheets = Sheets(agency, "Letters")
    sheets.table([("Text", 1)], [[text]])
    sheets.paragraph(text, bold=True)
    assert "".join("".join(pages_of(sheets.finish())).split()).count(text) == 2


def test_wrapped_lines_fit_and_lose_nothing():
    rng = random.Random(7)
    pieces = [" ", " ", "\n", "\t", "word", "W" * 30, "i", "Nguye\u0302\u0303n", "Жуков", "王", "\x07", "·"]
    for _ in range(500):
        text, width = "".join(rng.choices(pieces, k=rng.randrange(30))), rng.uniform(12, 300)
        lines = fonts.wrap(text, width, 8.5)
        assert all(fonts.width_of(line, 8.5) <= width + 1e-6 for line in lines)
        whole = "".join(map(fonts.printable, text.splitlines()))
        assert "".join(lines).replace(" ", "") == whole.replace(" ", "")
