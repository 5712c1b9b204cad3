from datetime import UTC, datetime, timedelta

import pytest

from cards.models import Assignment, Card
from dispatchfallback.core import clock
from dispatchfallback.core.bulk_reading import rows_of
from dispatchfallback.core.models import Agency, JournalEntry


def test_rows_are_the_same_as_djangos(desk):
    desk.dispatch(desk.open("Nguyễn “St”", plate="7XYZ"), "E1")
    for model, names in (
        (Card, ("id", "received", "closed", "involved", "alerts", "location")),
        (Assignment, ("card", "unit__call_sign", "dispatched", "cleared")),
        (JournalEntry, ("seq", "at", "changes", "action_id")),
    ):
        assert list(rows_of(model.objects.all(), *names)) == list(model.objects.values_list(*names)) != []


@pytest.mark.parametrize(
    ("zone", "start"),
    [
        ("America/Los_Angeles", (11, 1, 5)),
        ("Australia/Lord_Howe", (4, 4, 11)),
        ("Asia/Kathmandu", (1, 1, 16)),
    ],
)
def test_the_quick_clock_agrees_with_the_clock_across_midnight_and_a_clock_change(zone, start):
    first = datetime(2026, *start, tzinfo=UTC)
    with clock.for_agency(Agency(timezone=zone)):
        quick = clock.QuickClock()
        for moment in (first + timedelta(seconds=seconds) for seconds in range(0, 6 * 3600, 97)):
            assert quick.text_beside(moment, first) == clock.text_beside(moment, first)
            assert quick.iso(moment) == clock.iso(moment)
