"""Splitting a command's free text into fields."""

import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cards.command_line import pieces

PARSERS = (pieces.stop, pieces.busy, pieces.transport, pieces.person, pieces.vehicle, pieces.tow)
WORDS = """
Main 3rd / 4ABC123 7xyz-99 US101 120B blue meal Station court 2 30 30m 48213 48,213 1.5 to at @ suspect é
"""
LINES = st.lists(
    st.tuples(st.sampled_from(WORDS.split()), st.sampled_from([" ", " ", "; ", ";", ", ", ";;", ": ", "  "])),
    max_size=7,
).map(lambda parts: "".join(word + gap for word, gap in parts).strip())


def words_in(text):
    return Counter(re.findall(r"[^\W\d_]+|\d+", text.casefold()))


@pytest.mark.parametrize("parse", PARSERS)
@settings(max_examples=400)
@given(text=LINES)
def test_no_typed_word_is_lost_and_none_is_made_up(parse, text):
    typed, kept = words_in(text), words_in(" ".join(parse(text).values()))
    # "at" and "to" before a place, and "m" after the minutes, may be dropped. "Station" may appear twice,
    # because "Station 2" is both an activity and a place.
    may_be_dropped = {pieces.busy: Counter(["at", "m"]), pieces.transport: Counter(["to"])}.get(
        parse, Counter()
    )
    assert typed - kept <= may_be_dropped
    assert kept - typed <= Counter(["station"] if parse is pieces.busy else [])


@pytest.mark.parametrize("parse", PARSERS)
@given(text=st.text() | st.text(" ;,:@\n\t1m."))
def test_any_text_gives_fields_that_are_not_empty(parse, text):
    assert all(isinstance(value, str) and value for value in parse(text).values())
    assert pieces.self_assigned_status(text) in ("", "en_route", "arrived")


@pytest.mark.parametrize(
    ("parse", "text", "fields"),
    [
        (pieces.stop, "4abc123 Main / 3rd", {"location": "Main / 3rd", "plate": "4ABC123"}),
        (
            pieces.stop,
            "Main St 4abc123 red van",
            {"location": "Main St", "plate": "4ABC123", "vehicle": "red van"},
        ),
        (pieces.stop, "US101 at 103rd; red van", {"location": "US101 at 103rd", "vehicle": "red van"}),
        (pieces.stop, "Main St; NOPLATE; van", {"location": "Main St", "plate": "NOPLATE", "vehicle": "van"}),
        (pieces.busy, "station 2", {"activity": "Station", "place": "station 2"}),
        (pieces.busy, "meal at Joe's 30m", {"activity": "Meal", "place": "Joe's", "minutes": "30"}),
        (pieces.busy, "court 90", {"activity": "Court", "minutes": "90"}),
        (pieces.transport, "Station 12", {"destination": "Station 12"}),
        (pieces.transport, "to Mercy 48213", {"destination": "Mercy", "mileage": "48213"}),
        (pieces.person, "victim red coat", {"role": "Victim", "description": "red coat"}),
        (pieces.tow, "Ace Towing; blocking", {"company": "Ace Towing", "description": "blocking"}),
    ],
)
def test_a_line_is_read_as_a_dispatcher_means_it(parse, text, fields):
    assert parse(text) == fields
