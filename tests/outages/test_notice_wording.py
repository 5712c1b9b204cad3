"""What a recipient reads in place of the words that were written for the caller."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from outages.notices.wording import request_in
from outages.procedures import library


@pytest.mark.parametrize(
    ("say", "expected"),
    [
        (
            "Ask them to respond, and confirm that they are on the way.",
            "Please respond, and confirm that you are on the way.",
        ),
        ("Ask them to switch our 911 calls to their center.", "Please switch our 911 calls to your center."),
        ("Tell them to stop rerouting 911", "Please stop rerouting 911."),
        ("Tell them not to reroute 911.", "Please do not reroute 911."),
        ("Tell her that the east door is open.", "The east door is open."),
        ("Contact every member, and tell them to report to Room 4.", "Please report to Room 4."),
        ("Tell them to report to Room 4. Write down who answers.", "Please report to Room 4."),
        ("Tell them to see Lt. Example at St. Mark's.", "Please see Lt. Example at St. Mark's."),
        ("Tell them to see Capt. Example.", "Please see Capt. Example."),
        ("Page them. Ask them to call in. Write down the time.", "Please call in."),
        (
            "Ask them to check the generators until they start.",
            "Please check the generators until they start.",
        ),
        ("Tell them to report to [radio room].", "Please stand by for instructions."),
        ("Do not tell them to come in.", ""),
        ("If it lasts, wait an hour and ask them to come in.", ""),
        ("Page them.", ""),
        ("You do not need to call a PSAP that reported the problem.", ""),
    ],
)
def test_only_what_is_meant_for_the_recipient_is_passed_on(say, expected):
    assert request_in(say) == expected


def test_no_shipped_request_speaks_of_its_recipient_as_someone_else(db):
    items = [
        item
        for each in library.enabled().values()
        for level in each.declarable
        for item in level.items.values()
    ]
    requests = {request_in(item.title) for item in items if item.kind == "notify"}
    assert len(requests) > 5
    assert [text for text in requests if re.search(r"\b(they|them|their)\b", text)] == []


@given(
    st.lists(st.sampled_from(["Ask them to ", "tell him that ", ". ", "\n", "[", "]"]) | st.text(max_size=8))
)
def test_any_text_gives_nothing_or_one_line_of_whole_sentences(pieces):
    request = request_in("".join(pieces))
    assert request == "" or (request[-1] in ".!?" and len(request.splitlines()) == 1)
