"""The binder works with no screen."""

import re

import pytest

from cards.models import Numbering
from catchup.actions.profile import save_profile
from catchup.cad import profiles
from catchup.paper import binder
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.models import Agency
from outages.procedures import library
from tests.support.desk import add_list_rows
from tests.support.pdf import pages_of

PARTS = "Start here|CAD down|Radio failure|System issues|Radio channel control|Trunked radio failure"
PARTS += "|Working on paper|People and lists|Blank forms to copy"


def printed():
    """Return the text of each page. Only the index keeps its line breaks."""
    index, *rest = pages_of(binder.pdf_file(Agency.objects.get()))
    return [index, *(" ".join(page.split()) for page in rest)]


def index_of(pages):
    lines = (" ".join(line.split()) for line in pages[0].partition("Index")[2].splitlines())
    entries = (re.fullmatch(rf"(?:(?:{PARTS}) (?=\S+ ))?(.+) (\d+)", line) for line in lines)
    return {entry[1]: int(entry[2]) for entry in entries if entry}


def section(pages, title):
    index = index_of(pages)
    end = min((page for page in index.values() if page > index[title]), default=len(pages) + 1)
    return " ".join(pages[index[title] - 1 : end - 1])


@pytest.mark.parametrize("paper", ["letter", "a4"])
def test_the_index_and_the_cross_references_give_the_right_pages(agency, paper):
    Agency.objects.update(paper=paper)
    add_list_rows("units", *({"call_sign": f"E{number}"} for number in range(90)))
    pages = printed()
    index = index_of(pages)
    assert len(index) > 30
    for title, page in index.items():
        assert ("Card number" if title == "Blank cards" else title) in pages[page - 1]
    assert f"Radio level IV {index['Radio level IV']}" in section(pages, "Find the level from what is down")
    assert f"The callback roster is on page {index['Staff callback roster']}." in section(
        pages, "Radio level V"
    )
    assert not re.search(r"[Pp]age 0\b", " ".join(pages))


def test_each_level_has_its_whole_checklist_and_says_to_notify_again(agency):
    add_list_rows("contacts", {"name": "Lt Example", "role": "Watch commander", "phone": "555-0140"})
    pages = printed()
    for procedure in library.enabled().values():
        for level in procedure.declarable:
            text = section(pages, level.name)
            assert "Notifications are owed again at each level." in text
            for item in level.items.values():
                assert (item.on_paper or item.text).split("{")[0].strip() in text, (level.name, item.id)
    assert "Watch commander. Lt Example: 555-0140" in section(pages, "Radio level VI")


def test_it_never_sends_the_reader_to_a_screen(agency):
    old = library.shipped()["systems"].replace(
        "Switch to manual dispatch.", "Go to manual dispatch on the board."
    )
    assert "on the board" in old
    library.save(old, actor=COMMAND_LINE)
    text = " ".join(printed())
    assert not re.findall(
        r"\bboard\b|[A-Z]\w+ page\b(?! \d)|[Cc]lick|Copy from CAD|[{}]", text.replace("to page", "")
    )


def test_scripts_have_blanks_to_write_in(agency):
    pages = printed()
    assert re.search(r"Immediate needs: _+ \[what is needed\]", section(pages, "911 phones lost"))
    signals = section(pages, "Signals and their scripts")
    assert re.search(r"Signal 900 for _+ \[unit\] at _+ \[location\], on _+ \[channel\]", signals)
    assert all(name in signals for name in ("Signal 944", "Code 10", "Lift a signal"))


def test_the_catch_up_lines_follow_the_agencys_profile(agency):
    text = section(printed(), "Entering the cards into CAD")
    assert "CU, [unit], [received], [dispatched], [en route], [arrived], [cleared], [disposition]" in text
    assert "CH, 1A14, 235400, 235435, 260303000115, 260303003120" in text
    save_profile(profiles.FORM, actor=COMMAND_LINE)
    text = section(printed(), "Entering the cards into CAD")
    assert "CU," not in text
    assert "Received: 2026-03-02 23:52:17" in text


def test_it_has_the_rosters_and_only_unused_reserved_numbers(desk):
    add_list_rows("staff", {"name": "Pat Madeup", "phone": "555-0111"})
    add_list_rows("volunteers", {"name": "Lee Madeup", "phone": "555-0131"})
    Numbering.objects.create(reserved_first="R-097", reserved_last="R-100")
    desk.do("report.issue", card=desk.open())
    desk.do("card.paper", date="3/2", received="1000", report_number="r-100")
    pages = printed()
    assert "Pat Madeup 555-0111" in section(pages, "Staff callback roster")
    assert "Lee Madeup 555-0131" in section(pages, "Volunteer roster")
    assert re.findall(r"R-\d+", section(pages, "Report numbers").split("Reserved numbers")[1]) == [
        "R-099",
        "R-098",
    ]


def test_it_prints_with_every_procedure_turned_off(agency):
    for source in library.shipped().values():
        library.save(source, actor=COMMAND_LINE, enabled=False)
    assert "How to work a call on a paper card" in index_of(printed())
