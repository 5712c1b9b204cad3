"""The board's rows, and the live feed that keeps them up to date."""

import json
import re

import pytest
from django.db import connection
from django.db.models.sql.compiler import SQLCompiler
from django.test.utils import CaptureQueriesContext

from dispatchfallback.core import hooks, journal
from dispatchfallback.core.live import feeds
from dispatchfallback.core.live.feeds import Audience
from tests.support.desk import add_list_rows
from tests.support.every_action import play_every_action

WORKER = Audience(works=True)


def frame(audience, after, feed=hooks.feeds["board"]):
    return json.loads(feeds.frame(feed, audience, after=after, head=journal.head()))


def applied(screen, frame):
    parts = (screen if frame["type"] == "changes" else {}) | {part["id"]: part for part in frame["parts"]}
    return {key: part for key, part in parts.items() if part["region"]}


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=() if name == "board" else pytest.mark.slow) for name in sorted(hooks.feeds)],
)
def test_after_every_kind_of_action_any_older_screen_catches_up_to_a_fresh_one(chief, name):
    feed = hooks.feeds[name]
    audience = feed.audience(chief.user)
    older, kinds = {0: applied({}, frame(audience, None, feed))}, set()
    for kind, seq in play_every_action(chief):
        kinds.add(kind)
        fresh = applied({}, frame(audience, None, feed))
        for since in {*list(older)[-1:], *list(older)[-4:-3]}:
            assert applied(older[since], frame(audience, since, feed)) == fresh, (kind, since)
        older[seq] = fresh
    # `report.resume` is left out because it needs a restore, which redraws every screen.
    # The actions on messages need a failed one, so tests/core/sending/test_failures.py checks them this way.
    assert kinds == set(hooks.actions) - {"message.retry", "message.dismiss", "report.resume"}


def in_order(region):
    return [
        part.id
        for part in sorted(hooks.feeds["board"].parts(WORKER), key=lambda p: p.order)
        if part.region == region
    ]


def test_pending_calls_are_sorted_by_priority_then_age(desk):
    none, ten, two, older_two = (
        desk.open(priority=priority, time=time)
        for priority, time in (("", "-9"), ("10", "-8"), ("2", "-1"), ("2", "-2"))
    )
    assert in_order("waiting") == [f"call-{card}" for card in (none, older_two, two, ten)]


def hazard_marks(html, card):
    """Returns the tooltip and the symbol of each visible hazard mark on the card's row."""
    (row,) = re.findall(rf'<li [^>]*\bid="call-{card}".*?</li ?>', " ".join(html.split()))
    marks = re.findall(r'<span ([^>]*aria-label="Hazard"[^>]*)>([^<]*)<', row)
    return [
        (re.search(r'title="([^"]*)"', attributes)[1], symbol.strip())
        for attributes, symbol in marks
        if "hidden" not in attributes
    ]


@pytest.mark.parametrize("region", ["waiting", "active"])
def test_a_calls_row_has_a_hazard_mark_only_while_its_address_has_a_hazard(desk, board, client, region):
    def marks_live_and_fresh(card):
        pages = board.html(f"call-{card}"), client.get("/").content.decode()
        return [hazard_marks(page, card) for page in pages]

    client.force_login(desk.user)
    add_list_rows("hazards", {"address": "9 Elm St", "text": "Guard dog"})
    board.follow()
    dangerous, next_door = desk.open("9 Elm Street"), desk.open("11 Elm Street")
    if region == "active":
        desk.dispatch(dangerous, "E1")
        desk.dispatch(next_door, "E2")
    assert board.calls(region) == [dangerous, next_door]
    assert marks_live_and_fresh(dangerous) == [[("Hazard: Guard dog", "⚠")]] * 2
    assert marks_live_and_fresh(next_door) == [[], []]

    desk.do("card.edit", card=dangerous, field="location", was="9 Elm Street", value="40 Quarry Rd")
    assert marks_live_and_fresh(dangerous) == [[], []]


def test_the_query_count_for_an_action_and_a_board_does_not_grow_with_the_cards(desk):
    def count_queries():
        card = desk.open()
        with CaptureQueriesContext(connection) as queries:
            seq = desk.dispatch(card, f"E{card}")["seq"]
            frame(WORKER, seq - 1)
            frame(WORKER, None)
        return len(queries)

    count_queries()  # The lists are read once.
    counts = {count_queries() for _ in range(12)}
    for _ in range(30):
        desk.close(desk.open())
    (count,) = counts | {count_queries()}
    assert count <= 70


@pytest.mark.parametrize(
    ("kind", "fields", "max_queries"),
    [
        ("card.note", {"text": "x"}, 28),
        ("unit.stamp", {"unit": "E1", "stamp": "arrived"}, 30),
        ("card.close", {}, 32),
    ],
)
def test_the_most_common_actions_and_their_frames_compile_no_new_query(
    desk, monkeypatch, kind, fields, max_queries
):
    def run():
        seq = desk.do(kind, card=cards.pop(), **fields)["seq"]
        frame(WORKER, seq - 1)

    cards = [desk.open(), desk.open()]
    for card in cards:
        desk.dispatch(card, "E1", busy="stack")
    run()
    monkeypatch.setattr(SQLCompiler, "as_sql", lambda *args, **options: pytest.fail("A query was compiled"))
    with CaptureQueriesContext(connection) as queries:
        run()
    monkeypatch.undo()
    assert len(queries) <= max_queries
