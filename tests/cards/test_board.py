import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cards import board
from dispatchfallback.core import journal
from dispatchfallback.core.actions.pipeline import TYPES
from dispatchfallback.core.live import feeds
from tests.support.every_action import play_every_action


def parts(audience, after):
    return json.loads(feeds.frame(board.FEED, audience, after=after, head=journal.head()))["parts"]


def applied(screen, changes):
    return {
        key: part for key, part in (screen | {part["id"]: part for part in changes}).items() if part["region"]
    }


@pytest.mark.parametrize("audience", [board.WORKERS, board.WATCHERS])
def test_after_every_kind_of_action_any_older_board_catches_up_to_a_fresh_one(desk, audience):
    older, kinds = {0: applied({}, parts(audience, None))}, set()
    for kind, seq in play_every_action(desk):
        kinds.add(kind)
        fresh = applied({}, parts(audience, None))
        for since in {0, *list(older)[-3:]}:
            assert applied(older[since], parts(audience, since)) == fresh, (kind, since)
        older[seq] = fresh
    assert kinds == set(TYPES)


def in_order(region):
    return [
        part.id for part in sorted(board.whole(board.WORKERS), key=lambda p: p.order) if part.region == region
    ]


def test_waiting_calls_stand_by_priority_then_age(desk):
    none, ten, two, older_two = (
        desk.open(priority=priority, time=time)
        for priority, time in (("", "-9"), ("10", "-8"), ("2", "-1"), ("2", "-2"))
    )
    assert in_order("waiting") == [f"call-{card}" for card in (older_two, two, ten, none)]


def test_the_work_for_an_action_and_a_board_does_not_grow_with_the_cards(desk):
    def count_queries():
        card = desk.open()
        with CaptureQueriesContext(connection) as queries:
            seq = desk.dispatch(card, f"E{card}")["seq"]
            parts(board.WORKERS, seq - 1)
            parts(board.WORKERS, None)
        return len(queries)

    assert len({count_queries() for _ in range(12)}) == 1
