import io
import re

import pytest
from pypdf import PdfReader

from cards import queries
from cards.fields import FIELDS
from catchup.paper import stack
from outages.queries import open_outage
from tests.support.pdf import pages_of


def printed(agency):
    return "\n".join(pages_of(stack.pdf_file(agency, open_outage(), queries.cards_of_outage(open_outage()))))


def test_cards_are_printed_in_received_order(desk, agency):
    numbers = [desk.open(time=f"-{minutes}") for minutes in range(1, 15)]
    assert re.findall(r"M26-\d{4}", printed(agency)) == numbers[::-1]


def test_an_empty_stack_says_so(agency):
    assert "Total cards: 0." in printed(agency)


@pytest.mark.parametrize(("paper", "width"), [("letter", 612), ("a4", 595)])
def test_every_character_of_a_full_card_is_on_the_paper(desk, agency, paper, width):
    agency.paper = paper
    card = desk.open()
    # Each field is filled with a different letter that no label uses, so that its letters can be counted.
    letters = dict(zip(FIELDS, "ЖШЩЮФЫДЦЯЛБГИЙПЧЪЭ", strict=False))
    for name, field in FIELDS.items():
        was = desk.card(card)[name] or ""
        desk.do("card.edit", card=card, field=name, was=was, value=letters[name] * field.limit)
    desk.do("card.note", card=card, text="Ω" * 10_000)
    for number in range(60):
        desk.dispatch(card, f"{'Ψ' * 28}{number:02}")
    content = stack.pdf_file(agency, open_outage(), queries.cards_of_outage(open_outage()))
    text = "".join(pages_of(content))
    assert {name: text.count(letter) for name, letter in letters.items()} == {
        n: f.limit for n, f in FIELDS.items()
    }
    assert (text.count("Ω") + text.count("\u2126"), text.count("Ψ")) == (10_000, 28 * 60)
    assert f"{card} (continued)" in text
    assert round(PdfReader(io.BytesIO(content)).pages[0].mediabox.width) == width


def test_names_print_as_written_and_a_missing_glyph_as_its_code(desk, agency):
    desk.open("<b>Nguyễn</b> Σοφία Иван 王")
    assert "<b>Nguyễn</b> Σοφία Иван [U+738B]" in printed(agency)
