from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatchfallback.core.times.files import read_in_order
from dispatchfallback.core.times.parsing import UnreadableTime, parse
from dispatchfallback.core.times.readings import TimeFlag
from dispatchfallback.core.times.typed import read_typed
from tests.support.edge_times import moments

ZONE = ZoneInfo("America/Los_Angeles")
iso = datetime.fromisoformat


def typed(text, now="2026-03-02T15:00:00-08:00", order="mdy", **neighbors):
    return read_typed(text, now=iso(now).astimezone(UTC), zone=ZONE, date_order=order, **neighbors)


def in_file(day, *texts, zone=ZONE):
    return read_in_order([(None if n else day, parse(text)) for n, text in enumerate(texts)], zone)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1432", "03-02T14:32:00"),
        ("14:32", "03-02T14:32:00"),
        ("143205", "03-02T14:32:05"),
        ("2:32 pm", "03-02T14:32:00"),
        ("12:05 AM", "03-02T00:05:00"),
        ("932", "03-02T09:32:00"),
        ("-5", "03-02T14:55:00"),
        ("1502", "03-02T15:02:00"),
        ("1503", "03-01T15:03:00"),
        ("2/1 1432", "02-01T14:32:00"),
        ("1 Mar 1432", "03-01T14:32:00"),
        ("2026-02-28 14:32", "02-28T14:32:00"),
        ("2026-02-28T22:32:00Z", "02-28T14:32:00"),
    ],
)
def test_a_typed_time_is_the_most_recent_such_moment(text, expected):
    assert typed(text).instant == iso(f"2026-{expected}-08:00")


def test_a_typed_date_follows_the_date_order_and_new_year():
    assert typed("2/1 1432", order="dmy").instant == iso("2026-01-02T14:32-08:00")
    assert typed("12/31 2359", now="2026-01-01T00:10-08:00").instant == iso("2025-12-31T23:59-08:00")
    assert typed("0001", now="2025-12-31T23:59:30-08:00").instant == iso("2026-01-01T00:01-08:00")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2460", "not a time"),
        ("13:00 am", "not a time"),
        ("7", "not a time"),
        ("3/1", "no time"),
        ("3/4 1200", "future"),
        ("2/30 1200", "no day 30"),
    ],
)
def test_a_meaningless_time_is_refused_with_its_cause(text, cause):
    with pytest.raises(UnreadableTime, match=cause):
        typed(text)


def test_a_typed_time_in_the_repeated_hour_keeps_the_card_in_order_or_is_flagged():
    now, first, second = (
        "2026-11-01T03:00-08:00",
        iso("2026-11-01T01:30-07:00"),
        iso("2026-11-01T01:30-08:00"),
    )
    for text, neighbors, expected in (
        ("0130", {}, (first, TimeFlag.REPEATED)),
        ("0130", {"after": iso("2026-11-01T01:50-07:00")}, (second, None)),
        ("0130", {"before": iso("2026-11-01T01:10-08:00")}, (first, None)),
        ("0130 second", {}, (second, None)),
    ):
        reading = typed(text, now, **neighbors)
        assert (reading.instant, reading.doubt) == expected


def test_a_time_in_the_skipped_hour_is_flagged():
    assert typed("0230", "2026-03-08T04:00-07:00").doubt == TimeFlag.SKIPPED
    assert in_file(date(2026, 3, 8), "01:50", "02:30")[1].doubt == TimeFlag.SKIPPED


def test_a_bare_time_in_a_file_follows_the_one_before_unless_that_takes_over_20_hours():
    for text, expected in (("00:10", "03-03T00:10"), ("19:50", "03-03T19:50"), ("19:51", "03-02T19:51")):
        assert in_file(date(2026, 3, 2), "23:50", text)[1].instant == iso(f"2026-{expected}-08:00")


def test_a_row_that_crosses_the_repeated_hour_is_not_flagged_but_one_within_it_is():
    crossing = in_file(date(2026, 11, 1), "01:50", "01:05", "01:20")
    assert [each.doubt for each in crossing] == [None] * 3
    assert crossing[1].instant - crossing[0].instant == timedelta(minutes=15)
    assert [each.doubt for each in in_file(date(2026, 11, 1), "01:10", "01:20")] == [TimeFlag.REPEATED] * 2


@given(
    moments(),
    st.integers(0, 22 * 3600),
    st.sampled_from(["%H%M%S", "%H:%M:%S", "%I:%M:%S %p", "%Y-%m-%d %H%M%S"]),
)
def test_any_recent_time_typed_from_the_wall_clock_is_read_correctly_or_flagged(
    moment, seconds_ago, spelling
):
    zone, then = moment
    local = then.astimezone(zone)
    now = then + timedelta(seconds=seconds_ago)
    reading = read_typed(local.strftime(spelling), now=now, zone=zone, date_order="mdy")
    if reading.doubt:
        assert reading.doubt == TimeFlag.REPEATED
        assert (
            reading.instant == local.replace(fold=0).astimezone(UTC) != local.replace(fold=1).astimezone(UTC)
        )
    else:
        assert reading.instant == then


@given(moments(), st.lists(st.integers(0, 1500), min_size=1, max_size=6))
def test_any_row_of_bare_times_is_read_in_order_and_correctly_or_flagged(moment, steps):
    zone, start = moment
    truth = [start + timedelta(seconds=sum(steps[:count])) for count in range(len(steps) + 1)]
    texts = [f"{each.astimezone(zone):%H:%M:%S}" for each in truth]
    readings = in_file(start.astimezone(zone).date(), *texts, zone=zone)
    instants = [each.instant for each in readings]
    assert instants == sorted(instants)
    assert all(
        reading.instant == actual or reading.doubt for reading, actual in zip(readings, truth, strict=True)
    )


@given(st.text("0123456789:/-.+ apmTZfirst", max_size=26) | st.text(max_size=12))
def test_any_text_is_a_past_time_or_a_clear_error(text):
    try:
        outcome = typed(text).instant <= iso("2026-03-02T15:02-08:00")
    except UnreadableTime as error:
        outcome = str(error).endswith(".")
    assert outcome
