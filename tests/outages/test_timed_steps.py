import json
import random
from datetime import timedelta

import pytest

from dispatchfallback.core import clock
from outages import due_steps
from outages.accounting import Result, periods_of
from outages.durations import MAX_LENGTH, expected_length
from outages.models import Outage
from tests.outages.test_levels import log, results
from tests.outages.work import declare, lines
from tests.support.desk import at


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("30 minutes", 30),
        ("90min", 90),
        ("half an hour", 30),
        ("about an hour", 60),
        ("2h", 120),
        ("2h 30m", 150),
        ("2.5 hrs", 150),
        ("Three hours", 180),
        ("1-3 hours", 180),
        ("30 minutes to 4 hours", 240),
        ("over 2 hours", 121),
        ("2+ hours", 121),
        ("no more than two hours", 120),
        ("a few days", 4320),
        ("all night", 720),
        ("unknown", None),
        ("3", None),
        ("until 14:30 hrs", None),
        ("until 1430 hours", None),
        ("by 0200 hrs", None),
    ],
)
def test_an_expected_duration_is_read_from_ordinary_words(text, minutes):
    assert expected_length(text) == (minutes and timedelta(minutes=minutes))


def test_any_text_gives_a_length_or_none():
    pieces = [
        "1",
        "9999",
        ".",
        "5",
        "-",
        " ",
        "h",
        "min",
        "weeks",
        "a",
        "half an",
        "over",
        "+",
        "٣",
        "\n",
        ":",
    ]
    generator = random.Random(12)
    for _ in range(500):
        text = "".join(generator.choices(pieces, k=generator.randrange(MAX_LENGTH)))
        length = expected_length(text)
        assert length is None or length >= timedelta(), text


def test_a_step_that_never_came_due_is_not_missed(chief, set_clock):
    failure = declare(chief, "systems", "mdc")
    assert not lines(failure)["steps.transfer"].is_outstanding
    set_clock(at("15:00:41"))
    chief.do("failure.restore", failure=failure)
    set_clock(at("19:00"))
    assert results("steps.transfer") == [("MDCs lost", Result.NOT_DUE)]
    assert [question.id for question in periods_of(Outage.objects.get())[0].unanswered] == ["prolonged"]


@pytest.mark.parametrize(
    ("expected", "due"), [("4 hours", "15:00"), ("1 hour", "17:00"), ("no idea", "17:00")]
)
def test_the_expected_duration_drives_the_two_hour_step(chief, expected, due):
    failure = declare(chief, "systems", "building", answers=json.dumps({"duration": expected}))
    assert clock.iso(lines(failure)["steps.transfer"].due) == at(due)
    assert lines(failure)["steps.transfer"].is_outstanding == (due == "15:00")
    assert log()[0] == f"Declared: Building evacuated · expected to last: {expected}"


def test_the_duration_is_asked_on_the_checklist_and_a_longer_one_makes_the_step_due(chief, client, set_clock):
    failure = declare(chief, "systems", "room")
    assert [question.id for question, _ in lines(failure)["steps.transfer"].questions] == ["duration"]
    set_clock(at("15:20"))
    chief.do("checklist.answer", failure=failure, question="duration", answer="the rest of the day, 8 hours")
    assert clock.iso(lines(failure)["steps.transfer"].due) == at("15:20")
    chief.do("failure.restore", failure=failure)
    assert results("steps.transfer") == [("Dispatch room evacuated", Result.MISSED)]


def test_a_step_is_logged_once_when_it_comes_due(chief, set_clock):
    declare(chief, "systems", "mdc")
    for time, count in (("16:59:59", 0), ("17:00", 1), ("17:05", 1)):
        set_clock(at(time))
        due_steps.record_due_steps()
        assert sum(text.startswith("Due at 17:00:00: If the issue") for text in log()) == count
