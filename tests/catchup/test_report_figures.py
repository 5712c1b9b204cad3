"""The after-action report's chart and response times."""

import random
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cards import queries
from cards.models import Assignment, Card
from cards.reference import Reference
from cards.statuses import STAMPS
from cards.vocabulary import SELF_ASSIGNED, VOID
from catchup.cad.calls import call_of
from catchup.review import figures, timings
from catchup.review.chart import MAX_BARS, MAX_LABELS, chart_of
from outages.models import Outage
from tests.support.desk import at


def moment(time):
    return datetime.fromisoformat(at(time)).astimezone(UTC)


def test_the_chart_of_41_seconds_is_labeled_in_seconds(agency):
    began = moment("10:31:07")
    chart = chart_of([], [("MDCs lost", began, began + timedelta(seconds=41))], began)
    assert [tick.label for tick in chart.times] == [
        "10:31:10",
        "10:31:20",
        "10:31:30",
        "10:31:40",
        "10:31:50",
    ]
    assert not chart.has_calls
    assert chart.bands[0][1:] == pytest.approx((100 * 2 / 45, 100 * 41 / 45))


def test_the_chart_of_three_days_names_each_day_and_gives_each_level_one_row(agency):
    times = [moment("09:13") + timedelta(hours=hours) for hours in (0, 20, 31, 72)]
    levels = [(name, *times[index : index + 2]) for index, name in enumerate(("IV", "V", "IV"))]
    chart = chart_of([times[0]] * 23, levels, times[0])
    assert chart.count_label == "Calls received per 2h"
    assert [tick.label for tick in chart.counts] == ["0", "5", "10", "15", "20", "25"]
    assert [f"{tick.day} {tick.label}".strip() for tick in chart.times][:4] == [
        "Mar 2 12:00",
        "Mar 3 00:00",
        "12:00",
        "Mar 4 00:00",
    ]
    assert [(name, len(bands)) for name, bands in chart.lanes] == [("IV", 2), ("V", 1)]


@given(
    start=st.integers(0, 400 * 86_400),
    scale=st.sampled_from([0, 41, 900, 20_000, 3 * 86_400, 30 * 86_400, 900 * 86_400]),
    shares=st.lists(st.floats(0, 1), min_size=1, max_size=30),
)
def test_any_chart_counts_every_call_and_stays_in_its_frame(start, scale, shares):
    times = [
        datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=start + int(scale * each)) for each in shares
    ]
    chart = chart_of(times, [("I", min(times), max(times)), ("II", max(times), max(times))], times[0])
    assert sum(bar.calls for bar in chart.bars) == len(times)
    assert len(chart.bars) <= MAX_BARS
    assert 2 <= len(chart.times) <= MAX_LABELS + 1
    assert all(0 <= each.left < each.left + each.width <= 100.001 for each in (*chart.bars, *chart.bands))
    assert all(0 <= tick.position <= 100 for tick in (*chart.times, *chart.counts))
    assert all(bar.height <= 100 for bar in chart.bars)


@pytest.mark.parametrize("seed", range(3))
def test_the_quick_timings_equal_those_of_whole_calls(desk, seed):
    """The cards are stored directly, so that they include every odd mixture of times that could be loaded."""
    chance = random.Random(seed)

    def some_time(likelihood=0.7):
        return (
            moment("13:00") + timedelta(minutes=chance.randrange(6)) if chance.random() < likelihood else None
        )

    mains = []
    for _ in range(80):
        card = Card.objects.get(number=desk.open(priority=chance.choice(["", "1", "2"])))
        card.received, card.closed = some_time(1) - timedelta(minutes=3), some_time()
        card.origin = chance.choice(["", "", "", "", "cad", "officer"])
        card.disposition = chance.choice(["", "", "", VOID])
        assignments = [
            Assignment.objects.create(
                card=card,
                found_as=chance.choice(["", "", "", SELF_ASSIGNED, "en_route"]),
                **{stamp: some_time() for stamp in STAMPS},
            )
            for _ in range(chance.randrange(4))
        ]
        card.primary = chance.choice([None, None, *assignments])
        card.attached_to = chance.choice(mains) if mains and chance.random() < 0.3 else None
        card.save()
        mains += [] if card.attached_to else [card]
    outage = Outage.objects.get()
    whole = [
        figures.timing_of(call_of(card, Reference()))
        for card in queries.cards_of_outage(outage)
        if not card.attached_to and not card.is_void
    ]
    assert timings.of_outage(outage) == whole
    assert 5 < sum(each.to_dispatch is not None for each in whole) < len(whole)
