import pytest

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
