"""A page's layout, and what is left out of it."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cards.paging import template
from cards.paging.privacy import Redactor
from cards.paging.wording import PLACEHOLDERS

SEMICOLONS = template.SHIPPED["active911-semicolons"].template
LINES = template.SHIPPED["active911-lines"].template
LABELS = ["CALL", "PLACE", "ADDR", "CITY", "ID", "PRI", "DATE", "TIME", "MAP", "UNIT", "INFO"]
TRICKS = [";", "\n", "\r\n", "\u2028", "\x85", "ADDR:", "addr :", "PRI:1", "\uff1b", "|", "{city}", "14:32"]
typed = st.lists(st.sampled_from(TRICKS) | st.text(max_size=6), max_size=6).map("".join)


@given(st.fixed_dictionaries(dict.fromkeys(template.names_in(LINES), typed)), st.booleans())
def test_typed_text_cannot_add_a_field_or_a_line(values, is_drill):
    page = template.fill(SEMICOLONS, values, is_drill=is_drill)
    assert (page.count(";"), len(page.splitlines())) == (3, 1)
    assert page.startswith("DRILL ") or not is_drill
    page = template.fill(LINES, values, is_drill=is_drill)
    assert [line.partition(":")[0] for line in page.splitlines()] == ["DRILL"] * is_drill + LABELS
    assert re.findall(r"([A-Za-z]+)\s*:", page) == LABELS
    assert template.fill("{nature}|{location:9}|{narrative}", values).count("|") == 2
    assert template.fill("{nature},{location}", values).count(",") == 1


@given(st.lists(st.sampled_from(["{", "}", ":", "city", "9", "²"]) | st.text(max_size=3)).map("".join))
def test_any_template_is_either_explained_or_filled_completely(text):
    page = template.fill(text, dict.fromkeys(PLACEHOLDERS, "x"))
    assert template.problems(text, PLACEHOLDERS) or not set(page) & set("{}")


def test_shipped_templates_are_valid_and_mistakes_are_named():
    assert not any(template.problems(each.template, PLACEHOLDERS) for each in template.SHIPPED.values())
    assert template.problems("{locaton} {narrative:2} {", PLACEHOLDERS) == [
        "{locaton} is not a placeholder. Did you mean {location}?",
        "{narrative:2} is too short. Allow at least 4 characters.",
        "A brace has no partner. Write each placeholder like this: {location}.",
    ]


def test_times_and_fractions_survive_and_a_cut_is_shown():
    values = {"location": "12½ Elm; rear", "narrative": "Last seen 14:32 by the old mill"}
    assert template.fill("{location} {narrative:20}", values) == "12½ Elm, rear Last seen 14:32 b..."


@pytest.mark.parametrize(
    ("name", "phone", "story", "paged"),
    [
        ("Dana O'Neil", "", "DANA O'NEIL says Dana's car", "(name withheld) says (name withheld)'s car"),
        ("Lee, José", "", "josé lee is asleep", "(name withheld) is asleep"),
        ("Pat Burns", "", "Pat Burns has burns", "(name withheld) has burns"),
        ("Al Alder", "", "Al is on Alder", "(name withheld) is on Alder"),
        ("Fire alarm company", "", "Fire alarm company says fire", "Fire alarm company says fire"),
        ("", "(415) 555-0100 x2", "try 5550100 or 555 0100", "try (number withheld) or (number withheld)"),
        (
            "",
            "",
            "cb (415)555-0199, +1 415.555.0198, 555-0197",
            "cb (number withheld), (number withheld), (number withheld)",
        ),
        ("", "", "4155550199 or +44 20 7946 0000", "(number withheld) or (number withheld)"),
        ("", "911", "Apt 4, code 1234, 100-1200 block, 911", "Apt 4, code 1234, 100-1200 block, 911"),
    ],
)
def test_a_story_loses_the_callers_details_and_nothing_else(name, phone, story, paged):
    assert Redactor([name], [phone], "12 Alder St").from_story(story) == paged


def test_a_location_keeps_its_names_and_house_numbers():
    redactor = Redactor(["Rosa Parks"], ["555-0100"], "")
    assert (
        redactor.from_place("900-1000 Rosa Parks Blvd 555-0100")
        == "900-1000 Rosa Parks Blvd (number withheld)"
    )
